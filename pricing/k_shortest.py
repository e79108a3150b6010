"""The k cheapest simple paths between pairs of nodes (Yen 1971), with Lawler's rule against duplicates (1972).

Each path but the first follows an earlier one, its parent, up to a spur node, and leaves it there by an arc that no
earlier path with that beginning took. The rest is found by label setting, guided as in A* by the costs to the target.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.dijkstra import Trees, shortest_trees
from wavecol.pricing.graph import Graph, Paths, Resources, offsets, require_nodes, sum_along
from wavecol.pricing.heap import pop, push
from wavecol.pricing.labelling import Labels, allocate_labels, dominated, extend

_NO_PATH, _NO_ROOM = -1, -2


class _Query(NamedTuple):
    """One pair. The one row of ``onward`` has each node's cost and hops to the target."""

    graph: Graph
    arc_cost: Floats
    resources: Resources
    onward: Trees
    source: int
    target: int


class _Ranking(NamedTuple):
    """Path p is ``arcs[p, :hops[p]]``, and leaves the path ``parent[p]`` after ``spur[p]`` arcs.

    The heap holds the candidates, each as ``parent * nodes + spur``; one is searched for again when its turn comes.
    By node, ``latest`` is the last label that settled there, and ``on_root`` says that it precedes the spur node.
    """

    arcs: Ints
    hops: Ints
    parent: Ints
    spur: Ints
    heap_costs: Floats
    heap_items: Ints
    latest: Ints
    on_root: Ints


def k_shortest_paths(
    graph: Graph,
    arc_cost: ArrayLike,
    sources: ArrayLike,
    targets: ArrayLike,
    k: int,
    resources: Resources | None = None,
) -> tuple[Ints, Paths]:
    """For pair i, as the paths ``first[i]:first[i + 1]``, its k cheapest simple paths within the limits, or all it has.

    Of equally cheap paths, one of fewer arcs comes first. An infinite cost closes its arc.

    >>> from wavecol.pricing import make_graph
    >>> triangle = make_graph(3, tail=[0, 1, 0], head=[1, 2, 2])
    >>> first, paths = k_shortest_paths(triangle, [1.0, 1.0, 5.0], sources=[0], targets=[2], k=3)
    >>> first.tolist(), paths.cost.tolist()
    ([0, 2], [2.0, 5.0])
    """
    cost, starts, ends = np.array(arc_cost, np.float64), np.array(sources, np.int64), np.array(targets, np.int64)
    require_nodes(graph.nodes, starts, ends)
    if k < 1 or cost.shape != graph.head.shape or not (cost >= 0).all():
        raise ValueError(f"expected a k of at least 1, and a cost of at least 0 for each of the {len(graph.head)} arcs")
    limits = resources or Resources(ints(len(cost), 0), ints(0))
    labels, ranking, backwards = allocate_labels(len(cost) + 2, limits), _allocate(k, graph.nodes), graph.reversed()
    hops, arcs = [ints(0)] * len(starts), [ints(0)] * len(starts)
    for target in np.unique(ends[starts != ends]).tolist():
        onward = shortest_trees(backwards, cost, np.array([target]))
        for pair in np.flatnonzero((ends == target) & (starts != target)).tolist():
            query = _Query(graph, cost, limits, onward, int(starts[pair]), target)
            while (count := _rank(query, ranking, labels)) == _NO_ROOM:
                labels = allocate_labels(4 * len(labels.arc), limits)
            hops[pair] = ranking.hops[:count].copy()
            arcs[pair] = ranking.arcs[:count][np.arange(graph.nodes) < hops[pair][:, None]]
    first = offsets([len(each) for each in hops])
    paths = Paths(np.zeros(first[-1]), offsets(np.concatenate([ints(0), *hops])), np.concatenate([ints(0), *arcs]))
    paths = paths._replace(cost=sum_along(paths, cost))
    # The search adds the costs in another order, which may change a sum's last digit.
    return first, paths.take(np.lexsort((paths.hops, paths.cost, np.repeat(np.arange(len(starts)), np.diff(first)))))


def _allocate(k: int, nodes: int) -> _Ranking:
    heap = np.empty(k * nodes + 1), np.empty(k * nodes + 1, np.int64)
    return _Ranking(np.empty((k, nodes), np.int64), ints(k), ints(k), ints(k), *heap, ints(nodes), ints(nodes))


