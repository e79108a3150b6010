"""The RWA problems, in the form that the methods work on."""

import math
from collections import Counter
from functools import cached_property
from typing import Any, Literal

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.models.atlas import Atlas
from wavecol.models.options import Options, require_wavelengths
from wavecol.models.result import Result
from wavecol.models.run import Run
from wavecol.models.rwa.network import build_network
from wavecol.models.rwa.plan import Plan, plan_of
from wavecol.models.rwa.report import report
from wavecol.models.rwa.stored import read_plan, read_prices
from wavecol.pricing import Paths, Router
from wavecol.pricing.compiler import Floats

RwaRun = Run[Plan]
Goal = Literal["requests", "wavelengths", "congestion"]


class Rwa:
    """An RWA instance: the network, and the node pairs that have both requests and a route.

    Attributes:
        goal: The most ``requests``, the fewest ``wavelengths``, or the least ``congestion``.
        wavelengths: The wavelengths on a fibre; 0 if there are as many as a plan needs.
        source, target, count: By pair, its nodes and its requests. Symmetric pairs have ``source < target``.
        shortest: By pair, a route of the fewest hops.
    """

    precision = 0.0

    def __init__(self, instance: Instance, options: Options, goal: Goal, wavelengths: int = 0) -> None:
        if instance.design is not None and not instance.links:
            raise InputError("the instance is a design with no links yet: solve it as gwndp")
        self.instance, self.goal, self.wavelengths = instance, goal, wavelengths
        self.maximise = goal == "requests"
        self.network = network = build_network(instance, options)
        counts: Counter[tuple[int, int]] = Counter()
        for index, demand in enumerate(instance.demands):
            if demand.size is not None:
                raise InputError(f"demands[{index}] has a size, but in RWA each request fills a wavelength")
            counts[self.ends(demand.source, demand.target)] += demand.count
        pairs = np.array([(*ends, n) for ends, n in sorted(counts.items()) if n], dtype=np.int64).reshape(-1, 3)

        router = Router(network.graph, pairs[:, 0], pairs[:, 1], network.resources, options.jobs)
        shortest = router.route(np.ones(len(network.span)))
        routable = np.flatnonzero(np.isfinite(shortest.cost))
        self.source, self.target, self.count = pairs[routable].T.copy()
        self.shortest = shortest.take(routable)
        self.requests = int(self.count.sum())
        if len(routable) < len(pairs):
            router = Router(network.graph, self.source, self.target, network.resources, options.jobs)
        self._router = router
        self.atlas = Atlas(instance, network.graph, network.link)

    @property
    def pairs(self) -> int:
        return len(self.count)

    @property
    def finishing_seconds(self) -> float:
        hops = int((self.count * self.shortest.hops).sum())
        if self.maximise:
            hops = min(hops, self.wavelengths * int(self.network.fibres.sum()))
        return 2e-5 * self.requests + 3e-6 * hops

    def ends(self, source: str, target: str) -> tuple[int, int]:
        """The nodes of the pair that a demand belongs to."""
        u, v = self.instance.node_index[source], self.instance.node_index[target]
        return (v, u) if self.instance.symmetric and v < u else (u, v)

    def pair_between(self, source: str, target: str) -> int:
        """The index of a demand's pair, or -1 if it has no route."""
        return self._pair_of.get(self.ends(source, target), -1)

    @cached_property
    def _pair_of(self) -> dict[tuple[int, int], int]:
        return {ends: k for k, ends in enumerate(zip(self.source.tolist(), self.target.tolist(), strict=True))}

    def route(self, link_prices: Floats) -> Paths:
        """Each pair's cheapest route within the limits, under a price for each span."""
        return self._router.route(link_prices[self.network.span])

    def load(self, paths: Paths, flow: Floats) -> Floats:
        """By span, the total flow when each path carries the flow given for it."""
        by_arc = np.bincount(paths.arcs, np.repeat(flow, paths.hops), len(self.network.span))
        return np.bincount(self.network.span, by_arc, self.network.spans).astype(np.float64)

    def begin(self, run: RwaRun) -> None:
        if idle := [link for link in self.instance.links if link.one_way and self.instance.symmetric]:
            run.notes.append(f"{len(idle)} one-way link(s) cannot carry symmetric traffic, and stay dark")
        if not self.maximise and self.requests < self.instance.requests:
            run.prove(math.inf, "no route")
        elif not self.requests:
            run.offer(plan_of([]))
            run.prove(0, "nothing to route")

    def objective(self, plan: Plan) -> int:
        if self.goal == "congestion":
            load = np.bincount(self.network.span[plan.arcs], minlength=self.network.spans)
            return int((-(-load // self.network.fibres)).max(initial=0))
        return len(plan.pair) if self.maximise else plan.width

    def report(self, run: RwaRun) -> dict[str, Any]:
        return report(self, run)

    def adopt(self, run: RwaRun, result: Result) -> None:
        if result.objective is not None:
            run.offer(read_plan(self, result.lightpaths))
        if result.link_prices is not None:
            run.certificate = read_prices(self, result.link_prices)


def max_rwa(instance: Instance, options: Options) -> Rwa:
    """Accept the most requests on a given number of wavelengths."""
    return Rwa(instance, options, "requests", require_wavelengths(instance, options, "max-rwa"))


def min_rwa(instance: Instance, options: Options) -> Rwa:
    """Carry every request on the fewest wavelengths."""
    return Rwa(instance, options, "wavelengths")


def min_congestion(instance: Instance, options: Options) -> Rwa:
    """Carry every request, with the fewest lightpaths for each fibre on the busiest link."""
    return Rwa(instance, options, "congestion", int(options.wavelengths or instance.wavelengths or 0))
