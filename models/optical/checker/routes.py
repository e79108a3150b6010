"""Cheapest routes within the limits, under costs that are whole numbers."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wavecol.models.optical.checker.rules import Event, Request, Rules
from wavecol.models.optical.checker.spectrum import Way

# Tolls, hops, metres and a length that is paid for. Each of the last three stays 0 unless it matters.
Measure = tuple[int, int, int, int]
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
    """A route costs its width times the tolls of its links, and of the nodes that it passes through.

    The labels also sum the links' ``lengths``, for a cost with a part that does not grow with the width.
    """

    def __init__(
        self, rules: Rules, link_tolls: Mapping[Way, int], node_tolls: Mapping[str, int], lengths: Sequence[int] = ()
    ) -> None:
        self.rules, self.node_tolls = rules, node_tolls
        self.leaving: defaultdict[str, list[Arc]] = defaultdict(list)
        self._entering: defaultdict[str, list[Arc]] = defaultdict(list)
        self._left: dict[str, dict[str, tuple[int, int, int]]] = {}
        for ends, links in rules.links_between.items():
            for link in links:
                metres = rules.metres[link] or 0 if rules.lengths_matter else 0
                toll = link_tolls.get((link, rules.pair(*ends)), 0)
                arc = Arc(*ends, link, (toll, int(rules.max_hops is not None), metres, lengths[link] if lengths else 0))
                self.leaving[arc.tail].append(arc)
                self._entering[arc.head].append(arc)

    def labels_from(self, source: str, reach: float, avoided: frozenset[Event]) -> dict[str, list[Measure]]:
        """For each node, the routes to it that none of the failures hits, less those that another beats in all."""
        labels: defaultdict[str, list[Measure]] = defaultdict(list)
        for _ in self._arrivals(source, reach, avoided, labels, None):
            pass
        return labels

    def narrowest(self, request: Request) -> int:
        """The width on its shortest route, if it has a route."""
        source, target, profile = request
        return profile.width(self._least_left(target)[source][2] if len(profile.useful) > 1 else 0)

    def cheapest(self, request: Request, avoided: frozenset[Event]) -> Route | None:
        """The route of least tolls is found first, and then ever shorter ones while a narrower block may pay."""
        source, target, profile = request
        best, blocks = None, profile.useful
        while blocks:
            arrivals = self._arrivals(source, blocks[-1].reach, avoided, defaultdict(list), self._least_left(target))
            if (arrival := next((each for each in arrivals if each[0] == target), None)) is None:
                break
            _, (tolls, _, metres, _), trail = arrival
            if (cost := profile.width(metres) * tolls) < (math.inf if best is None else best.cost):
                best = Route(cost, self._failures(source, trail))
            blocks = [block for block in blocks if block.reach < metres and best and block.width * tolls < best.cost]
        return best

    def _failures(self, source: str, trail: _Trail) -> frozenset[Event]:
        nodes, links = [], []
        while trail is not None:
            node, link, trail = trail
            nodes.append(node)
            links.append(link)
        return self.rules.failures([*nodes, source], links)

    def _arrivals(
        self,
        source: str,
        reach: float,
        avoided: frozenset[Event],
        labels: defaultdict[str, list[Measure]],
        left: Mapping[str, tuple[int, int, int]] | None,
    ) -> Iterator[tuple[str, Measure, _Trail]]:
        """Routes that no other beats, by rising tolls; ``labels`` keeps them. ``left`` steers to a target, as in A*."""
        cuts, most_hops = self.rules.link_failures, self.rules.max_hops or 0
        frontier: list[tuple[int, int, int, int, int, int, str, _Trail]] = [(0, 0, 0, 0, 0, 0, source, None)]
        pushed = 0
        while frontier:
            _, hops, metres, length, _, tolls, node, trail = heapq.heappop(frontier)
            if _is_beaten(labels[node], hops, metres, length):
                continue
            labels[node].append(label := (tolls, hops, metres, length))
            yield node, label, trail
            if node != source:
                if avoided and ("node", node) in avoided:
                    continue
                tolls += self.node_tolls.get(node, 0)
            for _, head, link, (toll, hop, span, charged) in self.leaving[node]:
                rest = (0, 0, 0) if left is None else left.get(head)
                if rest is None or (avoided and not avoided.isdisjoint(cuts[link])):
                    continue
                h, m, k = hops + hop, metres + span, length + charged
                if (earlier := labels[head]) and (not (h or m or k) or _is_beaten(earlier, h, m, k)):
                    continue
                if h + rest[1] <= most_hops and m + rest[2] <= reach:
                    paid, pushed = tolls + toll, pushed + 1
                    heapq.heappush(frontier, (paid + rest[0], h, m, k, pushed, paid, head, (head, link, trail)))

    def _least_left(self, target: str) -> dict[str, tuple[int, int, int]]:
        """For each node that reaches the target: the least tolls, the fewest hops and the fewest metres, each alone."""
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


def _is_beaten(earlier: list[Measure], hops: int, metres: int, length: int) -> bool:
    """An earlier arrival was no dearer. If it is no longer either, it can go wherever this one can."""
    for _, h, m, k in reversed(earlier):  # noqa: SIM110, as a generator would double the time
        if m <= metres and h <= hops and k <= length:
            return True
    return False
