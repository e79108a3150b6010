"""What requests pay at least, under tolls on links and nodes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from wavecol.models.optical.checker.pairs import DisjointPairs, PairCost
from wavecol.models.optical.checker.routes import PricedNetwork
from wavecol.models.optical.checker.rules import Event, Request, Rules

_BATCHES = 100


def route_costs(
    network: PricedNetwork, requests: Iterable[Request], failure: Event | None = None
) -> dict[Request, int]:
    """For each that has one, the cost of its cheapest route within the limits that the failure does not hit."""
    by_source = defaultdict(list)
    for request in requests:
        by_source[request[0]].append(request)
    found: dict[Request, int] = {}
    for source, leaving in by_source.items():
        reach = max(profile.reach for _, _, profile in leaving)
        labels = network.labels_from(source, reach, frozenset([failure] if failure else []))
        for request in leaving:
            profile, least = request[2], None
            for tolls, _, metres, length in labels.get(request[1], ()):
                if metres <= profile.reach:
                    cost = length + profile.width(metres) * tolls
                    least = cost if least is None else min(least, cost)
            if least is not None:
                found[request] = least
    return found


def routable(rules: Rules, requests: Iterable[Request]) -> set[Request]:
    """Those that have a route within the limits."""
    return set(route_costs(PricedNetwork(rules, {}, {}), requests))


class PairCosts(dict[Request, PairCost]):
    """For each request, the cost of its cheapest route with a backup: at first a bound, which `refine` raises."""

    def __init__(self, network: PricedNetwork, requests: Iterable[Request]) -> None:
        super().__init__(dict.fromkeys(requests, PairCost(None, True)))
        self._search = DisjointPairs(network) if self else None
        for request, alone in route_costs(network, self).items():
            if self._search is not None:
                self[request] = self._search.by_flow(request, 2 * alone)
        self.gave_up = False

    def refine(self, rate: int | None = None) -> Iterator[list[Request]]:
        """Search for pairs, and yield their requests in batches, so that a caller seldom sums the costs again.

        A bound is left as it is once it has reached ``rate`` times the request's value.
        """
        searched = self._searches(rate)
        while batch := list(islice(searched, 1 + len(self) // _BATCHES)):
            yield batch

    def _searches(self, rate: int | None) -> Iterator[Request]:
        for request, (least, exact) in self.items():
            if self._search and least is not None and not exact and (rate is None or least < rate * request[2].value):
                self[request] = self._search.by_search(request, least)
                self.gave_up |= not self[request].exact
                yield request


def backup_costs(rules: Rules, requests: Iterable[Request]) -> PairCosts:
    """With no tolls, any valid pair is the cheapest, so the search asks only whether there is one."""
    return PairCosts(PricedNetwork(rules, {}, {}), requests)
