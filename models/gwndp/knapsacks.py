"""The kernels of the Lagrangean subproblem: for each arc, its fibres and the traffic that fills them."""

from typing import NamedTuple

import numpy as np

from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline


class Knapsacks(NamedTuple):
    """Volumes are in fibres. Prices and ``shortfall`` have a row for each node, and a column for each pair.

    Pair k's row at a node is scaled by ``scale[k]``, which conditions the ascent.
    """

    arcs: Graph
    least: Ints
    most: Ints
    volume: Floats
    scale: Floats
    gainful: Ints  # the pairs that gain on the arc at hand
    gain: Floats  # and what they gain for each unit


@hot_loop
def rebate(cost: Floats, crosses: np.ndarray, clip: Ints, prices: Floats) -> None:
    for cut in range(len(clip)):
        if prices[cut] > 0:
            for n in range(1, cost.shape[1]):
                for arc in range(len(cost)):
                    cost[arc, n] -= crosses[cut, arc] * prices[cut] * min(n, clip[cut])


@hot_loop
def meet(unmet: Floats, crosses: np.ndarray, clip: Ints, fibres: Ints) -> None:
    for cut in range(len(clip)):
        met = 0
        for arc in range(len(fibres)):
            met += crosses[cut, arc] * min(fibres[arc], clip[cut])
        unmet[cut] -= met


@inline
def _sort(sacks: Knapsacks, count: int) -> None:
    """Shell sort of the gainful pairs, the best first."""
    gap = 1
    while 4 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            pair, gain, place = sacks.gainful[index], sacks.gain[index], index
            while place >= gap and sacks.gain[place - gap] < gain:
                sacks.gainful[place], sacks.gain[place] = sacks.gainful[place - gap], sacks.gain[place - gap]
                place -= gap
            sacks.gainful[place], sacks.gain[place] = pair, gain
        gap //= 3


@inline
def _fill(sacks: Knapsacks, count: int, room: float) -> float:
    """What the best pairs gain in so much room."""
    total = 0.0
    for index in range(count):
        taken = min(room, sacks.volume[sacks.gainful[index]])
        total, room = total + taken * sacks.gain[index], room - taken
        if room <= 0:
            break
    return total


@hot_loop
def solve_arcs(sacks: Knapsacks, potential: Floats, cost: Floats, fibres: Ints, shortfall: Floats) -> float:
    total = 0.0
    for arc in range(len(fibres)):
        tail, head, count = sacks.arcs.tail[arc], sacks.arcs.head[arc], 0
        most_gain, cheapest = 0.0, np.inf
        for pair in range(len(sacks.volume)):
            most_gain += max(0.0, potential[head, pair] - potential[tail, pair]) * sacks.scale[pair]
        for n in range(1, sacks.most[arc] + 1):
            cheapest = min(cheapest, cost[arc, n])
        if most_gain <= cheapest and not sacks.least[arc]:
            continue
        for pair in range(len(sacks.volume)):
            rise = potential[head, pair] - potential[tail, pair]
            sacks.gainful[count], sacks.gain[count] = pair, rise / sacks.scale[pair]
            count += rise > 0
        _sort(sacks, count)
        best = np.inf
        for n in range(sacks.least[arc], sacks.most[arc] + 1):
            value = cost[arc, n] - _fill(sacks, count, float(n))
            if value < best:
                best, fibres[arc] = value, n
        total, room = total + best, float(fibres[arc])
        for index in range(count):
            pair = sacks.gainful[index]
            taken = min(room, sacks.volume[pair])
            shortfall[head, pair] -= taken / sacks.scale[pair]
            shortfall[tail, pair] += taken / sacks.scale[pair]
            room -= taken
    return total
