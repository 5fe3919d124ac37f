"""A greedy heuristic, as an outside solver for nestsolve. It needs only the standard library.

It opens one site at a time, each time the one that leaves the least radius. A period with p
facilities gets the first p of them, so the plan is nested whether the counts rise or fall. The
plan is the same for both objectives. docs/outside-solvers.md describes the input and the output.
"""

import json
import math
import os
import sys
from pathlib import Path


def opening_order(columns: list[tuple[float, ...]], existing: list[int], count: int) -> list[int]:
    """Return count sites, the existing ones first. columns[j][i] is from customer i to site j."""
    order = list(existing)
    nearest = [math.inf] * len(columns[0])
    for site in existing:
        nearest = list(map(min, nearest, columns[site]))

    def distances_with(site: int) -> list[float]:
        # Lists compare by the radius first, and then by the next largest distances. An unreached
        # customer is at infinity, so the site that leaves the fewest of those wins.
        return sorted(map(min, nearest, columns[site]), reverse=True)

    while len(order) < count:
        best = min((site for site in range(len(columns)) if site not in order), key=distances_with)
        order.append(best)
        nearest = list(map(min, nearest, columns[best]))
    return order


def main() -> None:
    """Read the problem, and print one plan."""
    folder = Path(os.environ["NESTSOLVE_PROBLEM"])
    problem = json.loads((folder / "problem.json").read_text(encoding="utf-8"))
    if "distances" not in problem:
        sys.exit("greedy.py needs a distance matrix, and this instance is too large to have one")
    with (folder / problem["distances"]).open() as lines:
        columns = list(zip(*(map(float, line.split(",")) for line in lines), strict=True))

    ids, counts = problem["sites"], problem["facilities"]
    order = opening_order(columns, [ids.index(name) for name in problem["existing"]], max(counts))
    print(json.dumps({"open": [[ids[site] for site in order[:count]] for count in counts]}))


if __name__ == "__main__":
    main()
