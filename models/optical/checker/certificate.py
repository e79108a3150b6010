"""The bound that link prices prove, in exact arithmetic.

Every float is a fraction. Multiplied by their common denominator the prices are integers, and so is all that
follows from them.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from wavecol.models.core.result import LinkPrice
from wavecol.models.optical.checker.rules import Rules

Prices = Mapping[tuple[int, tuple[str, str]], int]  # by link and the pair of its ends


def price_faults(rules: Rules, listed: Sequence[LinkPrice]) -> Iterator[str]:
    seen = set()
    for index, entry in enumerate(listed):
        key = entry.link, rules.pair(entry.source, entry.target)
        if entry.link not in rules.links_between.get((entry.source, entry.target), []):
            yield f"link_prices[{index}]: link {entry.link} does not lead from {entry.source} to {entry.target}"
        elif key in seen:
            yield f"link_prices[{index}]: link {entry.link} has a price already"
        elif not 0 <= entry.price < math.inf:
            yield f"link_prices[{index}]: a price must be at least 0 and finite, not {entry.price}"
        seen.add(key)


def flow_bound(rules: Rules, listed: Sequence[LinkPrice], maximise: bool) -> int:
    """With prices u, fibres f, requests T, and dist the price of a pair's cheapest route:

    accepted <= W sum(u f) + sum(T max(0, 1 - dist)),  or  wavelengths >= sum(T dist) / sum(u f)
    """
    one = math.lcm(*(Fraction(entry.price).denominator for entry in listed))
    prices = {(e.link, rules.pair(e.source, e.target)): int(Fraction(e.price) * one) for e in listed}
    rent = sum(price * rules.fibres([link]) for (link, _), price in prices.items())
    routes = [(rules.wanted[pair], price) for pair, price in cheapest_routes(rules, prices).items()]
    if maximise:
        return (int(rules.wavelengths or 0) * rent + sum(n * max(0, one - price) for n, price in routes)) // one
    return math.ceil(Fraction(sum(n * price for n, price in routes), rent)) if rent else 0


def cheapest_routes(rules: Rules, prices: Prices) -> dict[tuple[str, str], int]:
    """The price of the cheapest route within the limits, for each wanted pair that has a route."""
    leaving = defaultdict(list)
    for ends, links in rules.links_between.items():
        for link in links:
            hops = rules.max_hops is not None
            metres = 0 if rules.max_metres is None else rules.metres[link] or 0
            leaving[ends[0]].append((ends[1], prices.get((link, rules.pair(*ends)), 0), hops, metres))
    targets = defaultdict(list)
    for source, target in rules.wanted:
        targets[source].append(target)

    found: dict[tuple[str, str], int] = {}
    for source in targets:
        cheapest: dict[str, int] = {}
        arrivals: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        frontier = [(0, 0, 0, source)]
        while frontier:
            price, hops_used, length, node = heapq.heappop(frontier)
            if any(h <= hops_used and m <= length for h, m in arrivals[node]):
                continue  # an arrival that was no dearer can go wherever this one can
            arrivals[node].append((hops_used, length))
            cheapest.setdefault(node, price)
            for neighbour, toll, hops, metres in leaving[node]:
                if hops_used + hops <= (rules.max_hops or 0) and length + metres <= (rules.max_metres or 0):
                    heapq.heappush(frontier, (price + toll, hops_used + hops, length + metres, neighbour))
        found |= {(source, target): cheapest[target] for target in targets[source] if target in cheapest}
    return found
