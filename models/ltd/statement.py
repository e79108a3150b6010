"""The topology problems, in the form that the methods work on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Connection, Result, StoredRoute
from wavecol.models.core.result import Lightpath as Reported
from wavecol.models.core.run import Run
from wavecol.models.core.units import decade, in_units
from wavecol.models.ltd.options import KM_DELAY, TopologyRules
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.models.optical.network import build_network
from wavecol.models.optical.options import RouteRules
from wavecol.pricing.compiler import Floats
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.graph import complete_graph

MOST_NODES = 150


class Lightpath(NamedTuple):
    """A lightpath's arcs and wavelength. Where the fibres are left out, it has no arcs."""

    arcs: Sequence[int] = ()
    wavelength: int = 0


Topology = Mapping[int, Lightpath]  # by the pair of its ends


class Plan(NamedTuple):
    """A topology, and amounts of traffic, each on a chain of its pairs."""

    topology: Topology
    flows: Sequence[tuple[float, Sequence[int]]]


LtdRun = Run[Plan]


class Ltd:
    """With ``wavelengths`` above 0 the lightpaths must fit on the fibres.

    Attributes:
        pairs: The complete graph. ``pair[i, j]`` is its arc from i to j.
        traffic: From each node to each other: the demands' counts times their sizes.
        capacity: Of a lightpath; infinite if there is no limit.
        unit: The largest entry of the traffic. The methods work on ``demand`` and ``scaled_capacity``, which are
            the traffic and the capacity in that unit, and so take the same steps at any scale.
        delay: By arc of the fibres, the propagation delay of one unit; None if the objective is congestion.
        fibre_plant: The instance with no traffic, on which the lightpaths are routed.
        length: By arc of the fibres, ``delay`` if there is one, and otherwise 1.
        propagation: From each node to each other, the least delay (or the fewest hops) on the fibres.
        cost_unit: What the methods divide the objective by: an estimate that the optimum is not far below.
    """

    maximise = False
    precision = 1e-5
    finishing_seconds = 0.0

    def __init__(self, instance: Instance, rules: TopologyRules, wavelengths: int) -> None:
        nodes = len(instance.nodes)
        if nodes > MOST_NODES:
            raise InputError(f"a lightpath topology has {MOST_NODES} nodes at the most, and this one has {nodes:,}")
        self.instance, self.rules, self.wavelengths, self.two_way = instance, rules, wavelengths, rules.two_way
        self.capacity = rules.capacity or math.inf
        self.transmitters, self.receivers = (_ports(instance, rules, kind) for kind in ("transmitters", "receivers"))
        if self.two_way:
            self.transmitters = self.receivers = np.minimum(self.transmitters, self.receivers)
        self.traffic = np.zeros((nodes, nodes))
        for demand in instance.demands:
            ends = instance.node_index[demand.source], instance.node_index[demand.target]
            self.traffic[ends] += demand.count * (demand.size or 1)
        self.traffic = self.traffic + self.traffic.T * instance.symmetric
        # Dividing by a power of ten first gives the same digits, and so the same steps, in any decimal unit.
        power = decade(float(self.traffic.max(initial=0)))
        digits = in_units(self.traffic, power)
        top = float(digits.max(initial=0)) or 1.0
        self.unit, self.demand, self.scaled_capacity = power * top, digits / top, in_units(self.capacity, power) / top
        self.pairs, self.pair = complete_graph(nodes)

        self.fibre_plant = replace(instance, symmetric=False, demands=(), design=None)
        self.network = network = build_network(self.fibre_plant, RouteRules())
        self.arc_index = ArcIndex(instance, network.graph, network.link)
        if wavelengths and network.converts:
            raise InputError("ltd-rwa has no wavelength converters, but the instance has some")
        self._user_delay = _delays(instance, rules)[network.link] if rules.objective == "delay" else None
        self.delay = None if self._user_delay is None else in_units(self._user_delay * power, 1.0) * top
        self.length = np.ones(len(network.span)) if self.delay is None else self.delay
        self.propagation = 1 - np.eye(nodes)
        if wavelengths:
            self.propagation = shortest_trees(network.graph, self.length, np.arange(nodes)).cost
        least_delay = np.where(np.isfinite(self.propagation), self.propagation, 0.0) + 1 / self.scaled_capacity
        self.cost_unit = self.unit if self.delay is None else float((self.demand * least_delay).sum())

    def begin(self, run: LtdRun) -> None:
        if not self.traffic.any():
            run.offer(Plan({}, []))
            run.prove(0, "nothing to carry")

    def loads(self, plan: Plan) -> Floats:
        load = np.zeros(len(self.pairs.head))
        for amount, chain in plan.flows:
            load[list(chain)] += amount
        return load

    def objective(self, plan: Plan) -> float:
        load = self.loads(plan)
        if self._user_delay is None:
            return float(load.max(initial=0))
        travel = sum(load[pair] * self._user_delay[list(arcs)].sum() for pair, (arcs, _) in plan.topology.items())
        return float(travel + (load / (self.capacity - load)).sum())

    def improves(self, run: LtdRun, plan: Plan) -> bool:
        """Whether a plan is better than the run's by more than the routing LP's error."""
        return self.objective(plan) < run.cost * (1 - 2e-7)

    def offer(self, run: LtdRun, plan: Plan | None) -> None:
        if plan is not None and self.improves(run, plan):
            run.offer(plan)

    def report(self, run: LtdRun) -> dict[str, Any]:
        topology, flows = run.plan or Plan({}, [])
        ids, number = list(self.instance.node_index), {pair: index for index, pair in enumerate(topology)}
        lightpaths, connections = [], []
        for pair, (arcs, wavelength) in topology.items():
            ends = ids[self.pairs.tail[pair]], ids[self.pairs.head[pair]]
            route = self.arc_index.route(arcs) if arcs else StoredRoute(ends)
            lightpaths.append(Reported(*ends, route.nodes, (int(wavelength),) * len(arcs), route.links or None))
        for amount, chain in flows:
            ends = ids[self.pairs.tail[chain[0]]], ids[self.pairs.head[chain[-1]]]
            connections.append(Connection(*ends, float(amount), tuple(number[pair] for pair in chain)))
        return {"lightpaths": tuple(lightpaths), "connections": tuple(connections)}

    def adopt(self, run: LtdRun, result: Result) -> None:
        index, paths = self.instance.node_index, result.lightpaths
        pairs = [int(self.pair[index[path.source], index[path.target]]) for path in paths]
        routes = [
            Lightpath(self.arc_index.arcs(p), p.wavelengths[0]) if self.wavelengths else Lightpath() for p in paths
        ]
        flows = [(each.size, [pairs[number] for number in each.lightpaths]) for each in result.connections or ()]
        if result.objective is not None:
            run.offer(Plan(dict(zip(pairs, routes, strict=True)), flows))


def ltd(instance: Instance, rules: TopologyRules, _jobs: int | None = 1) -> Ltd:
    return Ltd(instance, rules, 0)


def ltd_rwa(instance: Instance, rules: TopologyRules, _jobs: int | None = 1) -> Ltd:
    return Ltd(instance, rules, rules.require_wavelengths(instance, "ltd-rwa"))


def _ports(instance: Instance, rules: TopologyRules, kind: str) -> np.ndarray:
    usual = getattr(rules, kind) or rules.degree
    ports = [usual if getattr(node, kind) is None else getattr(node, kind) for node in instance.nodes]
    return np.minimum(np.array(ports, dtype=np.int64), len(ports) - 1)


def _delays(instance: Instance, rules: TopologyRules) -> Floats:
    km_delay = KM_DELAY if rules.km_delay is None else rules.km_delay
    return km_delay * np.array([instance.km(link) or 0.0 for link in instance.links], dtype=np.float64)
