"""Cheapest paths under limits on resources, by label setting.

Labels leave the heap in order of cost. So a label is dominated exactly when one that settled at its node
before it used no more of any resource, and the first to settle at a node is the cheapest way there.
Going round a cycle is dominated, so paths are simple.
"""

from typing import NamedTuple

import numpy as np

from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.graph import Graph, Paths, Resources, join, offsets
from wavecol.pricing.heap import pop, push


class Labels(NamedTuple):
    """By label: its last arc, the label it extends, the one settled before it at its node, its cost and usage."""

    arc: Ints
    parent: Ints
    earlier: Ints
    cost: Floats
    hops: Ints
    usage: Ints
    heap_costs: Floats
    heap_items: Ints


def cheapest_limited_paths(
    graph: Graph, arc_cost: Floats, sources: Ints, row: Ints, targets: Ints, resources: Resources, ceilings: Ints
) -> Paths:
    """The cheapest path within the limits from ``sources[row[k]]`` to ``targets[k]``; ``row`` is sorted.

    Path k uses no more of the last resource than ``ceilings[k]``.
    """
    labels = allocate_labels(2 * len(arc_cost) + 2, resources)
    bounds = np.searchsorted(row, np.arange(len(sources) + 1))
    parts = []
    for index, source in enumerate(sources):
        while not _settle(graph, arc_cost, resources, source, labels, latest := np.full(graph.nodes, -1)):
            labels = allocate_labels(4 * len(labels.arc), resources)
        mine = slice(bounds[index], bounds[index + 1])
        _select(labels, ceilings[mine], last := latest[targets[mine]])
        start = offsets(labels.hops[last])
        parts.append(Paths(labels.cost[last], start, np.empty(start[-1], dtype=np.int64)))
        _trace(labels, last, parts[-1])
    return join(parts)


def allocate_labels(count: int, resources: Resources) -> Labels:
    """Label -1, after the others, stands for no path."""
    arc, parent, earlier, items = np.empty((4, count), dtype=np.int64)
    cost, hops = np.full(count + 1, np.inf), np.zeros(count + 1, dtype=np.int64)
    usage = np.zeros((count, len(resources.limit)), dtype=np.int64)
    return Labels(arc, parent, earlier, cost, hops, usage, np.empty(count), items)


@inline
def dominated(labels: Labels, label: int, other: int) -> bool:
    """Whether ``other``, or a label that settled at its node before it, uses no more than ``label``."""
    while other >= 0:
        no_more = True
        for r in range(labels.usage.shape[1]):
            no_more &= labels.usage[other, r] <= labels.usage[label, r]
        if no_more:
            return True
        other = labels.earlier[other]
    return False


@inline
def extend(labels: Labels, label: int, arc: int, resources: Resources, new: int) -> bool:
    """Write the extension of a label along an arc as label ``new``. Is it within the limits?"""
    labels.arc[new], labels.parent[new] = arc, label
    within = True
    for r in range(len(resources.limit)):
        labels.usage[new, r] = labels.usage[label, r] + resources.usage[arc, r]
        within &= labels.usage[new, r] <= resources.limit[r]
    return within


@hot_loop
def _settle(graph: Graph, arc_cost: Floats, resources: Resources, source: int, labels: Labels, latest: Ints) -> bool:
    """Settle every label from a source, whose own is number 0. False if the room for labels ran out.

    ``latest`` has, by node, the last label to settle there.
    """
    push(labels.heap_costs, labels.heap_items, 0, 0.0, 0, 0)
    size = count = 1
    while size:
        cost, hops, label = pop(labels.heap_costs, labels.heap_items, size)
        size -= 1
        node = graph.head[labels.arc[label]] if label else source
        if dominated(labels, label, latest[node]):
            continue
        labels.earlier[label], latest[node] = latest[node], label
        labels.cost[label], labels.hops[label] = cost, hops
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            if count == len(labels.arc):
                return False
            if (
                arc_cost[arc] < np.inf
                and extend(labels, label, arc, resources, count)
                and not dominated(labels, count, latest[graph.head[arc]])
            ):
                push(labels.heap_costs, labels.heap_items, size, cost + arc_cost[arc], hops + 1, count)
                size += 1
                count += 1
    return True


@hot_loop
def _select(labels: Labels, ceilings: Ints, last: Ints) -> None:
    """Replace each of some nodes' latest labels by the first there that keeps below its ceiling, or by -1."""
    for k in range(len(last)):
        label, last[k] = last[k], -1
        while label >= 0:
            if not labels.usage.shape[1] or labels.usage[label, -1] <= ceilings[k]:
                last[k] = label
            label = labels.earlier[label]


@hot_loop
def _trace(labels: Labels, last: Ints, paths: Paths) -> None:
    for k in range(len(last)):
        label = last[k]
        for place in range(paths.start[k + 1] - 1, paths.start[k] - 1, -1):
            paths.arcs[place] = labels.arc[label]
            label = labels.parent[label]
