"""An exact outside solver for nestsolve, which gives the exported model to HiGHS.

It takes any `formulation`, and prints each better plan and bound at once, so that they stand at
the time limit. docs/outside-solvers.md describes the input and the output.

HiGHS computes with tolerances, so its bound can be a little above the optimum, and its optimal
plan a little worse than the best. So every bound is lowered by a margin, and every plan's value
is computed from the distances. While a gap remains between the two, the last plan is excluded and
the model is solved again. That usually takes one more solve, and many where a lot of plans are
within the margin of the best.
"""

import json
import math
import os
import sys
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

# A bound b is lowered by MARGIN * (unit + b). This is ten times HiGHS's feasibility tolerance.
MARGIN = 1e-5
# With larger distances, the errors of HiGHS exceed that margin.
LARGEST_DISTANCE = 1e9
# A bound is printed during a solve once it has risen by this factor, which keeps the output short.
BOUND_STEP = 1.0001


def report(**fields: object) -> None:
    """Print one line for nestsolve."""
    print(json.dumps(fields), flush=True)


class Search:
    """The problem, its model, and the best value and bound so far."""

    def __init__(self, folder: Path) -> None:
        """Read the problem's folder."""
        problem = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
        if "model" not in problem or "distances" not in problem:
            sys.exit("exact.py needs a formulation in its manifest, and a distance matrix")
        self.ids: list[str] = problem["sites"]
        self.optima: list[float] | None = problem.get("optima")  # Only for relative regret.
        self.gap: float = problem["limits"]["gap"]
        self.distances = np.loadtxt(folder / problem["distances"], delimiter=",", ndmin=2)
        if self.distances[np.isfinite(self.distances)].max() > LARGEST_DISTANCE:
            sys.exit(f"exact.py needs weighted distances of at most {LARGEST_DISTANCE:g}")
        self.integer_values = not self.optima and (self.distances == self.distances.round()).all()
        # An error in a radius moves a relative regret by that error over the own optimum.
        self.unit = max([1, *(1 / optimum for optimum in self.optima or [] if optimum > 0)])
        self.value, self.bound = math.inf, 0.0

        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("random_seed", problem["seed"] % 2**31)
        self.highs.setOptionValue("mip_rel_gap", float(self.gap))
        self.highs.setOptionValue("mip_abs_gap", 0.0)
        # Where distances differ by less than its tolerances, presolve can remove the optimum.
        self.highs.setOptionValue("presolve", "off")
        model = problem["model"]
        if self.highs.readModel(str(folder / model["path"])) == highspy.HighsStatus.kError:
            sys.exit("HiGHS cannot read the model")
        # y[k, j] is the column that says whether site j is open in the schedule's period k.
        column = {name: k for k, name in enumerate(self.highs.getLp().col_names_)}
        sites = range(1, len(self.ids) + 1)
        self.y = np.array([[column[f"y_{j}_{h}"] for j in sites] for h in model["periods"]])

    def take_plan(self, solution: ArrayLike) -> NDArray[np.int64]:
        """Print a plan if it is the best so far. Return columns of which a better one needs one."""
        plan = [np.flatnonzero(period > 0.5) for period in np.asarray(solution)[self.y]]
        served = np.array([self.distances[:, sites].min(axis=1) for sites in plan])
        radii: list[float] = served.max(axis=1).tolist()
        # nearer[k, j] says that site j is nearer than the radius to period k's worst-served
        # customer. That period's radius cannot fall unless such a site opens.
        nearer = self.distances[served.argmax(axis=1)] < served.max(axis=1, keepdims=True)
        if self.optima:
            regrets = list(map(relative_regret, radii, self.optima))
            value = max(regrets)
            worst = regrets.index(value)
            columns = self.y[worst, nearer[worst]]
        else:
            value, columns = sum(radii), self.y[nearer]
        if value < self.value:
            self.value = value
            report(open=[[self.ids[site] for site in sites] for sites in plan])
        return columns

    def take_bound(self, bound: float, step: float = 1) -> None:
        """Print a bound of HiGHS's, less the margin, if it has risen."""
        if not math.isfinite(bound):
            return
        bound -= MARGIN * (self.unit + abs(bound))
        # The model lacks the excluded plans, and none of those is below self.value.
        bound = min(math.ceil(bound) if self.integer_values else bound, self.value)
        if bound > step * self.bound:
            self.bound = bound
            report(bound=bound)

    def solve(self) -> None:
        """Solve until the gap is within its limit, which is 0 unless the manifest sets one."""
        highs = self.highs
        highs.cbMipImprovingSolution += lambda e: self.take_plan(e.data_out.mip_solution)
        highs.cbMipInterrupt += lambda e: self.take_bound(e.data_out.mip_dual_bound, BOUND_STEP)
        while self.bound < (1 - self.gap) * self.value:
            highs.run()
            status = highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible and self.value < math.inf:
                report(optimal=True)
                return
            if status != highspy.HighsModelStatus.kOptimal:
                sys.exit(f"HiGHS ended with the status {highs.modelStatusToString(status)}")
            columns = self.take_plan(highs.getSolution().col_value)
            self.take_bound(highs.getInfo().mip_dual_bound)
            highs.addRow(1, math.inf, len(columns), columns, np.ones(len(columns)))


def relative_regret(radius: float, optimum: float) -> float:
    """Return a period's relative regret, also where its own optimum is 0."""
    if radius <= optimum:
        return 0
    return (radius - optimum) / optimum if optimum > 0 else math.inf


if __name__ == "__main__":
    Search(Path(os.environ["NESTSOLVE_PROBLEM"])).solve()
