"""Cutting stock: cut the pieces that are ordered from the fewest rolls of one length.

A way to cut a roll is a path along it, and each variable is a step of such a path: a piece of some width at some
position. Once the number of rolls that take each step is whole, the steps are an integer flow, which splits into whole
rolls (Valerio de Carvalho 1999). So the engine may branch on the steps, and the pricer stays a shortest path.
"""

import math
from collections import Counter
from typing import Any

from wavecol import cg


def cut_stock(roll: int, orders: dict[int, int], **options: Any) -> tuple[list[list[int]], cg.Outcome]:
    """The fewest rolls that yield ``orders[width]`` pieces of each width, and how that was proved."""
    steps = [(start, width, row) for start in range(roll) for row, width in enumerate(orders) if start + width <= roll]

    def cheapest_path(reduced: cg.Costs) -> list[int]:
        best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # by the length that is used
        for step, (start, width, _) in enumerate(steps):
            if start in best:
                longer = best[start][0] + reduced.variables[step], [*best[start][1], step]
                best[start + width] = min(longer, best.get(start + width, longer))
        return min(best.values())[1]

    variables = [cg.Variable(0, {row: 1}) for _, _, row in steps]
    paths = cg.Subproblem(variables, cheapest_path, cost=1, copies=math.inf, splits=True)
    outcome = cg.Decomposition([cg.Row(lower=count) for count in orders.values()], [paths]).solve(**options)
    rolls: list[list[int]] = []
    for (_, step), count in (outcome.values or {}).items():
        start, width, _ = steps[step]
        rolls += [[] for _ in range(int(count)) if start == 0]
        for pieces in [pieces for pieces in rolls if sum(pieces) == start][: int(count)]:
            pieces.append(width)
    return rolls, outcome


if __name__ == "__main__":
    plan, proof = cut_stock(100, {45: 97, 36: 610, 31: 395, 14: 211})
    print(f"{proof.status}: {len(plan)} rolls, after {proof.nodes} nodes and {proof.rounds} pricing rounds")
    for pieces, times in Counter(tuple(sorted(pieces, reverse=True)) for pieces in plan).most_common():
        print(f"{times:5} x {pieces}")
