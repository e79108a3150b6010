"""The cheapest two routes that no failure hits together.

A flow of two units gives them if there are no risks, no limits and only one width, and otherwise a lower bound. The
problem is then NP-hard, and a search with a limit on its effort raises that bound.
"""

import heapq
import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from wavecol.models.optical.checker.profiles import Profile
from wavecol.models.optical.checker.routes import Arc, PricedNetwork, Route
from wavecol.models.optical.checker.rules import Event, Request

MOST_BRANCHES = 5000
GAVE_UP = "the search for pairs of routes reached its limit"

_Port = tuple[str, bool]  # a node's way in (False) or its way out (True)
_Avoided = frozenset[Event]


class PairCost(NamedTuple):
    """No valid pair costs less than ``least``, which is None if there is no pair. If ``exact``, one costs that."""

    least: int | None
    exact: bool


class _Flow(NamedTuple):
    """Its ``tolls``, and the tolls and metres of its two routes; None for those if they break any rule but a reach."""

    tolls: int
    routes: list[tuple[int, int]] | None

    def cost(self, profile: Profile) -> float:
        if self.routes is None or any(metres > profile.reach for _, metres in self.routes):
            return math.inf
        return sum(profile.width(metres) * tolls for tolls, metres in self.routes)


class DisjointPairs:
    def __init__(self, network: PricedNetwork) -> None:
        self._network = network
        # Edge 2k is followed by its reverse. Each has a head, a cost, room for so many units, and the arc that it is.
        self._edges: list[tuple[_Port, int, int, Arc | None]] = []
        self._leaving: defaultdict[_Port, list[int]] = defaultdict(list)
        for node, arcs in network.leaving.items():
            room = 1 if network.rules.node_failures else 2
            self._add((node, False), (node, True), network.node_tolls.get(node, 0), room, None)
            for arc in arcs:
                self._add((node, True), (arc.head, False), arc.measure[0], 1, arc)
        self._trees: dict[str, tuple[dict[_Port, int], dict[_Port, int]]] = {}
        self._flows: dict[tuple[str, str], _Flow | None] = {}

    def _add(self, tail: _Port, head: _Port, cost: int, room: int, arc: Arc | None) -> None:
        for start, edge in ((tail, (head, cost, room, arc)), (head, (tail, -cost, 0, None))):
            self._leaving[start].append(len(self._edges))
            self._edges.append(edge)

    def by_flow(self, request: Request, least: int) -> PairCost:
        """Raise the bound ``least`` to the flow's tolls times the least width, for a request that has a route."""
        source, target, profile = request
        if (source, target) not in self._flows:
            self._flows[source, target] = self._flow(source, target)
        if (flow := self._flows[source, target]) is None:
            return PairCost(None, True)
        least = max(least, self._network.narrowest(request) * flow.tolls)
        return PairCost(least, flow.cost(profile) <= least)

    def _flow(self, source: str, target: str) -> _Flow | None:
        """Two augmenting paths, the second under the distances of the first as potentials (Suurballe)."""
        start, end, flow = (source, True), (target, False), defaultdict[int, int](int)
        if source not in self._trees:
            self._trees[source] = self._shortest(start, None, {}, {})
        distances, entered = self._trees[source]
        if end not in distances:
            return None
        self._augment(flow, entered, end)
        detours, entered = self._shortest(start, end, flow, distances)
        if end not in detours:
            return None
        self._augment(flow, entered, end)
        return _Flow(2 * distances[end] + detours[end], self._split(flow, source, target))

    def _shortest(
        self, start: _Port, end: _Port | None, flow: dict[int, int], potentials: dict[_Port, int]
    ) -> tuple[dict[_Port, int], dict[_Port, int]]:
        """The distance to each port over the edges that have room, and the last edge of the way there."""
        distances: dict[_Port, int] = {}
        entered: dict[_Port, int] = {}
        frontier = [(0, 0, -1, start)]
        while frontier and end not in distances:
            distance, steps, edge, port = heapq.heappop(frontier)
            if port not in distances:
                distances[port], entered[port] = distance, edge
                base = distance + potentials.get(port, 0)
                for edge in self._leaving[port]:
                    head, cost, room, _ = self._edges[edge]
                    if head not in distances and flow.get(edge, 0) < room:
                        heapq.heappush(frontier, (base + cost - potentials.get(head, 0), steps + 1, edge, head))
        return distances, entered

    def _augment(self, flow: dict[int, int], entered: dict[_Port, int], port: _Port) -> None:
        while (edge := entered[port]) >= 0:
            flow[edge] += 1
            flow[edge ^ 1] -= 1
            port = self._edges[edge ^ 1][0]

    def _split(self, flow: dict[int, int], source: str, target: str) -> list[tuple[int, int]] | None:
        """The flow as two routes, in any one way."""
        leaving = defaultdict(list)
        for edge, units in flow.items():
            if units > 0 and (arc := self._edges[edge][3]) is not None:
                leaving[arc.tail].append(arc)
        routes, hits = [], []
        for _ in range(2):
            arcs = [leaving[source].pop()]
            while arcs[-1].head != target:
                arcs.append(leaving[arcs[-1].head].pop())
            tolls, hops, metres, _ = map(sum, zip(*(arc.measure for arc in arcs), strict=True))
            if hops > (self._network.rules.max_hops or 0):
                return None
            routes.append((tolls + sum(self._network.node_tolls.get(arc.tail, 0) for arc in arcs[1:]), metres))
            hits.append(self._network.rules.failures([source, *(a.head for a in arcs)], [a.link for a in arcs]))
        return routes if hits[0].isdisjoint(hits[1]) else None

    def by_search(self, request: Request, least: int) -> PairCost:
        """Raise the flow's bound ``least``.

        A branch bars some failures to the first route and some to the second, and each takes its cheapest way. If a
        failure hits both, one child bars it to the first and one to the second. The cheapest branch is split next.
        """

        @cache
        def cheapest(avoided: _Avoided) -> Route | None:
            return self._network.cheapest(request, avoided)

        def bound(barred: tuple[_Avoided, _Avoided]) -> float:
            first, second = map(cheapest, barred)
            return math.inf if first is None or second is None else first.cost + second.cost

        frontier: list[tuple[int, int, tuple[_Avoided, _Avoided], Route, Route]] = []
        seen: set[frozenset[_Avoided]] = set()
        children, best = [(_Avoided(), _Avoided())], math.inf
        for _ in range(MOST_BRANCHES):
            for barred in children:
                first, second = map(cheapest, barred)
                if first is not None and second is not None and frozenset(barred) not in seen:
                    seen.add(frozenset(barred))
                    cost = max(least, first.cost + second.cost)
                    heapq.heappush(frontier, (cost, -len(seen), barred, first, second))
            if not frontier:
                return PairCost(None, True)
            least, _, (one, other), first, second = heapq.heappop(frontier)
            if first.failures.isdisjoint(second.failures):
                return PairCost(least, True)
            for route in (first, second):
                if (partner := cheapest(route.failures)) is not None:
                    best = min(best, route.cost + partner.cost)
            if best <= least:
                return PairCost(least, True)
            splits = [[(one | {f}, other), (one, other | {f})] for f in sorted(first.failures & second.failures)]
            children = max(splits, key=lambda split: sorted(map(bound, split)))
        return PairCost(least, False)
