"""From the solver's arrays back to the user's nodes, links and demands."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecol.models.result import Lightpath, LinkPrice, Refusal
from wavecol.models.rwa.plan import Route

if TYPE_CHECKING:
    from wavecol.models.rwa.statement import Rwa, RwaRun
    from wavecol.pricing.compiler import Floats


def report(rwa: Rwa, run: RwaRun) -> dict[str, Any]:
    """The lightpaths and refusals of the best plan, in the order and direction of the demands."""
    ids = [node.id for node in rwa.instance.nodes]
    heads = [ids[node] for node in rwa.network.graph.head.tolist()]
    links = rwa.network.link.tolist()
    routes: defaultdict[int, list[Route]] = defaultdict(list)
    for route in run.plan.routes() if run.plan is not None else ():
        routes[route.pair].append(route)

    lightpaths, refused = [], []
    for demand in rwa.instance.demands:
        ends, pair = rwa.ends(demand.source, demand.target), rwa.pair_between(demand.source, demand.target)
        waiting = routes[pair]
        served = min(demand.count, len(waiting))
        step = 1 if ids[ends[0]] == demand.source else -1
        for _ in range(served):
            _, arcs, wavelengths = waiting.pop()
            nodes = (ids[ends[0]], *map(heads.__getitem__, arcs))
            hops = nodes[::step], tuple(wavelengths[::step]), tuple(map(links.__getitem__, arcs[::step]))
            lightpaths.append(Lightpath(demand.source, demand.target, *hops))
        if (left := int(demand.count - served)) and (run.plan is not None or pair < 0):
            refused.append(Refusal(demand.source, demand.target, left, "capacity" if pair >= 0 else "no route"))
    prices = None if run.certificate is None else _link_prices(rwa, run.certificate)
    return {"lightpaths": tuple(lightpaths), "refused": tuple(refused), "link_prices": prices}


def _link_prices(rwa: Rwa, prices: Floats) -> tuple[LinkPrice, ...]:
    network, nodes = rwa.network, rwa.instance.nodes
    _, arc_of = np.unique(network.span, return_index=True)
    return tuple(
        LinkPrice(int(network.link[arc]), nodes[network.graph.tail[arc]].id, nodes[network.graph.head[arc]].id, price)
        for arc, price in zip(arc_of, prices.tolist(), strict=True)
        if price > 0
    )
