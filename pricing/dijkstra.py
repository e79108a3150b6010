"""Dijkstra's algorithm from a block of sources."""

from typing import NamedTuple

import numpy as np

from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.graph import Graph, Paths, offsets
from wavecol.pricing.heap import pop, push


class Trees(NamedTuple):
    """Row i is the shortest-path tree of source i: each node's cost and hops, and the arc that enters it."""

    cost: Floats
    hops: Ints
    arc: Ints


def shortest_trees(graph: Graph, arc_cost: Floats, sources: Ints, tariff: Ints | None = None) -> Trees:
    """The cheapest paths from each source to every node; of equally cheap ones, one with the fewest arcs.

    With ``tariff``, the costs are a matrix, and source i pays those of the row ``tariff[i]``.
    """
    trees, room = empty_trees(len(sources), graph.nodes), len(graph.head) + 1  # each arc is relaxed once
    tariff = np.zeros(len(sources), dtype=np.int64) if tariff is None else tariff
    _grow_trees(graph, np.atleast_2d(arc_cost), tariff, sources, trees, np.empty(room), np.empty(room, dtype=np.int64))
    return trees


def empty_trees(count: int, nodes: int) -> Trees:
    return Trees(np.full((count, nodes), np.inf), np.zeros((count, nodes), dtype=np.int64), np.full((count, nodes), -1))


def cheapest_paths(
    graph: Graph, arc_cost: Floats, sources: Ints, row: Ints, targets: Ints, tariff: Ints | None = None
) -> Paths:
    """The cheapest path from ``sources[row[k]]`` to ``targets[k]``, for each k."""
    trees = shortest_trees(graph, arc_cost, sources, tariff)
    cell = row * graph.nodes + targets
    start = offsets(trees.hops.take(cell))
    paths = Paths(trees.cost.take(cell), start, np.empty(start[-1], dtype=np.int64))
    _trace(graph, trees, row, targets, paths)
    return paths


@inline
def grow_tree(graph: Graph, arc_cost: Floats, source: int, trees: Trees, row: int, costs: Floats, items: Ints) -> None:
    """Fill a row of the trees, whose costs must be infinite. The heap needs room for all arcs, and one more."""
    trees.cost[row, source] = 0.0
    push(costs, items, 0, 0.0, 0, source)
    size = 1
    while size:
        cost, hops, node = pop(costs, items, size)
        size -= 1
        if cost != trees.cost[row, node] or hops != trees.hops[row, node]:
            continue
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            head, further = graph.head[arc], cost + arc_cost[arc]
            known = trees.cost[row, head]
            if further < known or (further == known and hops + 1 < trees.hops[row, head]):
                trees.cost[row, head], trees.hops[row, head], trees.arc[row, head] = further, hops + 1, arc
                push(costs, items, size, further, hops + 1, head)
                size += 1


@hot_loop
def _grow_trees(
    graph: Graph, arc_costs: Floats, tariff: Ints, sources: Ints, trees: Trees, costs: Floats, items: Ints
) -> None:
    for row in range(len(sources)):
        grow_tree(graph, arc_costs[tariff[row]], sources[row], trees, row, costs, items)


@hot_loop
def _trace(graph: Graph, trees: Trees, row: Ints, targets: Ints, paths: Paths) -> None:
    for k in range(len(targets)):
        node = targets[k]
        for place in range(paths.start[k + 1] - 1, paths.start[k] - 1, -1):
            paths.arcs[place] = trees.arc[row[k], node]
            node = graph.tail[paths.arcs[place]]
