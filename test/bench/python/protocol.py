"""What the peers share as outside solvers: reading the problem, and printing plans and bounds.

docs/outside-solvers.md describes the protocol. The peers take only the benchmark's problems:
integer distances, counts that rise, and no existing sites.
"""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[np.int64]
Plan: TypeAlias = list[list[int]]


@dataclass(frozen=True)
class Task:
    """A nested p-center problem with integer distances, a row for each customer."""

    distances: Matrix
    site_ids: list[str]
    counts: list[int]
    relative: bool

    def report_plan(self, plan: Plan, optimal: bool = False) -> None:
        """Report the open sites of each period."""
        ids = [[self.site_ids[site] for site in sites] for sites in plan]
        print(json.dumps({"open": ids, "optimal": optimal}), flush=True)


def report_bound(bound: float) -> None:
    """Report a value that no plan is below."""
    print(json.dumps({"bound": bound}), flush=True)


def read_distances(folder: Path, problem: dict[str, Any]) -> Matrix:
    """Read the matrix, or compute it for an instance that is too large to have one."""
    if "distances" in problem:
        return np.loadtxt(folder / problem["distances"], np.int64, delimiter=",", ndmin=2)
    if problem.get("metric") != "rounded-euclidean" or "weights" in problem:
        raise ValueError("without a matrix, only unweighted rounded-euclidean distances are known")
    sites = np.array(problem["sitePoints"])
    distances = np.empty((len(problem["customers"]), len(sites)), np.int64)
    for row, point in zip(distances, problem["customerPoints"], strict=True):
        row[:] = np.floor(np.sqrt(((sites - point) ** 2).sum(axis=1)) + 0.5)
    return distances


def serve(solve: Callable[[Task], Plan]) -> None:
    """Solve the problem with a function that returns an optimal plan."""
    folder = Path(os.environ["NESTSOLVE_PROBLEM"])
    problem = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
    # problem["optima"] is not read: finding the own optima counts in cover's time, and in a peer's.
    relative = problem["objective"] == "max-relative-regret"
    task = Task(read_distances(folder, problem), problem["sites"], problem["facilities"], relative)
    report_bound(0)  # The benchmark's clock starts at this line.
    task.report_plan(solve(task), optimal=True)
