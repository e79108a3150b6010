"""The 0-1 knapsack problem, which prices packing and assignment problems."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike


def knapsack(
    profits: ArrayLike, weights: ArrayLike, capacity: int, conflicts: Iterable[tuple[int, int]] = ()
) -> list[int]:
    """The items of the greatest total profit that fit, with at most one from each pair of ``conflicts``.

    Weights are whole numbers. Dynamic programming takes time in proportion to the items times the capacity, and
    is repeated without either item of a conflict that its answer has, so it suits few conflicts.

    >>> knapsack([6, 5, 4], [3, 2, 2], 5), knapsack([6, 5, 4], [3, 2, 2], 5, conflicts=[(0, 1)])
    ([0, 1], [0, 2])
    """
    profit, weight = np.asarray(profits, dtype=np.float64), np.asarray(weights)
    if profit.ndim != 1 or profit.shape != weight.shape or not np.isfinite(profit).all():
        raise ValueError("a knapsack needs one finite profit and one weight for each item")
    if capacity % 1 or capacity < 0 or (weight % 1).any() or (weight < 0).any():
        raise ValueError("a knapsack's weights and capacity must be whole numbers from 0 up")
    rivals: dict[int, set[int]] = {}
    for first, second in conflicts:
        if first == second or not 0 <= min(first, second) <= max(first, second) < len(profit):
            raise ValueError(f"a conflict must be two of the {len(profit)} items, not {first} and {second}")
        rivals.setdefault(first, set()).add(second)
        rivals.setdefault(second, set()).add(first)
    gains, sizes = profit.tolist(), weight.astype(np.int64).tolist()
    best, most = list[int](), 0.0
    waiting = [np.flatnonzero((profit > 0) & (weight <= capacity)).tolist()]
    while waiting:
        total, chosen = _pack(items := waiting.pop(), gains, sizes, int(capacity))
        if total <= most:
            continue
        if (item := next((i for i in chosen if i in rivals and not rivals[i].isdisjoint(chosen)), None)) is None:
            best, most = chosen, total
        else:
            waiting += [[i for i in items if i != item], [i for i in items if i not in rivals[item]]]
    return best


def _pack(items: Sequence[int], gains: Sequence[float], sizes: Sequence[int], room: int) -> tuple[float, list[int]]:
    """With no conflicts. ``table[n, r]`` is the most that the first n items gain in the room r."""
    if sum(sizes[item] for item in items) <= room:
        return sum(gains[item] for item in items), list(items)
    table = np.zeros((len(items) + 1, room + 1))
    for item, before, after in zip(items, table, table[1:], strict=False):
        size = sizes[item]
        np.add(before[: room + 1 - size], gains[item], out=after[size:])
        np.maximum(after, before, out=after)
    total, chosen = float(table[-1, -1]), []
    for n in reversed(range(len(items))):
        if table[n + 1, room] > table[n, room]:
            chosen.append(items[n])
            room -= sizes[items[n]]
    return total, chosen[::-1]
