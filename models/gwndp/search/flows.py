"""Loads, penalties and routes. Every change keeps the draft's sums true."""

import numpy as np

from wavecol.models.gwndp.search.state import (
    BUILT,
    EPOCH,
    HOT,
    OVERLOAD,
    PENALTY,
    TOLLS,
    TOUCHED,
    VISIT,
    Draft,
    Layer,
    Work,
)
from wavecol.pricing.compiler import inline
from wavecol.pricing.heap import pop, push


@inline
def price(layer: Layer, arc: int, units: int) -> float:
    return float(layer.cost[arc, min(units, layer.cost.shape[1] - 1)] + units * layer.unit_cost[arc])


@inline
def _packed(layer: Layer, work: Work, arc: int) -> int:
    """The volume up to the end of the last lightpath's load, after first-fit decreasing."""
    left, total, room = 0, 0, 0
    for kind in range(len(layer.sizes)):
        work.unpacked[kind] = work.held[arc, kind]
        left += work.held[arc, kind]
    while left:
        room, repeats = layer.capacity, left
        for kind in range(len(layer.sizes)):
            if work.unpacked[kind] and layer.sizes[kind] <= room:
                taken = min(work.unpacked[kind], room // layer.sizes[kind])
                room, repeats = room - taken * layer.sizes[kind], min(repeats, work.unpacked[kind] // taken)
        room = layer.capacity
        for kind in range(len(layer.sizes)):
            taken = min(work.unpacked[kind], room // layer.sizes[kind])
            work.unpacked[kind] -= repeats * taken
            room, left = room - taken * layer.sizes[kind], left - repeats * taken
        total += repeats * layer.capacity
    return total - room


@inline
def _set(layer: Layer, draft: Draft, work: Work, arc: int, load: int, units: int) -> None:
    old, new = work.load[arc] - draft.units[arc] * layer.unit, load - units * layer.unit
    draft.sums[OVERLOAD] += max(0, new) - max(0, old)
    work.load[arc], draft.units[arc] = load, units
    if new > 0 >= old:
        work.hot[work.counts[HOT]], work.hot_place[arc] = arc, work.counts[HOT]
        work.counts[HOT] += 1
    elif old > 0 >= new:
        work.counts[HOT] -= 1
        last = work.hot[work.counts[HOT]]
        work.hot[work.hot_place[arc]], work.hot_place[last] = last, work.hot_place[arc]


@inline
def add_units(layer: Layer, draft: Draft, work: Work, arc: int, step: int) -> None:
    tail, old = layer.graph.tail[arc], draft.units[arc]
    _set(layer, draft, work, arc, work.load[arc], old + step)
    draft.sums[BUILT] += price(layer, arc, old + step) - price(layer, arc, old)
    work.out_units[tail] += step
    work.in_units[layer.graph.head[arc]] += step
    if not old:
        work.built[tail, work.degree[tail]] = arc
        work.degree[tail] += 1
    elif not old + step:
        work.degree[tail] -= 1
        for index in range(work.degree[tail]):
            if work.built[tail, index] == arc:
                work.built[tail, index] = work.built[tail, work.degree[tail]]


@inline
def _count(layer: Layer, draft: Draft, work: Work, arc: int, kind: int, step: int) -> None:
    work.held[arc, kind] += step
    work.members[arc] += step
    draft.sums[TOLLS] += step * layer.sizes[kind] * layer.toll[arc]
    load = work.load[arc] + step * layer.sizes[kind] if layer.nested else _packed(layer, work, arc)
    _set(layer, draft, work, arc, load, draft.units[arc])


@inline
def lay(layer: Layer, draft: Draft, work: Work, connection: int) -> None:
    """Put a connection on the route that the draft has for it."""
    for hop in range(draft.hops[connection]):
        arc, slot = draft.route[connection, hop], connection * draft.route.shape[1] + hop
        work.after[slot], work.before[slot] = work.first[arc], -1
        if work.first[arc] >= 0:
            work.before[work.first[arc]] = slot
        work.first[arc] = slot
        _count(layer, draft, work, arc, layer.kind[connection], 1)


@inline
def lift(layer: Layer, draft: Draft, work: Work, connection: int) -> None:
    """Take a connection off its route, which the journal keeps if this move has not touched it yet."""
    if work.stamp[connection] != work.counts[EPOCH]:
        work.stamp[connection], work.old_hops[connection] = work.counts[EPOCH], draft.hops[connection]
        work.touched[work.counts[TOUCHED]] = connection
        work.counts[TOUCHED] += 1
        for hop in range(draft.hops[connection]):
            work.old_route[connection, hop] = draft.route[connection, hop]
    for hop in range(draft.hops[connection]):
        arc, slot = draft.route[connection, hop], connection * draft.route.shape[1] + hop
        if work.before[slot] >= 0:
            work.after[work.before[slot]] = work.after[slot]
        else:
            work.first[arc] = work.after[slot]
        if work.after[slot] >= 0:
            work.before[work.after[slot]] = work.before[slot]
        _count(layer, draft, work, arc, layer.kind[connection], -1)
    draft.hops[connection] = 0


@inline
def route(layer: Layer, draft: Draft, work: Work, connection: int) -> bool:
    """Lay a lifted connection on the route of the least tolls and penalties, by A*. False if there is none."""
    source, target, size = layer.source[connection], layer.target[connection], layer.sizes[layer.kind[connection]]
    work.counts[VISIT] += 2
    seen = work.counts[VISIT]  # a node's mark is this once it is reached, and one more once it is settled
    work.distance[source], work.visited[source], work.distance[target] = 0.0, seen, np.inf
    node, queued = source, 0
    while node != target:
        work.visited[node] = seen + 1
        for index in range(work.degree[node]):
            arc = work.built[node, index]
            head, excess = layer.graph.head[arc], work.load[arc] - draft.units[arc] * layer.unit
            further = (
                work.distance[node] + size * layer.toll[arc] + work.heat[PENALTY] * min(size, max(0, excess + size))
            )
            guess = further + size * layer.ahead[target, head]
            shorter = work.visited[head] < seen or (work.visited[head] == seen and further < work.distance[head])
            if shorter and guess < work.distance[target]:
                work.distance[head], work.entry[head], work.visited[head] = further, arc, seen
                push(work.heap_costs, work.heap_items, queued, guess, 0, head)
                queued += 1
        while work.visited[node] > seen:
            if not queued:
                return False
            node = pop(work.heap_costs, work.heap_items, queued)[2]
            queued -= 1
    hops = 0
    while node != source:
        node, hops = layer.graph.tail[work.entry[node]], hops + 1
    node, draft.hops[connection] = target, hops
    for hop in range(hops - 1, -1, -1):
        draft.route[connection, hop] = work.entry[node]
        node = layer.graph.tail[work.entry[node]]
    lay(layer, draft, work, connection)
    return True
