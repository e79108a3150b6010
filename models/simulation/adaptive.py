"""Adaptive routing: the cheapest route that is idle now, at 1 for each hop and a cost for each conversion.

It is Dijkstra's algorithm on (node, wavelength), in which a label carries all the wavelengths that share its cost.
"""

from wavecol.models.simulation.bits import BITS
from wavecol.models.simulation.state import Labels, State
from wavecol.models.simulation.tables import Tables
from wavecol.pricing.compiler import inline
from wavecol.pricing.heap import pop, push

_CONVERSION = -1  # in place of a label's arc


@inline
def _settle(labels: Labels, label: int) -> tuple[bool, bool]:
    """Keep the wavelengths that are new at a label's node. Are there any, and is it the first label there?"""
    node, new, old = labels.node[label], 0, 0
    for word in range(labels.mask.shape[1]):
        labels.mask[label, word] &= ~labels.settled[node, word]
        new, old = new | labels.mask[label, word], old | labels.settled[node, word]
        labels.settled[node, word] |= labels.mask[label, word]
    return new != 0, old == 0


@inline
def _start(labels: Labels, label: int, node: int, parent: int) -> None:
    labels.node[label], labels.arc[label], labels.parent[label] = node, _CONVERSION, parent
    for word in range(labels.mask.shape[1]):
        labels.mask[label, word] = (1 << BITS) - 1


@inline
def _write(tables: Tables, state: State, row: int, last: int) -> None:
    labels, hops, label = state.labels, 0, last
    while label:
        hops, label = hops + (labels.arc[label] != _CONVERSION), labels.parent[label]
    state.hops[row], state.width[row], label = hops, 1, last
    while label:
        if labels.arc[label] == _CONVERSION:
            state.converts[hops] = True
        else:
            hops -= 1
            state.arcs[row, hops], state.converts[hops] = labels.arc[label], False
            state.spans[hops] = tables.span[labels.arc[label]]
        label = labels.parent[label]


@inline
def find_route(tables: Tables, state: State, pair: int, row: int) -> bool:
    """Write the route into a connection's row, with the places where it converts."""
    labels, graph, source, target = state.labels, tables.graph, tables.source[pair], tables.target[pair]
    for node in range(len(labels.settled)):
        for word in range(labels.settled.shape[1]):
            labels.settled[node, word] = 0
    _start(labels, 0, source, 0)
    push(labels.heap_costs, labels.heap_items, 0, 0.0, 0, 0)
    queued = count = 1
    while queued:
        cost, conversions, label = pop(labels.heap_costs, labels.heap_items, queued)
        queued, node = queued - 1, labels.node[label]
        new, first = _settle(labels, label)
        if new and node == target:
            _write(tables, state, row, label)
            return True
        if new and first and label and tables.converter[node]:
            _start(labels, count, node, label)
            push(labels.heap_costs, labels.heap_items, queued, cost + tables.conversion_cost, conversions + 1, count)
            queued, count = queued + 1, count + 1
        for index in range(graph.first[node], graph.first[node + 1] if new else 0):
            arc, any_free = graph.leaving[index], 0
            span, head = tables.span[arc], graph.head[arc]
            for word in range(labels.mask.shape[1]):
                usable = state.free[span, word] & tables.allowed[tables.holder[pair], span, word]
                labels.mask[count, word] = labels.mask[label, word] & usable & ~labels.settled[head, word]
                any_free |= labels.mask[count, word]
            if any_free and not (node == source and head == target and state.idle[span] < tables.threshold):
                labels.node[count], labels.arc[count], labels.parent[count] = head, arc, label
                push(labels.heap_costs, labels.heap_items, queued, cost + 1, conversions, count)
                queued, count = queued + 1, count + 1
    return False
