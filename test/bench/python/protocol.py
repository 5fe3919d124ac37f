"""The protocol of a solver in Python.

In come one line of JSON and then the distances, row by row, as 32-bit integers with the lowest
byte first. Out goes a line of JSON for each plan and each bound, and a last one with the CPU time
if the last plan is optimal.
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[np.int64]
Plan: TypeAlias = list[list[int]]


@dataclass(frozen=True)
class Task:
    """A nested p-center problem with integer distances, a row for each customer."""

    distances: Matrix
    counts: list[int]
    relative: bool


def report(**fields: Plan | float) -> None:
    """Report "sites", the open ones of each period, or "bound", which no plan is below."""
    sys.stdout.write(json.dumps(fields) + "\n")
    sys.stdout.flush()


def serve(solve: Callable[[Task], Plan]) -> None:
    """Solve the task on standard input. At its limit of CPU time, SIGPROF ends the process."""
    request = json.loads(sys.stdin.buffer.readline())
    distances = np.frombuffer(sys.stdin.buffer.read(), "<i4").reshape(request["customers"], -1)
    task = Task(distances.astype(np.int64), request["counts"], request["relative"])
    start = time.process_time()
    signal.setitimer(signal.ITIMER_PROF, request["limit"])
    plan = solve(task)
    signal.setitimer(signal.ITIMER_PROF, 0)
    report(sites=plan, cpu=time.process_time() - start)
