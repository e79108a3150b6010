"""Between the solver's arrays and a result's nodes, links and demands."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat
from typing import Any, NamedTuple

import numpy as np

from wavecol.instances import Backup, Demand, InputError
from wavecol.instances.in_service import highest_wavelength
from wavecol.models.core.result import Lightpath, LinkPrice, NodePrice, Refusal, Result
from wavecol.models.optical.network import metres
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.routing import SHARED, RoutingProblem
from wavecol.models.optical.widths import ANY_LENGTH, mode_for
from wavecol.pricing import Router
from wavecol.pricing.compiler import Floats


class Certificate(NamedTuple):
    """The prices of a flow bound, by span and by node. ``bound`` is None until they have been evaluated."""

    links: Floats
    nodes: Floats
    failure: int | None = None
    bound: float | None = None


def report_plan(problem: RoutingProblem, plan: Plan | None) -> dict[str, Any]:
    """The lightpaths in service; then a plan's, and its refusals, in the order and direction of the demands."""
    ids = [node.id for node in problem.instance.nodes]
    heads = [ids[node] for node in problem.network.graph.head.tolist()]
    links = problem.network.link.tolist()
    routes: defaultdict[int, list[tuple[Route, Route | None]]] = defaultdict(list)
    if plan is not None:
        for route, backup in zip(plan.routes(), plan.backups.routes() if plan.backups else repeat(None), strict=False):
            routes[route.pair].append((route, backup))

    def hops(route: Route, first: str, step: int) -> tuple[tuple[str, ...], tuple[int, ...], tuple[int, ...]]:
        nodes = (first, *map(heads.__getitem__, route.arcs))
        return nodes[::step], tuple(route.wavelengths[::step]), tuple(map(links.__getitem__, route.arcs[::step]))

    def length(route: Route) -> float:
        return float(problem.lengths[problem.network.span[list(route.arcs)]].sum())

    def block(route: Route, demand: Demand) -> dict[str, Any]:
        if (grid := problem.instance.spectrum) is None:
            return {}
        distance = int(problem.network.metres[list(route.arcs)].sum())
        tiers, mode = problem.sizes[problem.size[route.pair]].tiers, mode_for(demand, grid, distance)
        return {"slots": next(tier.slots for tier in tiers if distance <= tier.reach), "mode": mode and mode.name}

    lightpaths, refused = list(problem.instance.in_service), []
    for index, demand in enumerate(problem.instance.demands):
        ends, kind = (demand.source, demand.target), problem.rules.protection_of(demand)
        pair = problem.pair_by_key.get(key := problem.key(demand), -1)
        first, waiting = ids[key[0]], routes[pair]
        served, step = min(demand.count, len(waiting)), 1 if first == demand.source else -1
        for _ in range(served):
            route, backup = waiting.pop()
            if kind == "dedicated" and backup is not None and length(backup) < length(route):
                route, backup = backup, route  # both hold their channels, so the shorter may as well work
            more = {**block(route, demand), "gbps": demand.gbps} if problem.flexible else {}
            if backup is not None and backup.arcs:
                more |= {"protection": kind, "backup": Backup(*hops(backup, first, step), **block(backup, demand))}
            nodes, wavelengths, used = hops(route, first, step)
            lightpaths.append(Lightpath(*ends, nodes, wavelengths, used, index, **more))
        left, named = int(demand.count - served), index if problem.flexible else None
        if left and key in problem.obstacles:
            refused.append(Refusal(*ends, left, "no backup", cause=problem.obstacles[key], demand=named))
        elif left and pair < 0:
            refused.append(Refusal(*ends, left, "no route", cause=_out_of_reach(problem, demand), demand=named))
        elif left and plan is not None:
            refused.append(Refusal(*ends, left, "capacity", demand=named))
    return {"lightpaths": tuple(lightpaths), "refused": tuple(refused)}


def _out_of_reach(problem: RoutingProblem, demand: Demand) -> str | None:
    """Words for requests whose every route is too long for their modes, or for their own reach."""
    network, (source, target, _, size) = problem.network, problem.key(demand)
    if (reach := problem.sizes[size].tiers[-1].reach) == ANY_LENGTH:
        return None
    length = Router(network.graph, [source], [target], network.resources).route(network.metres).cost[0]
    if length == math.inf:
        return None
    limit = "its reach is" if demand.reach is not None and metres(demand.reach) == reach else "no mode reaches beyond"
    return f"its shortest route is {length / 1000:,.10g} km long, and {limit} {reach / 1000:,.10g} km"


