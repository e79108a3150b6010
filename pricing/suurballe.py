"""The cheapest two disjoint paths between each pair of nodes (Suurballe 1974).

They are a flow of two units at least cost. The first unit takes a shortest path. The second takes one in the residual
graph, where it may undo a part of the first, under costs that the first's distances have made non-negative.
"""

from typing import NamedTuple

import numpy as np

from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.dijkstra import Trees, empty_trees, grow_tree
from wavecol.pricing.graph import Graph, Paths, make_graph, offsets

_HOP = 1e-11  # of the mean cost, added to each arc so that no cycle is free and the two paths never cross head-on


class _Workspace(NamedTuple):
    """The residual graph has each arc a, and its reverse as ``arcs + a``. ``flow`` is 1 on the arcs in use."""

    residual: Graph
    reduced: Floats
    flow: Ints
    trees: Trees
    heap_costs: Floats
    heap_items: Ints


class DisjointRouter:
    """Paths 2k and 2k + 1 join pair k, and share no arc or, ``by_nodes``, no node between their ends.

    >>> triangle = make_graph(3, tail=[0, 1, 0], head=[1, 2, 2])
    >>> both = DisjointRouter(triangle, np.array([0]), np.array([2]), by_nodes=True).route(np.ones(3))
    >>> both.path(0).tolist(), both.path(1).tolist()
    ([0, 1], [2])
    """

    def __init__(self, graph: Graph, sources: Ints, targets: Ints, by_nodes: bool) -> None:
        self._arcs, self._longest, self._targets = len(graph.head), graph.nodes, targets
        if by_nodes:  # node v becomes an arc from v to nodes + v, which only one path can take
            every = np.arange(nodes := graph.nodes)
            graph = make_graph(2 * nodes, np.append(graph.tail + nodes, every), np.append(graph.head, every + nodes))
            sources = sources + nodes
        self._sources = sources
        self._residual = make_graph(graph.nodes, np.append(graph.tail, graph.head), np.append(graph.head, graph.tail))

    def route(self, arc_cost: Floats) -> Paths:
        """Both paths of a pair that has no two are empty, at infinite cost."""
        residual, pairs = self._residual, len(self._sources)
        size = len(residual.head)
        cost = np.full(size, np.inf)
        cost[: size // 2] = 0.0
        cost[: self._arcs] = arc_cost + _HOP * (arc_cost.mean() or 1.0) if self._arcs else 0.0
        heap = np.empty(size + 1), np.empty(size + 1, np.int64)
        work = _Workspace(residual, np.empty(size), np.zeros(size, np.int64), empty_trees(2, residual.nodes), *heap)
        hops, arcs = np.zeros(2 * pairs, np.int64), np.empty(2 * pairs * self._longest, np.int64)
        count = _route_pairs(work, cost, self._arcs, self._sources, self._targets, hops, arcs)
        total = np.bincount(np.repeat(np.arange(2 * pairs), hops), arc_cost[arcs[:count]], 2 * pairs)
        return Paths(np.where(hops > 0, total, np.inf), offsets(hops), arcs[:count].copy())


@inline
def _search(work: _Workspace, cost: Floats, source: int, row: int) -> None:
    for node in range(work.trees.cost.shape[1]):
        work.trees.cost[row, node], work.trees.hops[row, node] = np.inf, 0
    grow_tree(work.residual, cost, source, work.trees, row, work.heap_costs, work.heap_items)


@inline
def _augment(work: _Workspace, source: int, target: int, row: int) -> None:
    node, half = target, len(work.flow) // 2
    while node != source:
        arc = work.trees.arc[row, node]
        work.flow[arc % half] = arc < half
        node = work.residual.tail[arc]


@inline
def _reduce(work: _Workspace, cost: Floats) -> None:
    graph, half = work.residual, len(work.flow) // 2
    for arc in range(half):
        before = work.trees.cost[0, graph.tail[arc]]
        usable = not work.flow[arc] and before < np.inf
        work.reduced[arc] = max(0.0, cost[arc] + before - work.trees.cost[0, graph.head[arc]]) if usable else np.inf
        work.reduced[half + arc] = 0.0 if work.flow[arc] else np.inf


@inline
def _take_path(work: _Workspace, source: int, target: int, real: int, arcs: Ints, count: int) -> int:
    """Remove one unit of the flow, append its real arcs, and return the new count."""
    graph, node = work.residual, source
    while node != target:
        index = graph.first[node]
        while not work.flow[graph.leaving[index]]:
            index += 1
        arc = graph.leaving[index]
        work.flow[arc], node = 0, graph.head[arc]
        if arc < real:
            arcs[count] = arc
            count += 1
    return count


@hot_loop
def _route_pairs(
    work: _Workspace, cost: Floats, real: int, sources: Ints, targets: Ints, hops: Ints, arcs: Ints
) -> int:
    count = 0
    for k in range(len(sources)):
        if k == 0 or sources[k] != sources[k - 1]:
            _search(work, cost, sources[k], 0)
        if work.trees.cost[0, targets[k]] == np.inf:
            continue
        for arc in range(len(work.flow)):
            work.flow[arc] = 0
        _augment(work, sources[k], targets[k], 0)
        _reduce(work, cost)
        _search(work, work.reduced, sources[k], 1)
        if work.trees.cost[1, targets[k]] < np.inf:
            _augment(work, sources[k], targets[k], 1)
            for path in range(2 * k, 2 * k + 2):
                hops[path] = _take_path(work, sources[k], targets[k], real, arcs, count) - count
                count += hops[path]
    return count
