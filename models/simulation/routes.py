"""The routes among which a policy chooses. They are listed once, and each is within the reach of its pair."""

import numpy as np

from wavecol.cg import Clock
from wavecol.instances import InputError
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.optical.widths import ANY_LENGTH
from wavecol.models.simulation.options import USUAL_ROUTES, Policy
from wavecol.pricing import Paths, Resources, Router
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import join, offsets, paths_of, positions
from wavecol.pricing.k_shortest import k_shortest_paths

MOST_CELLS = 50_000_000  # in any one array of a simulation

_PAIRS_AT_ONCE = 500  # between which Ctrl-C is heard


def candidate_routes(problem: RoutingProblem, policy: Policy, clock: Clock) -> tuple[Ints, Paths]:
    """Pair k has the routes ``first[k]:first[k + 1]``, in the order in which they are tried."""
    wanted = policy.routes or USUAL_ROUTES.get(policy.routing, 1)
    if policy.routing in ("k-shortest", "priced"):
        return _shortest_routes(problem, _arc_lengths(problem, policy), wanted, clock)
    listed = [_disjoint_routes(problem, pair, wanted) for pair in range(problem.pairs)]
    return offsets([len(each) for each in listed]), paths_of([route for each in listed for route in each])


def _arc_lengths(problem: RoutingProblem, policy: Policy) -> Floats:
    """Metres or hops. Of routes with equally many hops, the one of fewer metres comes first."""
    instance, metres = problem.instance, problem.network.metres.astype(np.float64)
    for index in np.unique(problem.network.link).tolist():
        if instance.km(link := instance.links[index]) is None:
            if policy.order == "km":
                raise InputError(f"order: links[{index}], {link.source} to {link.target}, has no km; give --order hops")
            return np.ones(len(metres))
    by_hops = policy.order == "hops" or (policy.order is None and policy.routing == "priced")
    return metres + float(metres.sum() + 1) * by_hops


def _within(problem: RoutingProblem, reach: int) -> Resources | None:
    return None if reach == ANY_LENGTH else Resources(problem.network.metres[:, None].copy(), np.array([reach]))


def _shortest_routes(problem: RoutingProblem, length: Floats, wanted: int, clock: Clock) -> tuple[Ints, Paths]:
    """Pairs that differ only in their size share one search."""
    keys = np.column_stack((problem.router.widths.reach[:, -1], problem.target, problem.source))
    distinct, search_of = np.unique(keys, axis=0, return_inverse=True)
    cuts = np.union1d(np.flatnonzero(np.diff(distinct[:, 0])) + 1, np.arange(0, len(distinct), _PAIRS_AT_ONCE))
    counts, parts, cells = [], [], 0.0
    for block in np.split(distinct, cuts[1:]):
        if clock.interrupted:
            raise KeyboardInterrupt
        limits = _within(problem, int(block[0, 0]))
        first, paths = k_shortest_paths(problem.network.graph, length, block[:, 2], block[:, 1], wanted, limits)
        counts.append(np.diff(first))
        parts.append(paths)
        if (cells := cells + len(paths.arcs) * len(keys) / len(distinct)) > MOST_CELLS:
            raise InputError(f"the routes would have over {MOST_CELLS:,} hops in all; give fewer --routes")
    count, search_of = np.concatenate(counts), search_of.ravel()
    return offsets(count[search_of]), join(parts).take(positions(offsets(count), search_of))


def _disjoint_routes(problem: RoutingProblem, pair: int, wanted: int) -> list[list[int]]:
    """The pair's shortest route, then the one of the fewest hops that shares no link with it, and so on."""
    network, routes = problem.network, [problem.shortest.path(pair).tolist()]
    if wanted == 1:
        return routes
    length, limits = np.ones(len(network.span)), _within(problem, int(problem.router.widths.reach[pair, -1]))
    while len(routes) < wanted:
        length[np.isin(network.link, network.link[routes[-1]])] = np.inf
        found = Router(network.graph, problem.source[[pair]], problem.target[[pair]], limits).route(length)
        if not len(found.arcs):
            break
        routes.append(found.arcs.tolist())
    return routes
