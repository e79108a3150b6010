"""Each pair's corridor: the arcs of its nearly shortest routes, in an order that one sweep can relax."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.terrain import Terrain
from wavecol.models.rwa.search.tuning import UNIT
from wavecol.models.rwa.search.vector import TAG_BITS
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.heap import pop, push
from wavecol.pricing.random import Dice, uniform

_MOST_ARCS = 1 << 25


class Corridors(NamedTuple):
    """A cache. Pair k has ``arcs[start[k]:end[k]]``, if ``end[k] > 0``; the first ``used[0]`` are taken."""

    start: Ints
    end: Ints
    arcs: NDArray[np.int32]
    used: Ints
    rank: Floats
    heap_costs: Floats
    heap_items: Ints
    detour: float


def no_corridors(terrain: Terrain, detour: float) -> Corridors:
    pairs, arcs, nodes = len(terrain.source), len(terrain.lane), terrain.forward.nodes
    room = np.empty(min(pairs * arcs, _MOST_ARCS) + arcs, dtype=np.int32)
    start, end = np.zeros((2, pairs), dtype=np.int64)
    rank, costs = np.empty((2, nodes))
    return Corridors(start, end, room, np.zeros(1, np.int64), rank, costs, np.empty(nodes, np.int64), UNIT * detour)


@inline
def _forget(corridors: Corridors) -> None:
    corridors.used[0] = 0
    for pair in range(len(corridors.end)):
        corridors.end[pair] = 0


@inline
def build(terrain: Terrain, corridors: Corridors, pair: int, dice: Dice) -> None:
    """Rank the nodes by their progress from source to target, and keep the arcs that go up in rank.

    Sidesteps make no progress. Ties break at random, so each rebuilding opens other detours.
    """
    if corridors.used[0] + len(terrain.lane) > len(corridors.arcs):
        _forget(corridors)
    graph, distance, rank = terrain.forward, terrain.distance, corridors.rank
    source, target = terrain.source[pair], terrain.target[pair]
    longest = distance[0, source, target] + corridors.detour
    size = 0
    for node in range(len(rank)):
        behind, ahead = distance[0, source, node], distance[1, target, node]
        if behind + ahead <= longest:
            progress = behind - ahead + 0.5 * UNIT * uniform(dice)
            rank[node] = -np.inf if node == source else np.inf if node == target else progress
            push(corridors.heap_costs, corridors.heap_items, size, rank[node], 0, node)
            size += 1
    count = corridors.start[pair] = corridors.used[0]
    for left in range(size, 1, -1):
        node = pop(corridors.heap_costs, corridors.heap_items, left)[2]
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            head = graph.head[arc]
            through = distance[0, source, node] + (terrain.hop[arc] >> TAG_BITS) + distance[1, target, head]
            if through <= longest and rank[head] > rank[node]:
                corridors.arcs[count] = arc
                count += 1
    corridors.end[pair] = corridors.used[0] = count
