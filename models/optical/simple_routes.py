"""Listing all the routes from a node."""

from collections.abc import Iterator
from itertools import chain, product
from operator import add, le

from wavecol.models.optical.network import Network

Usage = tuple[int, ...]  # of each limited resource
Segments = tuple[tuple[int, ...], ...]  # the arcs of each


def simple_routes(network: Network, source: int, most_hops: int | None = None) -> Iterator[tuple[int, Usage, Usage]]:
    """Every simple route from a node that is within the limits, as its last node, its arcs and its usage."""
    graph = network.graph
    head, leaving = graph.head.tolist(), graph.arcs_by_node()
    usage, limit = (part.tolist() for part in network.limits)
    stack: list[tuple[int, Usage, Usage, frozenset[int]]] = [(source, (), (0,) * len(limit), frozenset([source]))]
    while stack:
        node, arcs, used, seen = stack.pop()
        if arcs:
            yield node, arcs, used
        for arc in leaving[node] if len(arcs) != most_hops else ():
            more = tuple(map(add, used, usage[arc]))
            if head[arc] not in seen and all(map(le, more, limit)):
                stack.append((head[arc], (*arcs, arc), more, seen | {head[arc]}))


def segmented_routes(network: Network, source: int, converting: bool) -> Iterator[tuple[int, Segments]]:
    """Every route from a node that is within the limits, as its last node and the segments between its conversions.

    A route may meet a node again in a later segment, but not its source, its last node or a converter: cutting such a
    loop out would lose nothing. It has a new segment at as many converters as it may.
    """
    graph, converter = network.graph, (network.converter & converting).tolist()
    head, leaving, most = graph.head.tolist(), graph.arcs_by_node(), network.max_conversions
    stack: list[tuple[int, Segments, Usage, frozenset[int], frozenset[int]]]
    stack = [(source, (), (), frozenset([source]), frozenset())]
    while stack:
        node, done, arcs, seen, earlier = stack.pop()
        passed = sum(converter[each] for each in (seen | earlier) - {source, node})
        if arcs and node not in earlier and len(done) in (most, passed):
            yield node, (*done, arcs)
        onward = [(done, arcs, seen, earlier)] if not (arcs and converter[node] and most is None) else []
        if arcs and converter[node] and len(done) != most:
            closed = frozenset(each for each in seen if each == source or converter[each])
            onward.append(((*done, arcs), (), closed, earlier | seen))
        for (done, arcs, seen, earlier), arc in product(onward, leaving[node]):
            if head[arc] not in seen and network.allows([*chain(*done), *arcs, arc]):
                stack.append((head[arc], done, (*arcs, arc), seen | {head[arc]}, earlier))
