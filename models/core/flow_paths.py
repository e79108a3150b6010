"""From whole flows to routes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import networkx as nx

from wavecol.pricing import Graph


def decompose(graph: Graph, flow: Mapping[int, int], source: int, targets: Iterable[int]) -> Iterator[list[int]]:
    """A simple route to each target in turn, out of a flow by arc that brings a unit to each. Loops stay behind."""
    support: Any = nx.MultiDiGraph()
    left = {arc: units for arc, units in flow.items() if units}
    support.add_edges_from((int(graph.tail[arc]), int(graph.head[arc]), arc) for arc in left)
    for target in targets:
        hops = list(nx.utils.pairwise(nx.shortest_path(support, source, target)))
        route = [next(iter(support[u][v])) for u, v in hops]
        for arc, (u, v) in zip(route, hops, strict=True):
            left[arc] -= 1
            if not left[arc]:
                support.remove_edge(u, v, arc)
        yield route


def routes_within(graph: Graph, room: Mapping[int, int], source: int, target: int, count: int) -> Iterator[list[int]]:
    """Whole routes within the whole capacities of arcs, which a fractional flow of that size is known to fit."""
    network: nx.DiGraph[int] = nx.DiGraph()
    for arc, units in room.items():  # a node in the middle of each arc keeps parallel ones apart
        network.add_edge(int(graph.tail[arc]), ~arc, capacity=units)
        network.add_edge(~arc, int(graph.head[arc]))
    flow = nx.maximum_flow(network, source, target)[1]
    return decompose(graph, {arc: flow[int(graph.tail[arc])][~arc] for arc in room}, source, [target] * count)
