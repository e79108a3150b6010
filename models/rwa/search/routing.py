"""The cheapest way to place one request, on any wavelength, counting the cost of evicting those in its way."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.candidate_arcs import CandidateArcs
from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.occupancy import Occupancy
from wavecol.models.rwa.search.simd import BLOCK, TAG, TAG_BITS, UNREACHED, extend, relax
from wavecol.models.rwa.search.tuning import UNIT
from wavecol.pricing.compiler import Ints, inline

CONVERSION = UNIT // 8 << TAG_BITS


class Labels(NamedTuple):
    """Scratch space for one request at a time.

    Attributes:
        table: By node and wavelength, the best label. A node's row counts only if it is ``reached``.
        queue, queued: A ring of the nodes whose labels fell, and whether each node is in it.
        hop: By arc, its cost for this attempt; ``conversion[0]`` is that of a conversion.
        route: The steps of the route that was found, from the target back.
    """

    table: NDArray[np.int32]
    reached: NDArray[np.bool_]
    queue: Ints
    queued: NDArray[np.bool_]
    hop: Ints
    conversion: Ints
    route: Ints


def blank_labels(fibre_graph: FibreGraph, occupancy: Occupancy) -> Labels:
    nodes, padded = fibre_graph.forward.nodes, occupancy.eviction_cost.shape[1]
    reached, queued = np.zeros((2, nodes), dtype=np.bool_)
    table = np.zeros((nodes, padded), dtype=np.int32)
    queue, route = np.zeros(nodes, dtype=np.int64), np.zeros(table.size, dtype=np.int64)
    return Labels(table, reached, queue, queued, fibre_graph.hop.copy(), np.full(1, CONVERSION), route)


@inline
def begin(labels: Labels, source: int, width: int, barred: int) -> None:
    """Start at the source, on each of the first ``width`` wavelengths but one."""
    for node in range(len(labels.reached)):
        labels.reached[node] = False
    labels.reached[source] = True
    for w in range(-(-width // BLOCK) * BLOCK):
        labels.table[source, w] = 0 if w < width and w != barred else UNREACHED


@inline
def least(labels: Labels, node: int, width: int) -> int:
    best = UNREACHED
    if labels.reached[node]:
        for w in range(width):
            best = min(best, labels.table[node, w])
    return best


@inline
def _convert(labels: Labels, node: int, width: int) -> None:
    converted = (least(labels, node, width) & ~TAG) + labels.conversion[0]
    for w in range(width):
        labels.table[node, w] = min(labels.table[node, w], converted)


@inline
def cross(fibre_graph: FibreGraph, occupancy: Occupancy, labels: Labels, arc: int, width: int, ceiling: int) -> bool:
    """Relax an arc whose tail is reached. Did a label at its head fall, to below the ceiling?"""
    head = fibre_graph.forward.head[arc]
    rows = fibre_graph.forward.tail[arc], head, fibre_graph.fibre[arc]
    fresh, labels.reached[head] = not labels.reached[head], True
    fell: bool = relax(labels.table, occupancy.eviction_cost, rows, labels.hop[arc], ceiling, -(-width // BLOCK), fresh)
    return fell


@inline
def sweep(
    fibre_graph: FibreGraph, occupancy: Occupancy, labels: Labels, candidates: CandidateArcs, pair: int, width: int
) -> None:
    """Label the pair's candidate arcs."""
    previous = fibre_graph.source[pair]
    for index in range(candidates.start[pair], candidates.end[pair]):
        arc = candidates.arcs[index]
        tail = fibre_graph.forward.tail[arc]
        if labels.reached[tail]:
            if tail != previous and fibre_graph.converter[tail]:
                _convert(labels, tail, width)
            previous = tail
            cross(fibre_graph, occupancy, labels, arc, width, 0)


@inline
def explore(fibre_graph: FibreGraph, occupancy: Occupancy, labels: Labels, pair: int, width: int) -> None:
    """Go on from the labels so far over the whole network, wherever a cheaper route may still lie."""
    graph, target = fibre_graph.forward, fibre_graph.target[pair]
    front = size = 0
    for node in range(len(labels.queue)):
        labels.queued[node] = labels.reached[node]
        labels.queue[size] = node
        size += labels.reached[node] and node != target
    best = least(labels, target, width)
    while size:
        node = labels.queue[front]
        front, size, labels.queued[node] = (front + 1) % len(labels.queue), size - 1, False
        if fibre_graph.converter[node] and node != fibre_graph.source[pair]:
            _convert(labels, node, width)
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            head = graph.head[arc]
            ceiling = best - fibre_graph.distance[1, target, head] * (1 << TAG_BITS)
            if ceiling <= 0 or head == fibre_graph.source[pair]:
                continue
            if not cross(fibre_graph, occupancy, labels, arc, width, int(ceiling)):
                continue
            if head == target:
                best = least(labels, target, width)
            elif not labels.queued[head]:
                labels.queue[(front + size) % len(labels.queue)], labels.queued[head] = head, True
                size += 1


@inline
def cheapest_wavelength(labels: Labels, node: int, width: int, offset: int) -> int:
    """Of the wavelengths that reach a node at least cost, the first from ``offset`` on, going round."""
    limit, w = least(labels, node, width) | TAG, offset
    while labels.table[node, w] > limit:
        w = w + 1 if w + 1 < width else 0
    return w


@inline
def trace(fibre_graph: FibreGraph, occupancy: Occupancy, labels: Labels, pair: int, width: int, offset: int) -> int:
    """Walk back from the target along the cheapest labels, into ``labels.route``, and count the steps.

    Labels only fall, and each step goes to a strictly cheaper one. So the walk ends at the source, and meets no
    node twice on one wavelength. There are no steps if the target was not reached.
    """
    graph, node = fibre_graph.backward, fibre_graph.target[pair]
    if least(labels, node, width) >= UNREACHED:
        return 0
    w, steps = cheapest_wavelength(labels, node, width, offset), 0
    while node != fibre_graph.source[pair]:
        here = labels.table[node, w] & ~TAG
        best, entering = 2 * UNREACHED, -1
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            tail = graph.head[arc]
            if labels.reached[tail] and labels.table[tail, w] < here:
                label = extend(
                    labels.table[tail, w], occupancy.eviction_cost[fibre_graph.fibre[arc], w], labels.hop[arc]
                )
                if label < best:
                    best, entering = label, arc
        if fibre_graph.converter[node] and best & ~TAG > here and least(labels, node, width) < here:
            w = cheapest_wavelength(labels, node, width, offset)
        else:
            labels.route[steps] = entering << 32 | w
            steps += 1
            node = graph.head[entering]
    return steps
