"""The lecture's models: LTD, and with ``wavelengths`` the joint one. Traffic is in units of its largest entry."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
from pyscipopt import quicksum

from wavecol.cg import Clock
from wavecol.models.core.flow_paths import decompose
from wavecol.models.core.model_builder import Builder, Compact, Expression, Values, Variable, usable
from wavecol.models.core.units import in_units
from wavecol.models.ltd.statement import Lightpath, Ltd, LtdRun, Plan, Topology
from wavecol.models.ltd.traffic_routing import MOST_UTILISATION, route

_STEP = 1e-3  # the least amount in a flow, in that flow's own unit
_LARGE_CAPACITY = 30  # the capacity, in units of traffic, from which a queue is too short for SCIP to measure directly


class _Model(Builder):
    """``built[e]`` is b_ij or V_ij, and ``load[e]`` is lambda_ij."""

    def __init__(self, ltd: Ltd, run: LtdRun, by_pair: bool) -> None:
        super().__init__(ltd.instance.name or "ltd", run)
        self._ltd, self._run, pairs = ltd, run, range(len(ltd.pairs.head))
        self._tried: list[tuple[Topology, float]] = []  # those that SCIP proposed, each with its true bound
        self._known = 0  # how many of them earlier models proposed
        self._layers = range(min(ltd.wavelengths, int(ltd.transmitters.sum())))
        flows = int(np.count_nonzero(ltd.traffic)) if by_pair else ltd.pairs.nodes
        self.reserve(len(pairs) * (flows + len(ltd.length) * (len(self._layers) + 1) * bool(ltd.wavelengths)))
        best = in_units(run.cost, ltd.unit) * (1 + 1e-5) if ltd.delay is None else math.inf
        most = min(ltd.scaled_capacity, float(ltd.demand.sum()), best)
        self.built = [self.variable(f"b_{e}", 1) for e in pairs]
        self.load = [self.variable(f"load_{e}", most, False) for e in pairs]
        self._degrees()
        self._traffic(by_pair, most)
        self._routing = self._lightpaths() if ltd.wavelengths else {}
        self._objective = self._congestion() if ltd.delay is None else self._delay(most)
        self.scip.setParams({"limits/gap": 1e-6, "numerics/feastol": 1e-7})
        short_queues = ltd.delay is not None and ltd.scaled_capacity >= _LARGE_CAPACITY
        if short_queues or ltd.demand.min(initial=1, where=ltd.demand > 0) <= _STEP:
            # Substitution multiplies small coefficients until they vanish, and SCIP then cuts sound plans off.
            self.scip.setParams({"presolving/donotaggr": True, "presolving/donotmultaggr": True})

    def _degrees(self) -> None:
        """sum_j b_ij <= T_i,  sum_i b_ij <= R_j,  and for two-way lightpaths  b_ij = b_ji"""
        ltd = self._ltd
        for ends, ports in ((ltd.pairs.tail, ltd.transmitters), (ltd.pairs.head, ltd.receivers)):
            for node, most in enumerate(ports.tolist()):
                self.require(quicksum(self.built[e] for e in np.flatnonzero(ends == node)) <= most)
        for i, j in np.argwhere(np.triu(ltd.pair >= 0)) if ltd.two_way else ():
            self.require(self.built[ltd.pair[i, j]] == self.built[ltd.pair[j, i]])

    def _traffic(self, by_pair: bool, most: float) -> None:
        """Each commodity is conserved,  lambda_ij^k <= b_ij lambda^k,  and  lambda_ij = sum_k lambda_ij^k"""
        ltd, carried = self._ltd, defaultdict(list)
        for source, inflow, unit in _commodities(ltd, by_pair):
            total, name = sum(inflow.values()), f"f_{source}_{min(inflow)}"
            flow = {e: self.variable(f"{name}_{e}", None, False) for e in usable(ltd.pairs, source)}
            self.conserve(ltd.pairs, flow, inflow | {source: -total})
            for e, amount in flow.items():
                self.require(amount <= min(total, most / unit) * self.built[e])
                if unit >= _STEP:  # a smaller load would be within SCIP's tolerance, and the bound holds without it
                    carried[e].append(unit * amount)
        for e, load in enumerate(self.load):
            self.require(quicksum(carried[e]) == load)
            self.require(load <= most * self.built[e])

    def _lightpaths(self) -> dict[tuple[int, int], dict[int, Variable]]:
        """A flow p_mn^ijk of c_k^ij on each colour stands for the product p_mn^ij c_k^ij.  sum_k c_k^ij = V_ij"""
        ltd, graph, routing, users = self._ltd, self._ltd.network.graph, {}, defaultdict(list)
        for e, (i, j) in enumerate(zip(ltd.pairs.tail.tolist(), ltd.pairs.head.tolist(), strict=True)):
            colours = [self.variable(f"c_{e}_{k}", 1) for k in self._layers]
            self.require(quicksum(colours) == self.built[e])
            for k, colour in enumerate(colours):
                routing[e, k] = {arc: self.variable(f"p_{e}_{k}_{arc}", 1) for arc in usable(graph, i, j)}
                self.conserve(graph, routing[e, k], {i: -colour, j: colour})
                for arc, variable in routing[e, k].items():
                    users[arc, k].append(variable)
        for (arc, _), variables in users.items():
            self.require(quicksum(variables) <= int(ltd.network.fibres[ltd.network.span[arc]]))
        return routing

    def _congestion(self) -> Expression:
        congestion = self.variable("congestion", None, False)
        for load in self.load:
            self.require(load <= congestion)
        return congestion

    def _delay(self, most: float) -> Expression:
        """The product of load and route is a flow of the load along the route."""
        ltd, graph, terms = self._ltd, self._ltd.network.graph, []
        for e, (i, j) in enumerate(zip(ltd.pairs.tail.tolist(), ltd.pairs.head.tolist(), strict=True)):
            along = {arc: self.variable(f"q_{e}_{arc}", None, False) for arc in usable(graph, i, j)}
            self.conserve(graph, along, {i: -self.load[e], j: self.load[e]})
            for arc, amount in along.items():
                self.require(amount <= most * quicksum(self._routing[e, k][arc] for k in self._layers))
                terms.append(float(ltd.length[arc]) / ltd.cost_unit * amount)
            terms.append(self._queue(e, most) / ltd.cost_unit)
        return quicksum(terms)

    def _queue(self, e: int, most: float) -> Expression:
        """x / (C - x). For a large C that is below SCIP's tolerance, and is written x / C + (x / C)^2 / (1 - x / C)."""
        load, capacity = self.load[e], self._ltd.scaled_capacity
        if most / capacity < 1e-7:
            return load / capacity
        queue, idle = self.variable(f"queue_{e}", None, False), 1.0
        if most / capacity > 1e-3:  # below that, taking the lightpath as idle is off by a millionth
            idle = self.variable(f"idle_{e}", 1, False)
            self.scip.chgVarLb(idle, max(1 - MOST_UTILISATION, 1 - 2 * most / capacity))
            self.require(idle == 1 - load / capacity)
        if capacity < _LARGE_CAPACITY:
            self.require(idle**-1 - queue <= 1)
            return queue
        self.require(load * load <= queue * idle)
        return (load + queue / capacity) / capacity

    def export(self) -> None:
        self.minimise(self._ltd.cost_unit * self._objective)

    def normalise(self, run: LtdRun, earlier: "_Model | None") -> None:
        """A topology that SCIP proposed before has been routed exactly, so a no-good cut excludes it."""
        self.unit = self._ltd.cost_unit
        self.minimise(self._objective)
        # Tangents are enough for a convex term, and SCIP's NLP solver crashes after it has run in many threads.
        self.scip.setParam("nlp/disable", True)
        self._tried = [] if earlier is None else earlier._tried
        self._known, self.excluded = len(self._tried), min((bound for _, bound in self._tried), default=math.inf)
        for topology, _ in self._tried:
            self._exclude(topology)

    def improvable(self, run: LtdRun) -> bool:
        return len(self._tried) > self._known

    def _exclude(self, topology: Topology) -> None:
        """Another lightpath must be built. For delay, one of these may also go, or leave its route."""
        changes = [built for e, built in enumerate(self.built) if e not in topology]
        for e, lightpath in topology.items() if self._ltd.delay is not None else ():
            changes += [1 - quicksum(self._routing[e, k][arc] for k in self._layers) for arc in lightpath.arcs]
        self.require(quicksum(changes) >= 1)

    def plan(self, values: Values) -> Plan | None:
        ltd, graph = self._ltd, self._ltd.network.graph
        topology = {e: Lightpath() for e, built in enumerate(self.built) if values(built)}
        for e, k in product(topology, self._layers):
            flow, source = {arc: values(p) for arc, p in self._routing[e, k].items()}, int(ltd.pairs.tail[e])
            if any(units and graph.tail[arc] == source for arc, units in flow.items()):
                topology[e] = Lightpath(next(decompose(graph, flow, source, [int(ltd.pairs.head[e])])), k)
        plan, bound = route(ltd, topology, Clock(max(0.5, self._clock.remaining)))
        self._tried.append((topology, bound))
        return plan if plan is not None and ltd.improves(self._run, plan) else None


def _commodities(ltd: Ltd, by_pair: bool) -> Iterator[tuple[int, dict[int, float], float]]:
    """Each one's source, its amounts by target, and their unit.

    Amounts of very different sizes are separate commodities. Otherwise the small ones, within SCIP's tolerance, could
    use lightpaths that are not built.
    """
    for source, row in enumerate(ltd.demand.tolist()):
        groups: defaultdict[tuple[float, int], dict[int, float]] = defaultdict(dict)
        for target in np.flatnonzero(row).tolist():
            unit = _STEP ** math.floor(math.log(row[target], _STEP))
            groups[unit, target * by_pair][target] = row[target] / unit
        yield from ((source, inflow, unit) for (unit, _), inflow in groups.items())


def _write(by_pair: bool, ltd: Ltd, run: LtdRun) -> tuple[Builder, Callable[[Values], Plan | None]]:
    model = _Model(ltd, run, by_pair)
    return model, model.plan


BY_PAIR = Compact[Ltd, Plan]("milp", partial(_write, True))
BY_SOURCE = Compact[Ltd, Plan]("milp", partial(_write, False))
