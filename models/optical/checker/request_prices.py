"""What requests pay at least, under tolls on links and nodes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from wavecol.models.optical.checker.pairs import DisjointPairs, PairCost
from wavecol.models.optical.checker.routes import PricedNetwork
from wavecol.models.optical.checker.rules import Event, Pair, Rules


def route_costs(network: PricedNetwork, pairs: Iterable[Pair], failure: Event | None = None) -> dict[Pair, int]:
    """For each pair that has one, the cost of its cheapest route within the limits that the failure does not hit."""
    targets = defaultdict(list)
    for source, target in pairs:
        targets[source].append(target)
    found: dict[Pair, int] = {}
    for source in targets:
        costs = network.costs_from(source, frozenset([failure] if failure else []))
        found |= {(source, target): costs[target] for target in targets[source] if target in costs}
    return found


def routable(rules: Rules, pairs: Iterable[Pair]) -> set[Pair]:
    """Those that have a route within the limits."""
    return set(route_costs(PricedNetwork(rules, {}, {}), pairs))


class PairCosts(dict[Pair, PairCost]):
    """For each pair of nodes, the cost of its cheapest route with a backup: at first a bound, which `refine` raises."""

    def __init__(self, network: PricedNetwork, pairs: Iterable[Pair]) -> None:
        super().__init__(dict.fromkeys(pairs, PairCost(None, True)))
        self._search = DisjointPairs(network) if self else None
        for pair, alone in route_costs(network, self).items():
            if self._search is not None and (flow := self._search.by_flow(*pair)).least is not None:
                self[pair] = PairCost(max(flow.least, 2 * alone), flow.exact)
        self.gave_up = False

    def refine(self, enough: int | None = None) -> Iterator[Pair]:
        """Search for one pair after another, and yield each. A bound that has reached ``enough`` is left as it is."""
        for pair, (least, exact) in self.items():
            if self._search and least is not None and not exact and (enough is None or least < enough):
                self[pair] = self._search.by_search(*pair, least)
                self.gave_up |= not self[pair].exact
                yield pair


def backup_costs(rules: Rules, pairs: Iterable[Pair]) -> PairCosts:
    """With no tolls, any valid pair is the cheapest, so the search asks only whether there is one."""
    return PairCosts(PricedNetwork(rules, {}, {}), pairs)
