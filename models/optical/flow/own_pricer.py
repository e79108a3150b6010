"""A user's pricer, which speaks of networkx graphs and node ids, as the first stage of pricing."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from wavecol.cg import Column, Priced, Pricer, Prices
from wavecol.instances import InputError, to_networkx
from wavecol.models.core.run import RoutePricer
from wavecol.models.optical.flow.path_master import PathMaster
from wavecol.models.optical.statement import LightpathProblem


def as_stage(problem: LightpathProblem, model: PathMaster, own: RoutePricer) -> Pricer:
    """The stage is never exact: wavecol's own pricer comes after it, and proves the bound."""
    if problem.protected or problem.spectrum.live:
        raise InputError("a pricer of your own makes single routes on an empty network; leave it out here")
    network, ids = problem.network, [node.id for node in problem.instance.nodes]
    edges = [(ids[u], ids[v], k) for u, v, k in zip(*network.graph[:2], network.link.tolist(), strict=True)]
    graph = to_networkx(problem.instance)
    graph.remove_edges_from(set(graph.edges) - set(edges))  # one-way links, under symmetric traffic
    arc_of = {edge: arc for arc, edge in enumerate(edges)}
    pair_of = {(ids[u], ids[v]): k for k, (u, v) in enumerate(zip(problem.source, problem.target, strict=True))}

    def columns(route: Sequence[str]) -> list[Column]:
        """Between two nodes it takes the cheapest link. A route beyond the limits is passed over."""
        simple = len(set(route)) == len(route) > 1 and all(graph.has_edge(*hop) for hop in pairwise(route))
        if not simple or (route[0], route[-1]) not in pair_of:
            raise InputError(f"the pricer returned {list(route)}, which is no simple route for one of the pairs")
        arcs = [
            arc_of[u, v, min(graph[u][v].items(), key=lambda link: link[1]["price"])[0]] for u, v in pairwise(route)
        ]
        return [model.column(pair_of[route[0], route[-1]], arcs)] if network.allows(arcs) else []

    def stage(prices: Prices) -> Priced:
        link_prices, pair_prices = np.split(np.abs(prices.rows), [network.spans])
        for edge, price in zip(edges, link_prices[network.span].tolist(), strict=True):
            graph.edges[edge]["price"] = price
        worth = dict(zip(pair_of, (1 - pair_prices).tolist(), strict=True))
        return Priced([column for route in own(graph, worth) for column in columns(route)])

    return stage
