"""The kernels of the Lagrangean subproblem: for each arc, its fibres and the traffic that fills them."""

from typing import NamedTuple

import numpy as np

from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline

_SHORT = 12  # a list of items that is faster to sort than to halve


class Knapsacks(NamedTuple):
    """Volumes are in fibres. Prices and ``subgradient`` have a row for each node, and a column for each pair.

    Pair k's row at a node is scaled by ``scale[k]``, which conditions the ascent.
    """

    arcs: Graph
    least: Ints
    most: Ints
    volume: Floats
    scale: Floats
    items: Ints  # the pairs k with pi[head, k] > pi[tail, k] on the current arc
    profit: Floats  # by item, its profit for each unit of volume


@hot_loop
def subtract_cut_prices(cost: Floats, crosses: np.ndarray, clip: Ints, prices: Floats) -> None:
    """cost[a, n] -= price * min(n, clip), for each cut that arc a crosses."""
    for cut in range(len(clip)):
        if prices[cut] > 0:
            for n in range(1, cost.shape[1]):
                for arc in range(len(cost)):
                    cost[arc, n] -= crosses[cut, arc] * prices[cut] * min(n, clip[cut])


@hot_loop
def subtract_cut_supply(unmet: Floats, crosses: np.ndarray, clip: Ints, fibres: Ints) -> None:
    """Subtract each cut's left side, sum(min(n_a, clip)), from ``unmet``."""
    for cut in range(len(clip)):
        met = 0
        for arc in range(len(fibres)):
            met += crosses[cut, arc] * min(fibres[arc], clip[cut])
        unmet[cut] -= met


@inline
def _sort(knapsacks: Knapsacks, count: int) -> None:
    """Shell sort of the items by falling profit."""
    gap = 1
    while 4 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            pair, profit, place = knapsacks.items[index], knapsacks.profit[index], index
            while place >= gap and knapsacks.profit[place - gap] < profit:
                knapsacks.items[place] = knapsacks.items[place - gap]
                knapsacks.profit[place] = knapsacks.profit[place - gap]
                place -= gap
            knapsacks.items[place], knapsacks.profit[place] = pair, profit
        gap //= 3


@inline
def _keep_better_half(knapsacks: Knapsacks, count: int, capacity: int) -> int:
    """Drop the items of no more than the mean profit, if the rest fill the capacity. Count those that are left."""
    mean = above = 0.0
    for index in range(count):
        mean += knapsacks.profit[index]
    mean /= count
    for index in range(count):
        above += knapsacks.volume[knapsacks.items[index]] * (knapsacks.profit[index] > mean)
    if above <= capacity:
        return count
    kept = 0
    for index in range(count):
        knapsacks.items[kept], knapsacks.profit[kept] = knapsacks.items[index], knapsacks.profit[index]
        kept += knapsacks.profit[index] > mean
    return kept


@inline
def _rank_items(knapsacks: Knapsacks, potential: Floats, arc: int) -> int:
    """List the pairs that profit from an arc, the best first and at least until they fill it, and count them."""
    tail, head, count = knapsacks.arcs.tail[arc], knapsacks.arcs.head[arc], 0
    for pair in range(len(knapsacks.volume)):
        rise = potential[head, pair] - potential[tail, pair]
        knapsacks.items[count], knapsacks.profit[count] = pair, rise / knapsacks.scale[pair]
        count += rise > 0
    before = count + 1
    while _SHORT < count < before:
        before = count
        count = _keep_better_half(knapsacks, count, knapsacks.most[arc])
    _sort(knapsacks, count)
    return count


@inline
def _fill(knapsacks: Knapsacks, count: int, capacity: float) -> tuple[float, float]:
    """The value of the fractional knapsack on the first ``count`` ranked items, and the price of its capacity."""
    total = 0.0
    for index in range(count):
        taken = min(capacity, knapsacks.volume[knapsacks.items[index]])
        total, capacity = total + taken * knapsacks.profit[index], capacity - taken
        if capacity <= 0:
            return total, knapsacks.profit[index]
    return total, 0.0


@hot_loop
def solve_arcs(knapsacks: Knapsacks, potential: Floats, cost: Floats, fibres: Ints, subgradient: Floats) -> float:
    """Choose the best ``fibres`` of each arc, subtract its flows from the subgradient, and return the total value."""
    total = 0.0
    for arc in range(len(fibres)):
        tail, head = knapsacks.arcs.tail[arc], knapsacks.arcs.head[arc]
        most_profit, cheapest = 0.0, np.inf
        for pair in range(len(knapsacks.volume)):
            most_profit += max(0.0, potential[head, pair] - potential[tail, pair]) * knapsacks.scale[pair]
        for n in range(1, knapsacks.most[arc] + 1):
            cheapest = min(cheapest, cost[arc, n])
        if most_profit <= cheapest and not knapsacks.least[arc]:
            continue
        count = _rank_items(knapsacks, potential, arc)
        best = np.inf
        for n in range(knapsacks.least[arc], knapsacks.most[arc] + 1):
            value = cost[arc, n] - _fill(knapsacks, count, float(n))[0]
            if value < best:
                best, fibres[arc] = value, n
        total, capacity = total + best, float(fibres[arc])
        for index in range(count):
            pair = knapsacks.items[index]
            taken = min(capacity, knapsacks.volume[pair])
            subgradient[head, pair] -= taken / knapsacks.scale[pair]
            subgradient[tail, pair] += taken / knapsacks.scale[pair]
            capacity -= taken
    return total


@hot_loop
def value_options(knapsacks: Knapsacks, potential: Floats, cost: Floats, margin: Floats) -> None:
    """Subtract from each finite ``cost[a, n]`` its knapsack's value. The price of the capacity goes in ``margin``."""
    for arc in range(len(cost)):
        count = -1
        for n in range(1, cost.shape[1]):
            if cost[arc, n] < np.inf:
                if count < 0:
                    count = _rank_items(knapsacks, potential, arc)
                value, margin[arc, n] = _fill(knapsacks, count, float(n))
                cost[arc, n] -= value
