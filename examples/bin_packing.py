"""Bin packing with Ryan and Foster's branching: put items into the fewest bins of one capacity.

Row i says that item i is packed. The bins are copies of one subproblem, whose variable i is 1 if it holds item i.
A branch puts two items in one bin or in different ones, so the pricer is a knapsack on merged items with conflicts.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wavecol import cg
from wavecol.pricing import knapsack


def pack(capacity: int, sizes: Sequence[int], **options: Any) -> tuple[list[list[int]], cg.Outcome]:
    """The items in each bin, and how few bins were proved to be needed."""
    items = range(len(sizes))

    def fill(reduced: cg.Costs) -> list[int]:
        groups, conflicts = cg.merge_pairs(items, reduced.restrictions)
        costs = reduced.variables.tolist()
        profits = [-sum(costs[i] for i in group) for group in groups]
        weights = [sum(sizes[i] for i in group) for group in groups]
        return [i for chosen in knapsack(profits, weights, capacity, conflicts) for i in groups[chosen]]

    bins = cg.Subproblem([cg.Variable(0, {i: 1}) for i in items], fill, cost=1, copies=len(sizes))
    outcome = cg.Decomposition([cg.Row(lower=1) for _ in items], [bins]).solve([cg.on_pairs(items)], **options)
    home = {i: column for column in outcome.solution or () for i, _ in column.data.amounts}  # one of its bins
    return [[i for i in items if home[i] is column] for column in outcome.solution or ()], outcome


if __name__ == "__main__":
    sizes = np.random.default_rng(1).integers(20, 101, size=40).tolist()
    for contents in pack(150, sizes, monitor=cg.Monitor(seconds=60))[0]:
        print([sizes[i] for i in contents])