def report_certificate(problem: RoutingProblem, certificate: Certificate) -> dict[str, Any]:
    by_node = zip(problem.instance.node_index, certificate.nodes.tolist(), strict=True)
    return {
        "link_prices": report_prices(problem, certificate.links),
        "node_prices": tuple(NodePrice(node, price) for node, price in by_node if price > 0) or None,
        "priced_failure": None if certificate.failure is None else problem.failures.named(certificate.failure),
    }


def report_prices(problem: RoutingProblem, prices: Floats) -> tuple[LinkPrice, ...]:
    network, nodes = problem.network, problem.instance.nodes
    _, arc_of = np.unique(network.span, return_index=True)
    return tuple(
        LinkPrice(int(network.link[arc]), nodes[network.graph.tail[arc]].id, nodes[network.graph.head[arc]].id, price)
        for arc, price in zip(arc_of, prices.tolist(), strict=True)
        if price > 0
    )


def read_plan(problem: RoutingProblem, lightpaths: Sequence[Lightpath]) -> Plan:
    """The new lightpaths. A hop that names no link takes one with room, after those that do name theirs."""
    span, fibres = problem.network.span.tolist(), problem.network.fibres.tolist()
    new = sorted((path for path in lightpaths if not path.existing), key=lambda path: path.links is None)
    free = problem.spectrum.free(1 + max(map(highest_wavelength, new), default=0)) if problem.spectrum.live else None
    taken: Counter[tuple[int, int]] = Counter()

    def has_room(e: int, w: int) -> bool:
        return bool(taken[e, w] < (fibres[e] if free is None else free[e, w]))

    def read(pair: int, path: Lightpath | Backup, step: int) -> Route:
        wavelengths, links, arcs = path.wavelengths[::step], (path.links or [None] * len(path.wavelengths))[::step], []
        for (u, v), link, w in zip(pairwise(path.nodes[::step]), links, wavelengths, strict=True):
            choices = problem.arc_index.choices(u, v, link)
            block = range(w, w + (path.slots or 1))
            arcs.append(next((arc for arc in choices if all(has_room(span[arc], x) for x in block)), choices[0]))
            taken.update((span[arcs[-1]], x) for x in block)
        return Route(pair, arcs, wavelengths)

    routes, backups = [], []
    for path, pair in zip(new, _pairs(problem, new), strict=True):
        step = 1 if problem.source[pair] == problem.instance.node_index[path.source] else -1
        routes.append(read(pair, path, step))
        backups.append(read(pair, path.backup, step) if path.backup else Route(pair, [], []))
    return plan_of(routes, backups if problem.protected else None)


def _pairs(problem: RoutingProblem, lightpaths: Sequence[Lightpath]) -> Iterator[int]:
    if problem.flexible:
        yield from (problem.pair_of(problem.instance.demands[path.demand or 0]) for path in lightpaths)
        return
    left = problem.count.tolist()
    for path in lightpaths:
        kinds = ["none"] if path.backup is None else [path.protection or _kind(problem, path), "shared", "dedicated"]
        choices = (problem.pair_between(path.source, path.target, kind) for kind in kinds)
        left[pair := next(k for k in choices if k >= 0 and left[k])] -= 1
        yield pair


def _kind(problem: RoutingProblem, path: Lightpath) -> str:
    """Of a backup that states none: the one that its ends ask for."""
    kinds = [kind for kind in ("shared", "dedicated") if problem.pair_between(path.source, path.target, kind) >= 0]
    if len(kinds) > 1:
        ends = f"{path.source} to {path.target}"
        raise InputError(f"start: {ends} has both kinds of protection, so its lightpaths must say which they have")
    return kinds[0]


def read_certificate(problem: RoutingProblem, result: Result, maximise: bool) -> Certificate:
    """Prices that prove as much as the result's, at a size whose sums can neither overflow nor vanish.

    When maximising, a price above what a request earns gains nothing. Otherwise only their ratios matter.
    """
    spans, index = problem.network.spans, problem.instance.node_index
    prices = np.zeros(spans + len(index))
    for entry in result.link_prices or ():
        prices[problem.network.span[problem.arc_index.choices(entry.source, entry.target, entry.link)]] = entry.price
    for each in result.node_prices or ():
        if each.node in index and 0 <= each.price < math.inf:
            prices[spans + index[each.node]] = each.price
    exponent = math.frexp(prices.max(initial=0))[1]
    if maximise:
        prices = np.minimum(prices, problem.value.max(initial=1) if exponent > 30 else np.inf) * (exponent > -60)
    elif abs(exponent) >= 30:
        prices = np.ldexp(prices, -exponent)
    shared = result.priced_failure is not None and (problem.protection == SHARED).any()
    failure = problem.failures.number(result.priced_failure) if result.priced_failure and shared else None
    return Certificate(prices[:spans], prices[spans:], failure)
