"""The classical p-center problem by spopt's PCenter, on HiGHS."""

import pulp
from spopt.locate import PCenter

from protocol import Plan, Task, serve


def solve(task: Task) -> Plan:
    """Solve a task of one period."""
    (count,) = task.counts
    model = PCenter.from_cost_matrix(task.distances, p_facilities=count)
    # Radii are integers, so a gap under 1 is a proof.
    model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=0, gapAbs=0.99), results=False)
    return [[site for site, is_open in enumerate(model.fac_vars) if is_open.value() > 0.5]]


if __name__ == "__main__":
    serve(solve)
