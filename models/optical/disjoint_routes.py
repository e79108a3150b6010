"""The cheapest working route and backup that no failure hits together.

Suurballe's algorithm finds them if the failures are links and nodes. With risks, or limits on a route, the problem is
NP-hard. Suurballe's cost is then a lower bound, and where its routes are not valid a small tree makes it exact: if a
failure hits both routes, it is forbidden to one of them in one branch, and to the other in the other.
"""

import heapq
import math
from collections.abc import Iterable
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from wavecol.models.optical.failures import Failures
from wavecol.models.optical.network import Network
from wavecol.pricing import Paths, Router
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import paths_of
from wavecol.pricing.suurballe import DisjointRouter

Arcs = tuple[int, ...]


class RoutePairs(NamedTuple):
    """By pair of nodes, two routes and a ``least`` cost, which no two valid routes are below."""

    least: Floats
    working: Paths
    backup: Paths


class DisjointRoutes:
    """For a fixed list of node pairs, under costs that change."""

    def __init__(self, network: Network, failures: Failures, source: Ints, target: Ints) -> None:
        self._network, self._failures, self._source = network, failures, source
        self._suurballe = DisjointRouter(network.graph, source, target, failures.of_nodes)
        self._router = cache(lambda k: Router(network.graph, source[[k]], target[[k]], network.resources))
        self._closed = cache(lambda failure: failures.closed([failure]))

    def cheapest(self, arc_cost: Floats, effort: float, known: RoutePairs | None = None) -> RoutePairs:
        """Valid routes, the working one being the cheaper, with ``effort`` nodes of a tree for each pair.

        Where that finds none the routes are the ``known`` ones, or else empty.
        """
        both = self._suurballe.route(arc_cost)
        first = 2 * np.arange(len(self._source))
        cheaper = first + (both.cost[1::2] < both.cost[::2])
        found = RoutePairs(both.cost[::2] + both.cost[1::2], both.take(cheaper), both.take(cheaper ^ 1))
        if self._network.resources is None and not self._failures.has_risks:
            return found
        routes = [
            (tuple(found.working.path(k).tolist()), tuple(found.backup.path(k).tolist())) for k in range(len(first))
        ]
        for k, (working, backup) in enumerate(routes):
            if working and not self.valid(working, backup):
                fallback = [tuple(each.path(k).tolist()) for each in known[1:]] if known else [(), ()]
                least, routes[k] = self._branch(k, arc_cost, effort, (fallback[0], fallback[1]))
                found.least[k] = max(found.least[k], least)
        return RoutePairs(found.least, *(_priced([each[part] for each in routes], arc_cost) for part in (0, 1)))

    def valid(self, working: Arcs, backup: Arcs) -> bool:
        within = self._network.allows(working) and self._network.allows(backup)
        return within and self._failures.hitting(working).isdisjoint(self._failures.hitting(backup))

    def avoiding(self, k: int, arc_cost: Floats, failures: Iterable[int]) -> tuple[float, Arcs]:
        """A pair's cheapest route that none of some failures hits; at infinite cost, there is none."""
        cost = arc_cost.copy()
        for failure in failures:
            cost[self._closed(failure)] = np.inf
        paths = self._router(k).route(cost)
        return float(paths.cost[0]), tuple(paths.arcs.tolist())

    def obstacle(self, k: int) -> str:
        """What keeps a pair that has a route from having two."""
        hops, limited = np.ones(len(self._network.span)), self._network.resources is not None
        routes = "every route within the limits" if limited else "every route"
        for failure in sorted(self._failures.hitting(self.avoiding(k, hops, ())[1])):
            if not self.avoiding(k, hops, [failure])[1]:
                bridge = ", which is a bridge" * (self._failures.named(failure).link is not None and not limited)
                return f"{routes} depends on {self._failures.in_words(failure)}{bridge}"
        met: dict[int, None] = {}
        self._branch(k, hops, math.inf, ((), ()), met)
        named = ", ".join(map(self._failures.in_words, list(met)[:5]))
        return f"any two routes{' within the limits' * limited} share a failure, such as {named}"

    def _branch(
        self, k: int, arc_cost: Floats, effort: float, best: tuple[Arcs, Arcs], met: dict[int, None] | None = None
    ) -> tuple[float, tuple[Arcs, Arcs]]:
        """A bound, and the best valid routes found. A node is the failures that each route must avoid."""
        route = cache(lambda failures: self.avoiding(k, arc_cost, failures))
        upper = float(arc_cost[[*best[0], *best[1]]].sum()) if best[0] else math.inf
        none: frozenset[int] = frozenset()
        order, seen, nodes = count(1), set(), 0
        frontier = [(2 * route(none)[0], 0, none, none)]
        while frontier and frontier[0][0] < upper and nodes < effort:
            _, _, first, second = heapq.heappop(frontier)
            (cost, arcs), nodes = route(first), nodes + 1
            hits = self._failures.hitting(arcs)
            if cost + (other := route(hits))[0] < upper:  # one route, and the best that avoids it
                upper, best = cost + other[0], (arcs, other[1]) if cost <= other[0] else (other[1], arcs)
            shared = sorted(hits & self._failures.hitting(route(second)[1]), reverse=True)
            for failure in shared[:1]:
                if met is not None:
                    met[failure] = None
                for child in ((first | {failure}, second), (first, second | {failure})):
                    if (key := frozenset(child)) not in seen:
                        seen.add(key)
                        heapq.heappush(frontier, (route(child[0])[0] + route(child[1])[0], -next(order), *child))
            if math.isinf(effort) and best[0]:  # it was only asked whether there are any
                break
        return min([upper, *(node[0] for node in frontier[:1])]), best


def _priced(routes: list[Arcs], arc_cost: Floats) -> Paths:
    return paths_of(routes)._replace(cost=np.array([arc_cost[list(r)].sum() if r else np.inf for r in routes]))