@inline
def _taken(ranking: _Ranking, path: int, spur: int, arc: int) -> bool:
    """Whether a path, or one from which it descends at the same spur node, leaves that node by an arc."""
    while path >= 0 and ranking.arcs[path, spur] != arc:
        path = ranking.parent[path] if ranking.spur[path] == spur else -1
    return path >= 0


@inline
def _follow_root(query: _Query, ranking: _Ranking, labels: Labels, parent: int, spur: int) -> tuple[int, float]:
    """Make label 0 the parent's first ``spur`` arcs. Where do they end, and what do they cost?"""
    for node in range(len(ranking.latest)):
        ranking.latest[node], ranking.on_root[node] = -1, False
    for resource in range(labels.usage.shape[1]):
        labels.usage[0, resource] = 0
    node, cost = query.source, 0.0
    for hop in range(spur):
        arc, ranking.on_root[node] = ranking.arcs[parent, hop], True
        extend(labels, 0, arc, query.resources, 0)
        node, cost = query.graph.head[arc], cost + query.arc_cost[arc]
    return node, cost


@inline
def _deviate(query: _Query, ranking: _Ranking, labels: Labels, parent: int, spur: int) -> tuple[int, float, int]:
    """The last label, the cost and the hops of the best path that leaves a parent after ``spur`` arcs."""
    graph, to_go, hops_to_go = query.graph, query.onward.cost[0], query.onward.hops[0]
    start, cost = _follow_root(query, ranking, labels, parent, spur)
    push(labels.heap_costs, labels.heap_items, 0, cost + to_go[start], spur + hops_to_go[start], 0)
    size = count = 1
    while size:
        cost, hops, label = pop(labels.heap_costs, labels.heap_items, size)
        size, node = size - 1, graph.head[labels.arc[label]] if label else start
        if node == query.target:
            return label, cost, hops
        if dominated(labels, label, ranking.latest[node]):
            continue
        labels.earlier[label], ranking.latest[node] = ranking.latest[node], label
        for arc in graph.leaving[graph.first[node] : graph.first[node + 1]]:
            head = graph.head[arc]
            detour = query.arc_cost[arc] + to_go[head] - to_go[node]
            if not detour < np.inf or ranking.on_root[head] or (label == 0 and _taken(ranking, parent, spur, arc)):
                continue
            if count == len(labels.arc):
                return _NO_ROOM, 0.0, 0
            within = extend(labels, label, arc, query.resources, count)
            if within and not dominated(labels, count, ranking.latest[head]):
                further = hops + 1 + hops_to_go[head] - hops_to_go[node]
                push(labels.heap_costs, labels.heap_items, size, cost + detour, further, count)
                size, count = size + 1, count + 1
    return _NO_PATH, 0.0, 0


@inline
def _record(ranking: _Ranking, labels: Labels, path: int, label: int, hops: int) -> None:
    ranking.hops[path] = hops
    for hop in range(hops - 1, -1, -1):
        ranking.arcs[path, hop] = labels.arc[label] if label else ranking.arcs[ranking.parent[path], hop]
        label = labels.parent[label] if label else 0


@hot_loop
def _rank(query: _Query, ranking: _Ranking, labels: Labels) -> int:
    """List a pair's paths, and return their number."""
    nodes, candidates = len(ranking.latest), 0
    ranking.parent[0], ranking.spur[0] = -1, 0
    for path in range(len(ranking.hops)):
        if path:
            if not candidates:
                return path
            candidate = pop(ranking.heap_costs, ranking.heap_items, candidates)[2]
            ranking.parent[path], ranking.spur[path], candidates = candidate // nodes, candidate % nodes, candidates - 1
        label, _, hops = _deviate(query, ranking, labels, ranking.parent[path], ranking.spur[path])
        if label < 0:
            return 0 if label == _NO_PATH else _NO_ROOM
        _record(ranking, labels, path, label, hops)
        for spur in range(ranking.spur[path], ranking.hops[path] if path + 1 < len(ranking.hops) else 0):
            label, cost, hops = _deviate(query, ranking, labels, path, spur)
            if label == _NO_ROOM:
                return _NO_ROOM
            if label != _NO_PATH:
                push(ranking.heap_costs, ranking.heap_items, candidates, cost, hops, path * nodes + spur)
                candidates += 1
    return len(ranking.hops)
