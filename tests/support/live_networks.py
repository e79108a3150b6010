"""Seeded networks with any mix of protection, lightpaths in service and unusable spectrum, and their optima."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, count, pairwise

import wavecol
from wavecol import Demand, Instance, Link, Node


def live_case(seed, nodes=(4, 5), requests=(3, 4), chords=(0, 1, 2)):
    """A ring with chords. What is in service is a first-fit plan of other traffic, with its backups."""
    rng = random.Random(seed)
    ids = "ABCDEFG"[: rng.choice(nodes)]
    ends = [*pairwise(ids + ids[0]), *rng.choices(list(combinations(ids, 2)), k=rng.choice(chords))]
    if rng.random() < 0.15:  # a spur, which is a bridge
        ends[-1] = ids[0], ids[1]
    links = [Link(u, v, rng.randint(1, 4), rng.choice([1] * 6 + [2])) for u, v in ends]
    if rng.random() < 0.3:
        links = [replace(link, risks=(rng.choice("xy"),)) if rng.random() < 0.3 else link for link in links]
    if rng.random() < 0.35:
        links = [replace(e, unusable=((w := rng.randrange(3), w),)) if rng.random() < 0.3 else e for e in links]

    def demands(number, kinds):
        return [Demand(*rng.sample(ids, 2), protection=rng.choice(kinds)) for _ in range(number)]

    network = Instance(nodes=[*map(Node, ids)], links=links, demands=[], symmetric=rng.random() < 0.6)
    if rng.random() < 0.45:
        earlier = replace(network, demands=demands(rng.randint(1, 3), ["none", "dedicated", "shared", "shared"]))
        network = replace(network, existing=wavecol.solve(earlier, method="first-fit", wavelengths=3).lightpaths)
    kind = rng.choice(["none", "dedicated", "shared", "shared", "mixed"])
    instance = replace(
        network, demands=demands(rng.choice(requests), ["none", "dedicated", "shared"] if kind == "mixed" else [None])
    )
    options = {"protection": kind} if kind in ("dedicated", "shared") else {}
    for chance, option in (
        (0.35 * (kind != "none"), {"disjoint": "node"}),
        (0.3, {"converters": rng.choice(["all", rng.sample(ids, 1), rng.sample(ids, 2)])}),
        (0.1, {"max_conversions": 1}),
        (0.15, {"max_hops": len(ids) - rng.randint(1, 2)}),
        (0.15, {"reach": rng.randint(2, 3) * len(ids)}),
    ):
        options |= option if rng.random() < chance else {}
    if rng.random() < 0.5:
        return instance, "min-rwa", options
    return instance, "max-rwa", options | {"wavelengths": rng.randint(3 if instance.existing else 1, 1 + len(ids) // 2)}


class Enumeration:
    """Tries every route and wavelength. It shares nothing with the solvers, nor with the checker.

    A route is its cells (link, direction, wavelength) and the failures that hit it.
    """

    def __init__(self, instance, options):
        self.instance, self.options = instance, options
        self.always, self.called = Counter(), Counter()
        for path in instance.in_service:
            working, backup = (
                each and self._route(each.nodes, each.links, each.wavelengths, each.slots or 1)
                for each in (path, path.backup)
            )
            self._hold(working, backup, path.protection, 1)
        self.top = 1 + max((cell[2] for cell in [*self.always, *(cell for cell, _ in self.called)]), default=-1)

    def optimum(self, problem):
        """None if there is no plan."""
        total, width = self.instance.requests, self.options.get("wavelengths")
        if problem == "max-rwa":
            return next(total - n for n in range(total + 1) if self.fits(width, refusals=n))
        if not all(self._ways(demand, 1, anywhere=True) for demand in self.instance.demands):
            return None
        if problem == "min-rwa":
            return next(w for w in count(max(self.top, 1)) if self.fits(w))
        return next((load for load in range(1, width + 1) if self.fits(width, congestion=load)), None)

    def fits(self, width, refusals=0, congestion=math.inf):
        choices = sorted((self._ways(d, width) for d in self.instance.demands for _ in range(d.count)), key=len)

        def place(request, refusals):
            if request == len(choices):
                return True
            for way in choices[request]:
                self._hold(*way, 1)
                found = self._valid(*way) and self._within(congestion) and place(request + 1, refusals)
                self._hold(*way, -1)
                if found:
                    return True
            return refusals > 0 and place(request + 1, refusals - 1)

        return place(0, refusals)

    def _route(self, nodes, links, wavelengths, slots=1):
        sides = (
            self.instance.symmetric or u == self.instance.links[k].source for u, k in zip(nodes, links, strict=False)
        )
        risks = [risk for k in links for risk in self.instance.links[k].risks or ()]
        through = set(nodes) - {nodes[0], nodes[-1]} if self.options.get("disjoint") == "node" else ()
        hops = zip(links, sides, wavelengths, strict=True)
        return tuple((k, side, w + x) for k, side, w in hops for x in range(slots)), frozenset(
            [*links, *risks, *through]
        )

    def _routes(self, demand, width, anywhere):
        converters, found = self.options.get("converters") or "", set()

        def walk(nodes, links, wavelengths, w, stretch, converted):
            km = sum(self.instance.links[k].km for k in links)
            if len(links) > self.options.get("max_hops", 99) or km > self.options.get("reach", 99):
                return
            if nodes[-1] == demand.target:
                found.add(self._route(nodes, links, wavelengths))
                return
            for k, link in enumerate(self.instance.links):
                usable = anywhere or not any(low <= w <= high for low, high in link.unusable or ())
                for here, there in ((link.source, link.target), (link.target, link.source)):
                    if usable and here == nodes[-1] and there not in stretch | converted | {demand.source}:
                        walk((*nodes, there), (*links, k), (*wavelengths, w), w, stretch | {there}, converted)
            converts = converters == "all" or nodes[-1] in converters
            if converts and len(stretch) > 1 and len(converted) < self.options.get("max_conversions", 99):
                for other in set(range(width)) - {w}:
                    walk(nodes, links, wavelengths, other, {nodes[-1]}, converted | {nodes[-1]})

        for w in range(width):
            walk((demand.source,), (), (), w, {demand.source}, set())
        return [route for route in sorted(found, key=str) if not any({*other[0]} < {*route[0]} for other in found)]

    def _ways(self, demand, width, anywhere=False):
        kind, routes = (
            demand.protection or self.options.get("protection", "none"),
            self._routes(demand, width, anywhere),
        )
        if kind == "none":
            return [(route, None, kind) for route in routes]
        pairs = [(a, b) for a, b in combinations(routes, 2) if a[1].isdisjoint(b[1])]
        return [(*pair, kind) for pair in pairs + [pair[::-1] for pair in pairs] * (kind == "shared")]

    def _hold(self, working, backup, kind, step):
        for cell in working[0] + (backup[0] if backup and kind != "shared" else ()):
            self.always[cell] += step
        for cell in backup[0] if backup and kind == "shared" else ():
            for failure in working[1]:
                self.called[cell, failure] += step

    def _peak(self, cell, failures=None):
        calls = (
            n for (other, failure), n in self.called.items() if other == cell and failure in (failures or [failure])
        )
        return self.always[cell] + max(calls, default=0)

    def _valid(self, working, backup, kind):
        cells = [(cell, None) for cell in working[0]]
        cells += [(cell, working[1] if kind == "shared" else None) for cell in (backup[0] if backup else ())]
        return all(self._peak(cell, failures) <= self.instance.links[cell[0]].fibres for cell, failures in cells)

    def _within(self, congestion):
        loads = Counter()
        for cell in {*self.always, *(cell for cell, _ in self.called)} if congestion < math.inf else ():
            loads[cell[:2]] += min(self._peak(cell), self.instance.links[cell[0]].fibres)
        return all(load <= congestion * self.instance.links[k].fibres for (k, _), load in loads.items())
