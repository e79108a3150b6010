"""Between the solver's arrays and a result's nodes, links and demands."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from wavecol.models.core.result import Lightpath, LinkPrice, Refusal
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.routing import RoutingProblem
from wavecol.pricing.compiler import Floats


def report_plan(problem: RoutingProblem, plan: Plan | None) -> dict[str, Any]:
    """The lightpaths and refusals of a plan, in the order and direction of the demands."""
    ids = [node.id for node in problem.instance.nodes]
    heads = [ids[node] for node in problem.network.graph.head.tolist()]
    links = problem.network.link.tolist()
    routes: defaultdict[int, list[Route]] = defaultdict(list)
    for route in plan.routes() if plan is not None else ():
        routes[route.pair].append(route)

    lightpaths, refused = [], []
    for demand in problem.instance.demands:
        ends, pair = problem.ends(demand.source, demand.target), problem.pair_between(demand.source, demand.target)
        waiting = routes[pair]
        served = min(demand.count, len(waiting))
        step = 1 if ids[ends[0]] == demand.source else -1
        for _ in range(served):
            _, arcs, wavelengths = waiting.pop()
            nodes = (ids[ends[0]], *map(heads.__getitem__, arcs))
            hops = nodes[::step], tuple(wavelengths[::step]), tuple(map(links.__getitem__, arcs[::step]))
            lightpaths.append(Lightpath(demand.source, demand.target, *hops))
        if (left := int(demand.count - served)) and (plan is not None or pair < 0):
            refused.append(Refusal(demand.source, demand.target, left, "capacity" if pair >= 0 else "no route"))
    return {"lightpaths": tuple(lightpaths), "refused": tuple(refused)}


def report_prices(problem: RoutingProblem, prices: Floats) -> tuple[LinkPrice, ...]:
    network, nodes = problem.network, problem.instance.nodes
    _, arc_of = np.unique(network.span, return_index=True)
    return tuple(
        LinkPrice(int(network.link[arc]), nodes[network.graph.tail[arc]].id, nodes[network.graph.head[arc]].id, price)
        for arc, price in zip(arc_of, prices.tolist(), strict=True)
        if price > 0
    )


def read_plan(problem: RoutingProblem, lightpaths: Sequence[Lightpath]) -> Plan:
    """A hop that names no link takes one with room, after the lightpaths that do name theirs."""
    span, fibres = problem.network.span.tolist(), problem.network.fibres.tolist()
    taken: Counter[tuple[int, int]] = Counter()
    routes = []
    for path in sorted(lightpaths, key=lambda path: path.links is None):
        step = 1 if problem.ends(path.source, path.target)[0] == problem.instance.node_index[path.source] else -1
        wavelengths, links, arcs = path.wavelengths[::step], (path.links or [None] * len(path.wavelengths))[::step], []
        for (u, v), link, w in zip(pairwise(path.nodes[::step]), links, wavelengths, strict=True):
            arcs.append(next(a for a in problem.arc_index.choices(u, v, link) if taken[span[a], w] < fibres[span[a]]))
            taken[span[arcs[-1]], w] += 1
        routes.append(Route(problem.pair_between(path.source, path.target), arcs, wavelengths))
    plan = plan_of(routes)
    return plan._replace(wavelengths=np.unique(plan.wavelengths, return_inverse=True)[1])


def read_prices(problem: RoutingProblem, listed: Sequence[LinkPrice], maximise: bool) -> Floats:
    """Prices that prove as much as the listed ones, at a size whose sums can neither overflow nor vanish.

    In max-RWA a request earns 1, so a higher price gains nothing. In min-RWA only their ratios matter.
    """
    prices = np.zeros(problem.network.spans)
    for entry in listed:
        prices[problem.network.span[problem.arc_index.choices(entry.source, entry.target, entry.link)]] = entry.price
    exponent = math.frexp(prices.max(initial=0))[1]
    if maximise:
        return np.minimum(prices, 1.0 if exponent > 30 else np.inf) * (exponent > -60)
    return prices if abs(exponent) < 30 else np.ldexp(prices, -exponent)
