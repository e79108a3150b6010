"""The bound that prices prove, in exact arithmetic.

Every float is a fraction. Multiplied by their common denominator the prices are integers, and so is all that
follows from them.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from wavecol.models.core.result import Failure, LinkPrice, Result
from wavecol.models.optical.checker.request_prices import PairCosts, backup_costs, route_costs
from wavecol.models.optical.checker.routes import PricedNetwork
from wavecol.models.optical.checker.rules import Event, Request, Rules
from wavecol.models.optical.checker.spectrum import FreeSpectrum, Way, top_in_service


def price_faults(rules: Rules, listed: Sequence[LinkPrice], key: str = "link_prices") -> Iterator[str]:
    seen = set()
    for index, entry in enumerate(listed):
        way = entry.link, rules.pair(entry.source, entry.target)
        if entry.link not in rules.links_between.get((entry.source, entry.target), []):
            yield f"{key}[{index}]: link {entry.link} does not lead from {entry.source} to {entry.target}"
        elif way in seen:
            yield f"{key}[{index}]: link {entry.link} has a price already"
        elif not 0 <= entry.price < math.inf:
            yield f"{key}[{index}]: a price must be at least 0 and finite, not {entry.price}"
        seen.add(way)


def certificate_faults(rules: Rules, result: Result) -> Iterator[str]:
    """Whether the parts of a flow certificate are well formed."""
    yield from price_faults(rules, result.link_prices or ())
    seen = set()
    for index, entry in enumerate(result.node_prices or ()):
        place = f"node_prices[{index}]"
        if entry.node not in rules.instance.node_index or entry.node in seen:
            yield f"{place}: {entry.node} {'has a price already' if entry.node in seen else 'is no node'}"
        elif not 0 <= entry.price < math.inf:
            yield f"{place}: a price must be at least 0 and finite, not {entry.price}"
        elif not rules.instance.symmetric or entry.node in rules.converters:
            yield f"{place}: a node may have a price only under symmetric traffic, and only if it is no converter"
        elif result.problem == "min-congestion":
            yield f"{place}: a bound on the congestion takes no prices of nodes"
        seen.add(entry.node)
    if result.priced_failure is not None:
        possible = set[Event]().union(*rules.link_failures)
        possible |= {("node", node) for node in rules.instance.node_index if rules.node_failures}
        if len(named := _events(result.priced_failure)) != 1:
            yield "priced_failure: it must name one link, one risk or one node"
        elif named[0] not in possible:
            yield f"priced_failure: the {named[0][0]} {named[0][1]} is none of the failures that the rules count"


def _events(failure: Failure | None) -> list[Event]:
    named = [] if failure is None else [("link", failure.link), ("risk", failure.risk), ("node", failure.node)]
    return [(kind, which) for kind, which in named if which is not None]


def common_denominator(numbers: Iterable[float]) -> int:
    return math.lcm(*(Fraction(number).denominator for number in numbers))


def link_tolls(rules: Rules, listed: Sequence[LinkPrice], one: int) -> dict[Way, int]:
    return {(e.link, rules.pair(e.source, e.target)): int(Fraction(e.price) * one) for e in listed}


class FlowCertificate:
    """With link prices u, node prices p, and d the fibres at a node, the spectrum of W wavelengths is worth

        rent(W) = sum(u * free channels below W) + W sum(p floor(d / 2))

    A route costs its width times its prices. A request pays for its cheapest route; with a dedicated backup, for its
    cheapest pair of routes; with a shared one, for its cheapest route that the priced failure spares. One that has no
    route or no backup drops out.
    """

    def __init__(self, rules: Rules, result: Result) -> None:
        self._rules, self._problem = rules, result.problem
        links, nodes = result.link_prices or (), result.node_prices or ()
        self._rate = common_denominator([*(entry.price for entry in links), *(entry.price for entry in nodes)])
        one = self._rate * rules.unit  # a price of 1 is this toll, so a value of 1 is worth the toll `_rate`
        self._link_tolls = link_tolls(rules, links, one)
        self._node_tolls = {entry.node: int(Fraction(entry.price) * one) for entry in nodes}
        failure = next(iter(_events(result.priced_failure)), None)
        self._free = FreeSpectrum(rules, failure)
        self._top = top_in_service(rules)
        self._peak = FreeSpectrum(rules) if failure else self._free

        network = PricedNetwork(rules, self._link_tolls, self._node_tolls)
        self._unprotected = route_costs(network, rules.asked["none"])
        self._shared = route_costs(network, rules.asked["shared"], failure)
        self._dedicated = PairCosts(network, rules.asked["dedicated"])
        self._backups = backup_costs(rules, self._shared)

    @property
    def gave_up(self) -> bool:
        """Whether a search reached its limit, so that the prices may prove more than `prove` has found."""
        return self._dedicated.gave_up or self._backups.gave_up

    def prove(self, claimed: float) -> float:
        """The bound, with no more searches for pairs of routes than the claim needs."""
        maximise = self._rules.maximise
        searches = (
            [self._dedicated.refine(self._rate), self._backups.refine()] if maximise else [self._dedicated.refine()]
        )
        proven = self._bound()
        for search in searches:
            while (proven > claimed if maximise else proven < claimed) and next(search, None):
                proven = self._bound()
        return proven

    def exceeds(self, wavelengths: int) -> bool:
        """Whether the requests must pay more than so many wavelengths are worth."""
        return self._paid() > self._rent(wavelengths)

    def _prices(self) -> Iterator[tuple[Request, int, int]]:
        """Each kind of request, how many there are, and what each pays."""
        asked = self._rules.asked
        yield from ((request, asked["none"][request], price) for request, price in self._unprotected.items())
        for request, price in self._shared.items():
            if self._backups[request].least is not None:
                yield request, asked["shared"][request], price
        for request, (least, _) in self._dedicated.items():
            if least is not None:
                yield request, asked["dedicated"][request], least

    def _paid(self) -> int:
        return sum(count * price for _, count, price in self._prices())

    def _rent(self, wavelengths: int) -> int:
        rent = sum(toll * self._free.capacity(way, wavelengths) for way, toll in self._link_tolls.items())
        degrees: Counter[str] = Counter()
        for (node, _), links in self._rules.links_between.items() if self._node_tolls else ():
            degrees[node] += self._rules.fibres(links)
        return rent + wavelengths * sum(toll * (degrees[node] // 2) for node, toll in self._node_tolls.items())

    def _bound(self) -> float:
        if self._rules.maximise:
            return self._most_carried()
        return self._least_congestion() if self._problem == "min-congestion" else self._fewest_wavelengths()

    def _most_carried(self) -> float:
        """carried <= rent(W) + sum(count max(0, value - price)), and it is a multiple of the values' common divisor"""
        rules, rate = self._rules, self._rate
        unpaid = sum(count * max(0, rate * request[2].value - price) for request, count, price in self._prices())
        step = math.gcd(*{profile.value for requests in rules.asked.values() for _, _, profile in requests}) or 1
        return rules.as_objective((self._rent(int(rules.wavelengths or 0)) + unpaid) // (rate * step) * step)

    def _fewest_wavelengths(self) -> int:
        """The least W, from the top of the lightpaths in service, with rent(W) >= sum(count price)."""
        paid, least = self._paid(), self._top
        enough = least + 1
        while self._rent(enough) < paid:  # whoever pays a price uses a link or a node whose rent grows
            enough *= 2
        return bisect_left(range(enough), paid, lo=least, key=self._rent)

    def _least_congestion(self) -> int:
        """congestion >= (sum(count price) + sum(u load in service)) / sum(u fibres), and that of those in service"""
        loads, fibres = self._peak.loads, self._rules.fibres
        own = max((-(-load // fibres([link])) for (link, _), load in loads.items()), default=0)
        rent = sum(toll * fibres([link]) for (link, _), toll in self._link_tolls.items())
        paid = self._paid() + sum(toll * loads[way] for way, toll in self._link_tolls.items())
        return max(own, -(-paid // rent) if rent else 0)
