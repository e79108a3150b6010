"""The requests that a network is offered. They do not depend on the policy, so one seed gives every policy the same."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecol.instances import Demand, InputError, Instance
from wavecol.models.optical.options import RouteRules
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.optical.widths import size_of, widths_of
from wavecol.models.simulation.options import Traffic
from wavecol.pricing.compiler import Floats, Ints


class Arrivals(NamedTuple):
    """By arrival, in order. Times are in mean holding times."""

    time: Floats
    departure: Floats
    demand: Ints
    pair: Ints
    size: Ints


class OfferedTraffic:
    """A request is one of a demand's, with that demand's size or with one that is drawn.

    Attributes:
        problem: The network and its pairs. If sizes are drawn, each demand there has the greatest.
        sizes, widths: By size, its tiers. The reach of a demand whose size is drawn is its pair's.
        bandwidth, unit: By size, its Gb/s or else its slots. There is no unit if the demands have none in common.
    """

    def __init__(self, instance: Instance, rules: RouteRules, traffic: Traffic, jobs: int | None) -> None:
        self._drawn, weights = _drawn_sizes(traffic)
        self._shares = np.cumsum(weights)[:-1] / sum(weights)
        self._longest_holding = 2.0 if traffic.truncate_holding else math.inf
        if self._drawn:
            gbps, slots = self._drawn[-1].gbps, self._drawn[-1].slots
            instance = replace(instance, demands=[replace(each, gbps=gbps, slots=slots) for each in instance.demands])
        self.problem = problem = RoutingProblem(instance, rules, jobs)
        self._pair = np.array([problem.pair_of(demand) for demand in instance.demands], dtype=np.int64)
        _require_routes(instance, self._pair)
        self._demand = np.repeat(np.arange(len(self._pair)), [demand.count for demand in instance.demands])
        self.sizes = [size_of(each, instance.spectrum) for each in self._drawn] or problem.sizes
        self.widths = widths_of(self.sizes)
        self.bandwidth = np.array([size.worth / 1000 for size in self.sizes])
        rated = {demand.gbps is not None for demand in instance.demands if demand.count}
        self.unit = None if instance.spectrum is None or len(rated) > 1 else "Gb/s" if True in rated else "slots"

    def draw(self, rng: np.random.Generator, load: float, now: float, count: int) -> Arrivals:
        """The next arrivals after a time. Each takes four random numbers, however many are drawn at once."""
        gap, holding, request, size = rng.random((count, 4)).T
        time = np.cumsum(np.append(now, -np.log(1 - gap) / load))[1:]
        departure = time - np.log(1 - holding * (1 - math.exp(-self._longest_holding)))
        demand = self._demand[(request * len(self._demand)).astype(np.int64)]
        pair = self._pair[demand]
        return Arrivals(time, departure, demand, pair, self.size_at(pair, size))

    def size_at(self, pair: Ints, quantile: Floats) -> Ints:
        """The size of a request of each pair, at a quantile of its distribution."""
        return np.searchsorted(self._shares, quantile, side="right") if self._drawn else self.problem.size[pair]

    def request(self, demand: int, size: int) -> Demand:
        """A demand, with the rate or the slots of one of its requests."""
        stated = self.problem.instance.demands[demand]
        return replace(stated, gbps=self._drawn[size].gbps, slots=self._drawn[size].slots) if self._drawn else stated


def _drawn_sizes(traffic: Traffic) -> tuple[list[Demand], list[float]]:
    """Demands between no nodes, from the least to the greatest, and their weights."""
    if traffic.gbps:
        rates = range(traffic.gbps[0], traffic.gbps[1] + 1)
        return [Demand("", "", gbps=rate) for rate in rates], [1.0] * len(rates)
    widths = sorted(entry for entry in traffic.widths or () if entry[1])
    return [Demand("", "", slots=slots) for slots, _ in widths], [weight for _, weight in widths] or [1.0]


def _require_routes(instance: Instance, pair: Ints) -> None:
    for demand, served in zip(instance.demands, (pair >= 0).tolist(), strict=True):
        if demand.route or (demand.count and not served):
            cause = "the routing chooses the routes, but it has its own" if demand.route else "there is no route"
            within = " within reach" * (not demand.route and RouteRules().uses_lengths(instance))
            raise InputError(f"the demand from {demand.source} to {demand.target}: {cause}{within}")
    if not instance.requests:
        raise InputError("there are no demands to split the load over")
