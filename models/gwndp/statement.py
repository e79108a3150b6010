"""Network design, in the form that the methods work on."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result
from wavecol.models.core.run import Run
from wavecol.models.gwndp.network import build_network
from wavecol.models.gwndp.options import DesignRules
from wavecol.models.gwndp.plan import Plan
from wavecol.models.gwndp.report import Reporter
from wavecol.models.gwndp.survivability import make_reachability, survives
from wavecol.models.gwndp.traffic import build_traffic
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.pricing.compiler import Ints
from wavecol.pricing.dijkstra import shortest_trees

DesignRun = Run[Plan]

MOST_HOPS = 30_000_000  # connections times nodes: the search allocates the longest route of each
MOST_CELLS = 30_000_000  # node pairs times wavelengths


class Gwndp:
    """Carry every connection at the least cost of fibres and transponders."""

    maximise = False
    precision = 1e-7

    def __init__(self, instance: Instance, rules: DesignRules, _jobs: int | None = 1) -> None:
        if instance.design is None:
            raise InputError('gwndp needs a capacity and costs: give "design" in the file')
        wavelengths = rules.require_wavelengths(instance, "gwndp")
        if instance.symmetric:
            raise InputError("gwndp grooms directed traffic: list each direction as a demand, and drop symmetric")
        if converters := [node.id for node in instance.nodes if node.converter]:
            raise InputError(f"gwndp has no wavelength converters, but the node {converters[0]} is one")
        if instance.requests * len(instance.nodes) > MOST_HOPS:
            raise InputError(f"in a design, connections times nodes may be {MOST_HOPS:,} at the most")
        self.instance, self.wavelengths = instance, wavelengths
        self.fixed, self.survivable = rules.fixed_topology, rules.survivable
        self.network = build_network(instance, instance.design, self.fixed)
        self.traffic = build_traffic(instance, instance.design.wavelength_capacity)
        self.arc_index = ArcIndex(instance, self.network.arcs, self.network.link)
        self._reporter = Reporter(instance, self.network, self.traffic, self.arc_index)
        if len(self.network.pairs.head) * self.wavelengths > MOST_CELLS:
            raise InputError(f"in a design, node pairs times wavelengths may be {MOST_CELLS:,} at the most")

    @property
    def finishing_seconds(self) -> float:
        return 1e-4 * self.instance.requests

    @cached_property
    def routable(self) -> NDArray[np.bool_]:
        """By demand, whether it has a route on the arcs that may have a fibre."""
        network = self.network
        distance = shortest_trees(network.arcs, np.where(network.most > 0, 1.0, np.inf), np.arange(network.nodes)).cost
        return np.isfinite(distance[self.traffic.source, self.traffic.target])

    def vulnerable_set(self, fibres: Ints) -> NDArray[np.bool_] | None:
        """If the design must be survivable and these fibres are not, nodes that send traffic over one link at most."""
        reach = make_reachability(self.network.nodes)
        safe = not self.survivable or survives(self.network.arcs, fibres, self.traffic.volume, reach)
        return None if safe else reach.entry >= 0

    def begin(self, run: DesignRun) -> None:
        if not self.fixed and any(link.fibres != 1 and link.existing is None for link in self.instance.links):
            run.notes.append('the links are candidates; their "fibres" count only on a fixed topology')
        if not self.instance.requests:
            run.offer(Plan(self.network.least, [], []))
            run.prove(0, "nothing to carry")

    def objective(self, plan: Plan) -> float:
        return sum(self.costs(plan).values())

    def costs(self, plan: Plan) -> dict[str, float]:
        user_costs = self.network.user_costs
        fibres = float(user_costs.fibres[np.arange(len(plan.fibres)), plan.fibres].sum())
        return {"fibres": fibres, "transponders": float(plan.transponders(self.network) @ user_costs.transponders)}

    def scaled_cost(self, plan: Plan | None) -> float:
        """The objective in the units of `Network`; infinite for no plan."""
        return math.inf if plan is None else self.network.user_costs.scaled(self.objective(plan))

    def improves(self, run: DesignRun, plan: Plan) -> bool:
        """Whether a plan is cheaper than the run's by more than a rounding error."""
        return self.scaled_cost(plan) < self.network.user_costs.scaled(run.cost)

    def prove(self, run: DesignRun, bound: float, source: str) -> None:
        """Prove a bound that is in the units of `Network`, whose costs are rounded. No design costs less than 0."""
        if bound > -math.inf:
            run.prove(max(0.0, bound) * self.network.user_costs.unit * (1 - 1e-11), source)

    def offer(self, run: DesignRun, plan: Plan | None) -> None:
        """Offer a plan. One that blocks some traffic is kept aside, if it carries the most so far."""
        if plan is not None and len(plan.chains) == self.instance.requests:
            if self.improves(run, plan):
                run.offer(plan)
        elif plan is not None and (run.partial is None or self._carried(plan) > self._carried(run.partial)):
            run.partial = plan

    def report(self, run: DesignRun) -> dict[str, Any]:
        if (plan := run.partial if run.plan is None else run.plan) is None:
            return {"fibres": (), "connections": ()}
        return {"costs": self.costs(plan)} | self._reporter.report(plan, self.routable)

    def adopt(self, run: DesignRun, result: Result) -> None:
        if result.objective is not None:
            run.offer(self._reporter.read(result))

    def _carried(self, plan: Plan) -> int:
        return int(self.traffic.size[np.array([chain.demand for chain in plan.chains], dtype=np.int64)].sum())
