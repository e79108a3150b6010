"""Each pair's candidate arcs: those of its nearly shortest routes, in an order that one sweep can relax."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.models.rwa.search.tuning import UNIT
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.heap import pop, push
from wavecol.pricing.random import RandomState, uniform

_MOST_ARCS = 1 << 25


class CandidateArcs(NamedTuple):
    """A cache. Pair k has ``arcs[start[k]:end[k]]``, if ``end[k] > 0``; the first ``used[0]`` are taken."""

    start: Ints
    end: Ints
    arcs: NDArray[np.int32]
    used: Ints
    rank: Floats
    heap_costs: Floats
    heap_items: Ints
    detour: float


def no_candidates(fibre_graph: FibreGraph, detour: float) -> CandidateArcs:
    pairs, arcs, nodes = len(fibre_graph.source), len(fibre_graph.fibre), fibre_graph.forward.nodes
    room = np.empty(min(pairs * arcs, _MOST_ARCS) + arcs, dtype=np.int32)
    start, end = np.zeros((2, pairs), dtype=np.int64)
    rank, costs = np.empty((2, nodes))
    return CandidateArcs(start, end, room, np.zeros(1, np.int64), rank, costs, np.empty(nodes, np.int64), UNIT * detour)


@inline
def _forget(candidates: CandidateArcs) -> None:
    candidates.used[0] = 0
    for pair in range(len(candidates.end)):
        candidates.end[pair] = 0


@inline
def build(fibre_graph: FibreGraph, candidates: CandidateArcs, pair: int, random: RandomState) -> None:
    """Rank the nodes by their progress from source to target, and keep the arcs that go up in rank.

    Sidesteps make no progress. Ties break at random, so each rebuilding opens other detours.
    """
    if candidates.used[0] + len(fibre_graph.fibre) > len(candidates.arcs):
        _forget(candidates)
    graph, distance, rank = fibre_graph.forward, fibre_graph.distance, candidates.rank
    source, target = fibre_graph.source[pair], fibre_graph.target[pair]
    longest = distance[0, source, target] + candidates.detour
    size = 0
    for node in range(len(rank)):
        behind, ahead = distance[0, source, node], distance[1, target, node]
        if behind + ahead <= longest:
            progress = behind - ahead + 0.5 * UNIT * uniform(random)
            rank[node] = -np.inf if node == source else np.inf if node == target else progress
            push(candidates.heap_costs, candidates.heap_items, size, rank[node], 0, node)
            size += 1
    count = candidates.start[pair] = candidates.used[0]
    for left in range(size, 1, -1):
        node = pop(candidates.heap_costs, candidates.heap_items, left)[2]
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            head = graph.head[arc]
            through = distance[0, source, node] + (fibre_graph.hop[arc] >> TAG_BITS) + distance[1, target, head]
            if through <= longest and rank[head] > rank[node]:
                candidates.arcs[count] = arc
                count += 1
    candidates.end[pair] = candidates.used[0] = count
