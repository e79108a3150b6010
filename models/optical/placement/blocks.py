"""What a block of adjacent slots costs at every first slot at once.

A holder of the slots [a, b) is in the way of a block if it covers the block's first slot, or begins at a later one. So

    cost(s) = first[s] + sum(begins[s + 1 : s + slots]) + after[s + slots]

where ``first`` and ``after`` also charge for each end of the block that touches no neighbour, and so leaves a splinter.
"""

import numpy as np

from wavecol.models.optical.placement.cells import Holders, Weights
from wavecol.pricing.compiler import inline

FIRST, BEGINS, AFTER, SPARE = range(4)  # the rows of the sums, each one longer than the spectrum


@inline
def clear(sums: Weights, width: int) -> None:
    for row in range(SPARE):
        for w in range(width + 1):
            sums[row, w] = 0


@inline
def add_fibre(sums: Weights, cost: Weights, signature: Holders, width: int, splinter: float) -> None:
    """Add a fibre's ``cost`` by slot. Neighbouring slots with the same ``signature`` have the same holders."""
    nothing, loose = np.float32(0), np.float32(splinter)
    sums[FIRST, 0] += cost[0]
    for w in range(1, width):
        below, here = signature[w - 1], signature[w]
        sums[FIRST, w] += cost[w] + (loose if (below == here) | (below == 0) else nothing)
        sums[BEGINS, w] += cost[w] if (below != here) | (here == 0) | (cost[w] == np.inf) else nothing
        sums[AFTER, w] += loose if (below == here) | (here == 0) else nothing


@inline
def _add_shifted(target: Weights, first: Weights, second: Weights, count: int) -> None:
    for w in range(count):
        target[w] = first[w] + second[w]


@inline
def block_costs(sums: Weights, width: int, slots: int, result: Weights) -> None:
    """By first slot. The sums over windows are built by doubling, which only adds, and so can bear infinite costs."""
    starts = max(0, width - slots + 1)
    _add_shifted(result, sums[FIRST], sums[AFTER, min(slots, width) :], starts)
    windows, spare, length, done = BEGINS, SPARE, 1, 1  # windows[w] sums so many slots from w on
    while starts and done < slots:
        if (slots - 1) & length:
            part = sums[windows, done:]
            for w in range(starts):
                result[w] += part[w]
            done += length
        if done < slots:
            _add_shifted(sums[spare], sums[windows], sums[windows, length:], width - 2 * length + 1)
        windows, spare, length = spare, windows, 2 * length
    for w in range(starts, width):
        result[w] = np.inf
