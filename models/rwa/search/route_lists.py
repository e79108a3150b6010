"""For each pair, a short list of nearly shortest routes. Trying one costs far less than labelling a graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import RandomState, below

_WALKS = 3  # for each place in a list


class RouteLists(NamedTuple):
    """Pair k has the routes ``first[k]:first[k + 1]``. Route r has the hops ``start[r]:start[r + 1]``."""

    first: NDArray[np.int32]
    start: NDArray[np.int32]
    length: NDArray[np.int32]
    arcs: NDArray[np.int32]
    fibres: NDArray[np.int32]


NO_LISTS = RouteLists(*np.zeros((5, 0), dtype=np.int32))


def draw_routes(fibre_graph: FibreGraph, most: int, detour: float, random: RandomState) -> RouteLists:
    """Up to ``most`` routes within the limits for each pair, at most ``detour`` longer than its shortest.

    Each link must have a single fibre.
    """
    pairs, hops, nodes = len(fibre_graph.source), len(fibre_graph.fallback.arcs), fibre_graph.forward.nodes
    room = 2 * most * hops
    sizes = pairs + 1, most * pairs + 1, most * pairs, room + nodes, room + nodes
    lists = RouteLists(*(np.zeros(size, dtype=np.int32) for size in sizes))
    _draw(fibre_graph, lists, most, detour, random, np.full(nodes, -1))
    return lists


@hot_loop
def _draw(
    fibre_graph: FibreGraph, lists: RouteLists, most: int, detour: float, random: RandomState, visited: Ints
) -> None:
    """A list begins with the fallback route. The walks that fill it may stray further and further.

    Each pair has its share of the room, with whatever the earlier pairs have left.
    """
    fallback, route, walks = fibre_graph.fallback, 0, _WALKS * most
    spare = (len(lists.arcs) - len(visited)) / len(fallback.arcs)
    for pair in range(len(fibre_graph.source)):
        end = lists.start[route]
        for hop in range(fallback.start[pair], fallback.start[pair + 1]):
            lists.arcs[end] = fallback.arcs[hop]
            end += 1
        route = _append(fibre_graph, lists, route, end)
        for walk in range(walks):
            if route - lists.first[pair] == most:
                break
            longest = fallback.cost[pair] + detour * (walk + 1) / walks
            end = _walk(fibre_graph, lists, pair, lists.start[route], longest, random, visited, pair * walks + walk)
            fits = lists.start[route] < end <= spare * fallback.start[pair + 1] - 1
            if fits and _allowed(fibre_graph, lists, route, end) and _is_new(lists, pair, route, end):
                route = _append(fibre_graph, lists, route, end)
        lists.first[pair + 1] = route


@inline
def _walk(
    fibre_graph: FibreGraph,
    lists: RouteLists,
    pair: int,
    end: int,
    longest: float,
    random: RandomState,
    visited: Ints,
    mark: int,
) -> int:
    """Write a random simple route of at most a given length from ``end`` on. Return its end, or 0 at a dead end."""
    graph, node, target = fibre_graph.forward, fibre_graph.source[pair], fibre_graph.target[pair]
    while node != target:
        visited[node], choices, chosen = mark, 0, 0
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            head = graph.head[arc]
            through = (fibre_graph.hop[arc] >> TAG_BITS) + fibre_graph.distance[1, target, head]
            if through <= longest and visited[head] != mark:
                choices += 1
                chosen = arc if below(random, choices) == 0 else chosen
        if not choices:
            return 0
        lists.arcs[end], node = chosen, graph.head[chosen]
        end, longest = end + 1, longest - (fibre_graph.hop[chosen] >> TAG_BITS)
    return end


@inline
def _allowed(fibre_graph: FibreGraph, lists: RouteLists, route: int, end: int) -> bool:
    usage, limit = fibre_graph.resources
    for r in range(len(limit)):
        used = 0
        for hop in range(lists.start[route], end):
            used += usage[lists.arcs[hop], r]
        if used > limit[r]:
            return False
    return True


@inline
def _is_new(lists: RouteLists, pair: int, route: int, end: int) -> bool:
    """No route of a pair begins with the whole of another, so a comparison can ignore where the other ends."""
    for other in range(lists.first[pair], route):
        hop, shift = lists.start[route], lists.start[route] - lists.start[other]
        while hop < end and lists.arcs[hop] == lists.arcs[hop - shift]:
            hop += 1
        if hop == end:
            return False
    return True


@inline
def _append(fibre_graph: FibreGraph, lists: RouteLists, route: int, end: int) -> int:
    for hop in range(lists.start[route], end):
        lists.fibres[hop] = fibre_graph.fibre[lists.arcs[hop]]
        lists.length[route] += fibre_graph.hop[lists.arcs[hop]] >> TAG_BITS
    lists.start[route + 1] = end
    return route + 1
