"""Listing simple routes."""

from collections.abc import Iterator
from operator import add, le

from wavecol.models.optical.network import Network

Usage = tuple[int, ...]  # of each limited resource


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
