"""Seeded flexible grids with any mix of features, and their optima."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import count

import wavecol
from wavecol import FlexGrid, Mode

from support.live_networks import Enumeration, live_case

NARROW = [Mode("near", 100, 1, 4), Mode("far", 50, 1, 9)], [50, 62.5, 100]
WIDE = (
    [Mode("16QAM", 50, 1, 3), Mode("8QAM", 37.5, 1, 5), Mode("QPSK", 25, 1, 9), Mode("BPSK", 12.5, 1)],
    [100, 200, 400],
)


def flexible_case(seed, traffic=NARROW, **size):
    """A `live_case` whose demands have rates or widths. What is in service is a plan of other such demands."""
    rng, (modes, rates) = random.Random(-seed), traffic
    fixed, problem, options = live_case(seed, **size)
    grid, by_slots = FlexGrid(guard=int(rng.random() < 0.3 or traffic is WIDE), modes=modes), rng.random() < 0.3
    scale = 8 if traffic is WIDE and not by_slots else 3 if traffic is WIDE else 1

    def sized(demand):
        reach = rng.choice([None, None, None, 4 * len(fixed.nodes) // 2])
        size = {"slots": rng.randint(1, 2 * scale)} if by_slots else {"gbps": rng.choice(rates)}
        return replace(demand, reach=reach, **size)

    network = replace(fixed, spectrum=grid, demands=[], existing=[])
    slots = (options.get("wavelengths", 3) + 1 + grid.guard) * scale
    if fixed.existing:
        earlier = [sized(wavecol.Demand(e.source, e.target, protection=e.protection)) for e in fixed.existing]
        plan = wavecol.solve(replace(network, demands=earlier), method="first-fit", wavelengths=slots)
        network = replace(network, existing=plan.lightpaths)
    options = {name: value for name, value in options.items() if name not in ("converters", "max_conversions")}
    options |= {"wavelengths": slots} if problem == "max-rwa" else {}
    return replace(network, demands=[*map(sized, fixed.demands)]), problem.replace("rwa", "rsa"), options


class BlockEnumeration(Enumeration):
    """Tries every route and first slot."""

    def optimum(self, problem):
        demands = self.instance.demands
        if problem == "max-rsa":
            return float(self._most([d for d in demands for _ in range(d.count)]))
        if not all(self._ways(demand, 20, anywhere=True) for demand in demands):
            return None
        return next(slots for slots in count(max(self.top, 1)) if self.fits(slots))

    def _most(self, requests):
        """The sets of requests by falling value, until one fits."""
        sets = [[r for k, r in enumerate(requests) if bits >> k & 1] for bits in range(2 ** len(requests))]
        whole, values = self.instance, [sum(Fraction(r.gbps or r.slots) for r in each) for each in sets]
        for value, chosen in sorted(zip(values, sets, strict=True), key=lambda each: -each[0]):
            self.instance = replace(whole, demands=[replace(demand, count=1) for demand in chosen])
            if self.fits(self.options["wavelengths"]):
                return value
        raise AssertionError("the empty plan fits")

    def _routes(self, demand, width, anywhere):
        grid, links, found = self.instance.spectrum, self.instance.links, []
        for cells, failures in super()._routes(demand, 1, True):
            km = sum(links[k].km for k, _, _ in cells)
            covering = [mode for mode in grid.modes if km <= (mode.reach or km)]
            widths = [demand.slots] if demand.slots else [math.ceil(demand.gbps / m.gbps) * m.slots for m in covering]
            if widths and km <= (demand.reach or km):
                slots = min(widths) + grid.guard
                for first in range(1 if anywhere else width - slots + 1):
                    block = tuple((k, side, w) for k, side, _ in cells for w in range(first, first + slots))
                    if anywhere or not any(a <= w <= b for k, _, w in block for a, b in links[k].unusable or ()):
                        found.append((block, failures))
        return found
