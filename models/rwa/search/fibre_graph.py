"""The network as the search sees it: an arc for each fibre, and lengths that follow the link prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.models.rwa.search.tuning import UNIT
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing import Graph, Paths, Resources, make_graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.graph import offsets, positions

_LONGEST = 100  # links of average length; it keeps a route's cost within a label


class FibreGraph(NamedTuple):
    """What stays fixed during a search. Here an arc is one fibre of one of the network's arcs.

    Attributes:
        forward, backward: The arcs that leave and that enter each node.
        original: By arc, the network's arc. Those of network arc a start at ``copies[a]``.
        fibre: By arc, its row of cells. Under symmetric traffic two opposite arcs share one.
        hop: By arc, its cost, shifted like a label.
        distance: ``distance[0, u, v]`` is the least cost from u to v, and ``[1, u, v]`` that from v to u.
        fallback: By pair, a route of the network's arcs that is known to be within the limits.
    """

    forward: Graph
    backward: Graph
    original: Ints
    copies: Ints
    fibre: Ints
    hop: Ints
    distance: NDArray[np.float32]
    converter: NDArray[np.bool_]
    max_conversions: int
    resources: Resources
    source: Ints
    target: Ints
    fallback: Paths


def useful_fibres(rwa: Rwa) -> Ints:
    """By span, the fibres that may be used. No span has a use for more fibres than there are requests."""
    return np.minimum(rwa.network.fibres, rwa.requests)


def build_fibre_graph(rwa: Rwa, lengths: Floats) -> FibreGraph:
    """The graph for a positive length of each span, with 1 as the average."""
    network, graph = rwa.network, rwa.network.graph
    cost = np.round(UNIT * np.minimum(lengths, _LONGEST))
    distance = shortest_trees(graph, cost[network.span], np.arange(graph.nodes)).cost.astype(np.float32)

    fibres = useful_fibres(rwa)
    original = np.repeat(np.arange(len(network.span)), fibres[network.span])
    forward = make_graph(graph.nodes, graph.tail[original], graph.head[original])
    usage, limit = network.limits
    return FibreGraph(
        forward=forward,
        backward=forward.reversed(),
        original=original,
        copies=offsets(fibres[network.span]),
        fibre=positions(offsets(fibres), network.span),
        hop=cost[network.span[original]].astype(np.int64) << TAG_BITS,
        distance=np.ascontiguousarray(np.stack((distance, distance.T))),
        converter=network.converter,
        max_conversions=2**30 if network.max_conversions is None else int(network.max_conversions),
        resources=Resources(np.ascontiguousarray(usage[original]), limit),
        source=rwa.source,
        target=rwa.target,
        fallback=rwa.route(cost),
    )
