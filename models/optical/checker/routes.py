"""Cheapest routes within the limits, under costs that are whole numbers."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from wavecol.models.optical.checker.rules import Event, Rules
from wavecol.models.optical.checker.spectrum import Way

Measure = tuple[int, int, int]  # a cost, hops and metres; the last two stay 0 unless they are limited
_Trail = tuple[str, int, "_Trail"] | None  # the last node of a route, the link into it, and the route before


class Arc(NamedTuple):
    tail: str
    head: str
    link: int
    measure: Measure


class Route(NamedTuple):
    cost: int
    failures: frozenset[Event]


class PricedNetwork:
    """A route costs the tolls of its links, and of the nodes that it passes through."""

    def __init__(self, rules: Rules, link_tolls: Mapping[Way, int], node_tolls: Mapping[str, int]) -> None:
        self.rules, self.node_tolls = rules, node_tolls
        self.leaving: defaultdict[str, list[Arc]] = defaultdict(list)
        self._entering: defaultdict[str, list[Arc]] = defaultdict(list)
        self._left: dict[str, dict[str, Measure]] = {}
        for ends, links in rules.links_between.items():
            for link in links:
                metres = 0 if rules.max_metres is None else rules.metres[link] or 0
                toll = link_tolls.get((link, rules.pair(*ends)), 0)
                arc = Arc(*ends, link, (toll, int(rules.max_hops is not None), metres))
                self.leaving[arc.tail].append(arc)
                self._entering[arc.head].append(arc)

    def within_limits(self, hops: int, metres: int) -> bool:
        return hops <= (self.rules.max_hops or 0) and metres <= (self.rules.max_metres or 0)

    def costs_from(self, source: str, avoided: frozenset[Event] = frozenset()) -> dict[str, int]:
        """For each node in reach, the cost of the cheapest route to it that none of the failures hits."""
        costs: dict[str, int] = {}
        for node, cost, _ in self._arrivals(source, avoided, None):
            costs.setdefault(node, cost)
        return costs

    def cheapest(self, source: str, target: str, avoided: frozenset[Event]) -> Route | None:
        for node, cost, trail in self._arrivals(source, avoided, self._least_left(target)):
            if node == target:
                nodes, links = [], []
                while trail is not None:
                    nodes.append(trail[0])
                    links.append(trail[1])
                    trail = trail[2]
                return Route(cost, self.rules.failures([*nodes, source], links))
        return None

    def _arrivals(
        self, source: str, avoided: frozenset[Event], left: Mapping[str, Measure] | None
    ) -> Iterator[tuple[str, int, _Trail]]:
        """Routes that no other beats, cheapest first. ``left`` steers them to a target, as in A*."""
        cuts, most_hops, most_metres = self.rules.link_failures, self.rules.max_hops or 0, self.rules.max_metres or 0
        arrivals: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        frontier: list[tuple[int, int, int, int, int, str, _Trail]] = [(0, 0, 0, 0, 0, source, None)]
        pushed = 0
        while frontier:
            _, hops, metres, _, cost, node, trail = heapq.heappop(frontier)
            if any(h <= hops and m <= metres for h, m in arrivals[node]):
                continue  # an arrival that was no dearer can go wherever this one can
            arrivals[node].append((hops, metres))
            yield node, cost, trail
            if node != source:
                if ("node", node) in avoided:
                    continue
                cost += self.node_tolls.get(node, 0)
            for _, head, link, (toll, hop, length) in self.leaving[node]:
                rest = (0, 0, 0) if left is None else left.get(head)
                if rest is None or (avoided and not avoided.isdisjoint(cuts[link])):
                    continue
                h, m, paid, pushed = hops + hop, metres + length, cost + toll, pushed + 1
                if h + rest[1] <= most_hops and m + rest[2] <= most_metres and (h or m or not arrivals[head]):
                    heapq.heappush(frontier, (paid + rest[0], h, m, pushed, paid, head, (head, link, trail)))

    def _least_left(self, target: str) -> dict[str, Measure]:
        """For each node that reaches the target: the least cost, the fewest hops and the fewest metres, each alone."""
        if target not in self._left:
            cost, hops, metres = (self._distances_to(target, part) for part in range(3))
            self._left[target] = {node: (cost[node], hops[node], metres[node]) for node in cost}
        return self._left[target]

    def _distances_to(self, target: str, part: int) -> dict[str, int]:
        distances: dict[str, int] = {}
        frontier = [(0, target)]
        while frontier:
            distance, node = heapq.heappop(frontier)
            if node not in distances:
                distances[node] = distance
                for arc in self._entering[node]:
                    toll = self.node_tolls.get(arc.tail, 0) if part == 0 else 0
                    heapq.heappush(frontier, (distance + arc.measure[part] + toll, arc.tail))
        return distances
