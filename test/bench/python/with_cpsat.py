"""The nested p-center problem by OR-Tools CP-SAT.

Each period's own optimum, and then the least largest regret, is found by bisection over
covering models. For the sum, that plan bounds the radii of a model of radius levels. All models
include only the customers that an earlier plan left too far away.
"""

import numpy as np

from cpsat_models import cover, least_sum
from protocol import Matrix, Plan, Task, report_bound, serve


def radii_of(plan: Plan, distances: Matrix) -> list[int]:
    """Return a plan's radii over the customers in distances."""
    return [int(distances[:, sites].min(axis=1).max()) for sites in plan]


class Search:
    """The distances of one instance, and the customers that its models include so far."""

    def __init__(self, task: Task) -> None:
        """Start from the farthest-first order. Every customer must be a site."""
        self.task = task
        self.distances = distances = task.distances
        self.levels = np.unique(distances)
        self.order = [int(distances.max(axis=0).argmin())]
        while len(self.order) <= task.counts[-1]:
            self.order.append(int(distances[:, self.order].min(axis=1).argmax()))
        self.included = set(self.order)

    def fill(self, plan: Plan) -> Plan:
        """Open further sites until each period of the task has its count."""
        lists = [*plan, self.order, range(self.distances.shape[1])]
        order = list(dict.fromkeys(site for sites in lists for site in sites))
        return [order[:count] for count in self.task.counts]

    def add_uncovered(self, plan: Plan, radii: list[int]) -> bool:
        """Add each open site's farthest customer if beyond the radius. Report if any is new."""
        before = len(self.included)
        for sites, radius in zip(plan, radii, strict=True):
            to_open = self.distances[:, sites]
            distance, nearest = to_open.min(axis=1), to_open.argmin(axis=1)
            for site in range(len(sites)):
                served = np.where(nearest == site, distance, -1)
                if served.max() > radius:
                    self.included.add(int(served.argmax()))
        return len(self.included) > before

    def cover(self, counts: list[int], radii: list[int]) -> Plan | None:
        """Return a plan that has all customers within the radii, if there is one."""
        while True:
            plan = cover(self.distances[sorted(self.included)], counts, radii)
            if plan is None or not self.add_uncovered(plan, radii):
                return plan

    def least_largest(self, counts: list[int], costs: list[Matrix]) -> Plan:
        """Return the plan that minimises the largest cost. costs[h] rises with the radius."""
        values = np.unique(np.concatenate(costs))

        def rank(plan: Plan) -> int:
            places = np.searchsorted(self.levels, radii_of(plan, self.distances))
            value = max(cost[place] for cost, place in zip(costs, places, strict=True))
            return int(np.searchsorted(values, value))

        best = [self.order[:count] for count in counts]
        low, high = 0, rank(best)
        whole = counts == self.task.counts
        # Farthest-first is within a factor of two for one period, and regrets are mostly small.
        middle = high // 2 if len(counts) == 1 else high // 4
        while low < high:
            radii = [int(self.levels[cost <= values[middle]][-1]) for cost in costs]
            if plan := self.cover(counts, radii):
                best, high = plan, rank(plan)
                if whole:
                    self.task.report_plan(self.fill(plan))
            else:
                low = middle + 1
                if whole and self.task.relative and len(counts) > 1:
                    report_bound(float(values[low]))
            middle = (low + high) // 2
        return best

    def least_sum(self, counts: list[int], optima: list[int], best: Plan) -> Plan:
        """Return the plan of least sum, given a good one."""
        while (slack := sum(radii_of(best, self.distances)) - sum(optima) - 1) >= 0:
            included = self.distances[sorted(self.included)]
            plan = least_sum(included, counts, optima, slack)
            if plan is None:
                break
            self.task.report_plan(self.fill(plan))
            best = min(best, plan, key=lambda plan: sum(radii_of(plan, self.distances)))
            if not self.add_uncovered(plan, list(map(max, radii_of(plan, included), optima))):
                break
        return best


def solve(task: Task) -> Plan:
    """Solve a task whose counts rise, and whose own optima are above 0."""
    search = Search(task)
    task.report_plan(search.fill([]))
    optima = [
        radii_of(search.least_largest([count], [search.levels]), task.distances)[0]
        for count in task.counts
    ]
    regrets = [np.maximum(search.levels - optimum, 0) for optimum in optima]
    if task.relative:
        ratios = [regret / optimum for regret, optimum in zip(regrets, optima, strict=True)]
        plan = search.least_largest(task.counts, ratios)
    else:
        report_bound(sum(optima))
        plan = search.least_sum(task.counts, optima, search.least_largest(task.counts, regrets))
    return search.fill(plan)


if __name__ == "__main__":
    serve(solve)
