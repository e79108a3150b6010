"""The cheapest working route and backup that no failure hits together.

Suurballe's algorithm finds them if the failures are links and nodes. With risks, or limits on a route, the problem is
NP-hard. Suurballe's cost is then a lower bound, and where its routes are not valid a small tree makes it exact: if a
failure hits both routes, it is forbidden to one of them in one branch, and to the other in the other. The same
tree serves a flexible grid, where each route pays for its own width, and Suurballe's cost for the least.
"""

import heapq
import math
from collections.abc import Iterable
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.optical.failures import Failures
from wavecol.models.optical.network import Network
from wavecol.models.optical.widths import BlockRouter, less_rebate
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats
from wavecol.pricing.graph import paths_of, replaced
from wavecol.pricing.suurballe import DisjointRouter

Arcs = tuple[int, ...]

# The effort is the most nodes of one pair's tree:
QUICK = 2  # with no more, only routes that are not valid get a tree
THOROUGH = 200


class RoutePairs(NamedTuple):
    """By pair of nodes, two routes and a ``least`` cost, which no two valid routes are below."""

    least: Floats
    working: Paths
    backup: Paths

    def arcs(self, k: int) -> tuple[Arcs, Arcs]:
        return tuple(self.working.path(k).tolist()), tuple(self.backup.path(k).tolist())


class DisjointRoutes:
    """For a fixed list of node pairs, under costs that change."""

    def __init__(self, network: Network, failures: Failures, pairs: BlockRouter) -> None:
        self._network, self._failures, self._pairs = network, failures, pairs
        self._suurballe = DisjointRouter(network.graph, pairs.source, pairs.target, failures.of_nodes)
        self._router = cache(lambda k: pairs.take(np.array([k])))
        self._closed = cache(lambda failure: failures.closed([failure]))

    def cheapest(
        self, arc_cost: Floats, effort: float, known: RoutePairs | None = None, rebate: Floats | None = None
    ) -> RoutePairs:
        """Valid routes, the working one being the cheaper, with ``effort`` nodes of a tree for each pair.

        Where that finds none the routes are the ``known`` ones, or else empty. Costs are as for `BlockRouter.route`.
        """
        found = self._by_suurballe(arc_cost, rebate)
        cost, valid = found.working.cost + found.backup.cost, self._valid(found)
        improvable = (QUICK < effort < math.inf) & (cost > found.least * (1 + 1e-9) + 1e-12)
        if not len(unsettled := np.flatnonzero((~valid | improvable) & (found.working.hops > 0))):
            return found

        every = np.arange(len(cost))
        known_cost = np.full(len(every), np.inf)
        if known is not None:
            known_cost = np.add(*(self._pairs.priced(every, paths, arc_cost, rebate).cost for paths in known[1:]))
        routes = []
        for k in unsettled.tolist():
            start, upper = (found, cost[k]) if valid[k] else (known, known_cost[k])
            bound, best = self._branch(k, arc_cost, effort, upper, start.arcs(k) if start else ((), ()), rebate)
            found.least[k] = max(found.least[k], bound)
            routes.append(best)
        working, backup = (
            replaced(paths, unsettled, self._pairs.priced(unsettled, paths_of(mended), arc_cost, rebate))
            for paths, mended in zip(found[1:], zip(*routes, strict=True), strict=True)
        )
        return RoutePairs(found.least, working, backup)

    def _by_suurballe(self, arc_cost: Floats, rebate: Floats | None) -> RoutePairs:
        """Two disjoint routes, which may share a risk or break a limit. No two cost less at the narrowest width."""
        pairs, both = self._pairs, self._suurballe.route(arc_cost)
        every = np.arange(len(pairs.source))
        price = less_rebate(both.cost, rebate, np.repeat(pairs.target, 2))
        least = pairs.widths.slots[:, 0] * (price[::2] + price[1::2])
        if not pairs.unit_widths:
            least = np.maximum(least, 2 * pairs.route(arc_cost, rebate).cost)
        both = pairs.priced(np.repeat(every, 2), both, arc_cost, rebate)
        cheaper = 2 * every + (both.cost[1::2] < both.cost[::2])
        return RoutePairs(least, both.take(cheaper), both.take(cheaper ^ 1))

    def _valid(self, found: RoutePairs) -> NDArray[np.bool_]:
        valid = np.isfinite(found.working.cost + found.backup.cost)
        if self._network.resources is not None or self._failures.has_risks:
            for k in np.flatnonzero(valid).tolist():
                working, backup = found.arcs(k)
                within = self._network.allows(working) and self._network.allows(backup)
                valid[k] = within and self._failures.hitting(working).isdisjoint(self._failures.hitting(backup))
        return valid

    def avoiding(
        self, k: int, arc_cost: Floats, failures: Iterable[int], rebate: Floats | None = None
    ) -> tuple[float, Arcs]:
        """A pair's cheapest route that none of some failures hits; at infinite cost, there is none."""
        cost = arc_cost.copy()
        for failure in failures:
            cost[self._closed(failure)] = np.inf
        paths = self._router(k).route(cost, rebate)
        return float(paths.cost[0]), tuple(paths.arcs.tolist())

    def obstacle(self, k: int) -> str:
        """What keeps a pair that has a route from having two."""
        hops = np.ones(len(self._network.span))
        limited = self._network.resources is not None or self._router(k).has_reaches
        routes = "every route within the limits" if limited else "every route"
        for failure in sorted(self._failures.hitting(self.avoiding(k, hops, ())[1])):
            if not self.avoiding(k, hops, [failure])[1]:
                bridge = ", which is a bridge" * (self._failures.named(failure).link is not None and not limited)
                return f"{routes} depends on {self._failures.in_words(failure)}{bridge}"
        met: dict[int, None] = {}
        self._branch(k, hops, math.inf, math.inf, ((), ()), None, met)
        named = ", ".join(map(self._failures.in_words, list(met)[:5]))
        return f"any two routes{' within the limits' * limited} share a failure, such as {named}"

    def _branch(
        self,
        k: int,
        arc_cost: Floats,
        effort: float,
        upper: float,
        best: tuple[Arcs, Arcs],
        rebate: Floats | None,
        met: dict[int, None] | None = None,
    ) -> tuple[float, tuple[Arcs, Arcs]]:
        """A bound, and the best valid routes found, starting from two that cost ``upper``.

        A node is the failures that each route must avoid.
        """
        route = cache(lambda failures: self.avoiding(k, arc_cost, failures, rebate))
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
