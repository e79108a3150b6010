"""A plan's length, and the bound on it that prices prove."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import chain, pairwise
from operator import attrgetter

from wavecol.instances import Backup, Lightpath
from wavecol.models.core.result import Result, Verdict
from wavecol.models.optical.checker.certificate import common_denominator, link_tolls, price_faults
from wavecol.models.optical.checker.pairs import GAVE_UP
from wavecol.models.optical.checker.profiles import one_channel
from wavecol.models.optical.checker.request_prices import PairCosts, route_costs
from wavecol.models.optical.checker.routes import PricedNetwork
from wavecol.models.optical.checker.rules import ByProtection, Request, Rules
from wavecol.models.optical.checker.service import Plan
from wavecol.models.optical.checker.spectrum import FreeSpectrum

_TOLERANCE = 1e-9


def check_length(rules: Rules, result: Result, plan: Plan, proofs: bool) -> Verdict:
    """For a plan that has no faults."""
    if result.length is None and (result.length_bound is None or not proofs):
        return Verdict()
    in_km = None not in rules.km
    lengths, unit = [km or 0.0 for km in rules.km] if in_km else [1.0] * len(rules.km), "km" if in_km else "hops"
    least, most = _length_range(rules, plan.routes, lengths)
    confirmed = []
    if result.length is not None:
        if not least * (1 - _TOLERANCE) <= result.length <= most * (1 + _TOLERANCE):
            return Verdict([f"the length is given as {result.length}, but the plan's is {least:.12g} {unit}"])
        confirmed.append(f"the length of {result.length:,.10g} {unit}")
    if result.length_bound is None or not proofs:
        return Verdict(lengths=confirmed)
    claim = f"the length bound of {result.length_bound:,.10g} {unit}"
    if faults := list(price_faults(rules, result.length_prices or (), "length_prices")):
        return Verdict(faults, lengths=confirmed)
    if not -math.inf < result.length_bound <= most * (1 + _TOLERANCE):
        return Verdict([f"the plan's length of {most:,.10g} {unit} does not go with {claim}"], lengths=confirmed)
    certificate = _Certificate(rules, result, plan.requests, lengths)
    wanted = Fraction(result.length_bound) * (1 - Fraction(_TOLERANCE))
    if (proven := certificate.prove(wanted)) >= wanted:
        return Verdict(lengths=[*confirmed, f"{claim}, from the length prices"])
    if certificate.gave_up:
        return Verdict(unverified=[f"{claim}: {GAVE_UP}"], lengths=confirmed)
    fault = f"the length prices prove a length bound of {float(proven):,.10g}, not {result.length_bound:,.10g}"
    return Verdict([fault], lengths=confirmed)


def _length_range(rules: Rules, routes: Sequence[Lightpath | Backup], lengths: Sequence[float]) -> tuple[float, float]:
    """The two differ only if a hop names none of several links."""
    links = list(map(attrgetter("links"), routes))
    named = math.fsum(map(lengths.__getitem__, chain.from_iterable(filter(None, links))))
    unnamed = Counter(
        ends for route in (routes if None in links else ()) if route.links is None for ends in pairwise(route.nodes)
    )
    least, most = (
        named + math.fsum(n * pick(lengths[k] for k in rules.links_between[ends]) for ends, n in unnamed.items())
        for pick in (min, max)
    )
    return least, most


class _Certificate:
    """length >= sum(price of each request served) - sum(u * free channels)

    A route costs its length + width * u. A request pays for its cheapest route, or with a dedicated backup on a fixed
    grid its cheapest pair. With any other backup it pays the length of its shortest pair.
    """

    def __init__(self, rules: Rules, result: Result, served: ByProtection, lengths: Sequence[float]) -> None:
        listed = result.length_prices or ()
        self._one = one = common_denominator([*lengths, *(entry.price for entry in listed)])
        self._whole = all(float(length).is_integer() for length in lengths)
        ways = {(link, rules.pair(*ends)) for ends, links in rules.links_between.items() for link in links}
        scaled, tolls = [int(Fraction(length) * one) for length in lengths], link_tolls(rules, listed, one)
        plain = PricedNetwork(rules, {way: scaled[way[0]] for way in ways}, {})
        if rules.grid is None:
            priced = PricedNetwork(rules, {way: scaled[way[0]] + tolls.get(way, 0) for way in ways}, {})
            protected = [(priced, served["dedicated"]), (plain, served["shared"])]
        else:
            priced = PricedNetwork(rules, tolls, {}, scaled)
            protected = [(plain, _without_widths(served["dedicated"] + served["shared"]))]

        free, objective = FreeSpectrum(rules), int(result.objective or 0)
        if result.problem == "min-congestion":
            room = {way: objective * rules.fibres([way[0]]) - free.loads[way] for way in tolls}
        else:
            wavelengths = int(rules.wavelengths or 0) if rules.maximise else objective
            room = {way: free.capacity(way, wavelengths) for way in tolls}
        self._settled = sum(served["none"][each] * cost for each, cost in route_costs(priced, served["none"]).items())
        self._settled -= sum(toll * room[way] for way, toll in tolls.items())
        self._pairs = [(PairCosts(network, counts), counts) for network, counts in protected]

    @property
    def gave_up(self) -> bool:
        return any(costs.gave_up for costs, _ in self._pairs)

    def prove(self, wanted: Fraction) -> Fraction:
        """The bound, with no more searches for pairs of routes than the claim needs."""
        searches: Iterator[object] = chain.from_iterable(costs.refine() for costs, _ in self._pairs)
        while (proven := self._bound()) < wanted and next(searches, None):
            continue
        return proven

    def _bound(self) -> Fraction:
        paid = sum(counts[each] * (cost.least or 0) for costs, counts in self._pairs for each, cost in costs.items())
        bound = Fraction(self._settled + paid, self._one)
        return max(Fraction(math.ceil(bound)) if self._whole else bound, Fraction(0))


def _without_widths(requests: Counter[Request]) -> Counter[Request]:
    """The same requests, each one channel wide wherever it can reach."""
    within, narrowed = cache(one_channel), Counter[Request]()
    for (source, target, profile), count in requests.items():
        narrowed[source, target, within(profile.reach)] += count
    return narrowed
