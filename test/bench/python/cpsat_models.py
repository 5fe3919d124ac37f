"""Two CP-SAT models of nested plans. A plan lists the open sites of each period."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from protocol import Matrix, Plan, report_bound


def undominated(rows: Matrix | NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return the rows that are not elementwise >= another row. Of equal rows, keep the first."""
    if rows.dtype == np.bool_:
        ones = rows.astype(np.float32)
        above = ones @ ones.T == ones.sum(axis=1)
    else:
        above = (rows[:, None] >= rows).all(axis=2)
    earlier = np.tri(len(rows), k=-1, dtype=np.bool_)
    return np.flatnonzero(~(above & (~above.T | earlier)).any(axis=1))


class NestedSites:
    """A model with a Boolean for each site and period, under the counts and the nesting."""

    def __init__(self, counts: list[int], sites: list[int]) -> None:
        """Start a model in which only the given sites can open."""
        self.sites = sites
        self.model = cp_model.CpModel()
        self.solver = cp_model.CpSolver()
        self.open = [[self.model.new_bool_var("") for _ in sites] for _ in counts]
        for count, period in zip(counts, self.open, strict=True):
            self.model.add(cp_model.LinearExpr.sum(period) <= count)
        for earlier, later in pairwise(self.open):
            for before, after in zip(earlier, later, strict=True):
                self.model.add_implication(before, after)

    def require(self, period: int, among: NDArray[np.bool_], *unless: cp_model.IntVar) -> None:
        """Demand that one of the marked sites is open in a period."""
        self.model.add_bool_or([*unless, *(self.open[period][k] for k in np.flatnonzero(among))])

    def solve(self) -> Plan | None:
        """Return an optimal plan, which may leave facilities unused, or None if there is none."""
        settings = self.solver.parameters
        settings.num_workers = 1
        # With all clauses in the LP from the start, these models solve many times faster.
        # Presolve, probing, symmetry detection and cuts cost more than they save.
        settings.linearization_level = 2
        settings.add_lp_constraints_lazily = False
        settings.cp_model_presolve = False
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        settings.cut_level = 0
        status = self.solver.solve(self.model)
        if status == cp_model.INFEASIBLE:
            return None
        if status != cp_model.OPTIMAL:
            raise RuntimeError(f"CP-SAT ends as {self.solver.status_name(status)}")
        return [
            [site for site, var in zip(self.sites, period, strict=True) if self.solver.value(var)]
            for period in self.open
        ]


def cover(distances: Matrix, counts: list[int], radii: list[int]) -> Plan | None:
    """Return a plan within the radii, if there is one."""
    periods = [distances <= radius for radius in radii]
    periods = [near[undominated(near)] for near in periods]
    sites = undominated(~np.vstack(periods).T)
    nested = NestedSites(counts, sites.tolist())
    for period, near in enumerate(periods):
        for row in near[undominated(near[:, sites])]:
            nested.require(period, row[sites])
    return nested.solve()


def least_sum(distances: Matrix, counts: list[int], optima: list[int], slack: int) -> Plan | None:
    """Return the plan with the least sum of regrets, if that is at most slack. Report bounds."""
    clipped = [np.clip(distances, optimum, optimum + slack + 1) for optimum in optima]
    sites = undominated(np.vstack(clipped).T)
    distances = distances[:, sites]
    nested = NestedSites(counts, sites.tolist())
    reached: list[cp_model.IntVar] = []
    steps: list[int] = []
    for period, optimum in enumerate(optima):
        between = (optimum < distances) & (distances <= optimum + slack)
        levels = np.unique(distances[between]).tolist()
        # at_least[level] says that the period's radius is at least that level.
        at_least = {level: nested.model.new_bool_var("") for level in levels}
        for lower, higher in pairwise(levels):
            nested.model.add_implication(at_least[higher], at_least[lower])
        reached += at_least.values()
        steps += np.diff([optimum, *levels]).tolist()
        for row, within in zip(distances, between, strict=True):
            nested.require(period, row <= optimum + slack)
            for level in np.unique(row[within]).tolist():
                nested.require(period, row < level, at_least[level])
    regret = cp_model.LinearExpr.weighted_sum(reached, steps)
    nested.model.add(regret <= slack)
    nested.model.minimize(regret)
    nested.solver.best_bound_callback = lambda bound: report_bound(
        sum(optima) + min(math.floor(bound), slack + 1)
    )
    return nested.solve()
