"""The lecture's models: LTD, and with ``wavelengths`` the joint one. Traffic is in units of its largest entry."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from pyscipopt import quicksum

from wavecol.cg import Clock
from wavecol.models.builder import Builder, Compact, Expression, Values, Variable, usable
from wavecol.models.flows import peel
from wavecol.models.ltd.routing import route
from wavecol.models.ltd.statement import Light, Ltd, LtdRun, Plan


class _Model(Builder):
    """``built[e]`` is b_ij or V_ij, and ``load[e]`` is lambda_ij."""

    def __init__(self, ltd: Ltd, run: LtdRun, by_pair: bool) -> None:
        super().__init__(ltd.instance.name or "ltd", run.options, run.clock)
        self._ltd, self._unit, pairs = ltd, float(ltd.traffic.max()), range(len(ltd.pairs.head))
        self._layers = range(min(ltd.wavelengths, int(ltd.transmitters.sum())))
        flows = int(np.count_nonzero(ltd.traffic)) if by_pair else ltd.pairs.nodes
        self.reserve(len(pairs) * (flows + len(ltd.length) * (len(self._layers) + 1) * bool(ltd.wavelengths)))
        most = min(ltd.capacity, ltd.traffic.sum(), run.cost if ltd.delay is None else np.inf) / self._unit
        self.built = [self.variable(f"b_{e}", 1) for e in pairs]
        self.load = [self.variable(f"load_{e}", most, False) for e in pairs]
        self._degrees()
        self._traffic(by_pair, most)
        self._lit = self._lightpaths() if ltd.wavelengths else {}
        self.scip.setObjective(self._congestion() if ltd.delay is None else self._delay(most))
        self.scip.setParams({"limits/gap": 1e-6, "numerics/feastol": 1e-7})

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
        for source, row in enumerate((ltd.traffic / self._unit).tolist()):
            wanted = {target: amount for target, amount in enumerate(row) if amount}
            for inflow in [dict([each]) for each in wanted.items()] if by_pair else [wanted] * bool(wanted):
                total, name = sum(inflow.values()), f"f_{source}_{min(inflow)}"
                flow = {e: self.variable(f"{name}_{e}", None, False) for e in usable(ltd.pairs, source)}
                self.conserve(ltd.pairs, flow, inflow | {source: -total})
                for e, amount in flow.items():
                    self.require(amount <= min(total, most) * self.built[e])
                    carried[e].append(amount)
        for e, load in enumerate(self.load):
            self.require(quicksum(carried[e]) == load)
            self.require(load <= most * self.built[e])

    def _lightpaths(self) -> dict[tuple[int, int], dict[int, Variable]]:
        """A flow p_mn^ijk of c_k^ij on each colour stands for the product p_mn^ij c_k^ij.  sum_k c_k^ij = V_ij"""
        ltd, graph, lit, users = self._ltd, self._ltd.network.graph, {}, defaultdict(list)
        for e, (i, j) in enumerate(zip(ltd.pairs.tail.tolist(), ltd.pairs.head.tolist(), strict=True)):
            colours = [self.variable(f"c_{e}_{k}", 1) for k in self._layers]
            self.require(quicksum(colours) == self.built[e])
            for k, colour in enumerate(colours):
                lit[e, k] = {arc: self.variable(f"p_{e}_{k}_{arc}", 1) for arc in usable(graph, i, j)}
                self.conserve(graph, lit[e, k], {i: -colour, j: colour})
                for arc, variable in lit[e, k].items():
                    users[arc, k].append(variable)
        for (arc, _), variables in users.items():
            self.require(quicksum(variables) <= int(ltd.network.fibres[ltd.network.span[arc]]))
        return lit

    def _congestion(self) -> Expression:
        congestion = self.variable("congestion", None, False)
        for load in self.load:
            self.require(load <= congestion)
        return self._unit * congestion

    def _delay(self, most: float) -> Expression:
        """The product of load and route is a flow of the load along the route. The queue x / (C - x) is convex."""
        ltd, graph, terms = self._ltd, self._ltd.network.graph, []
        for e, (i, j) in enumerate(zip(ltd.pairs.tail.tolist(), ltd.pairs.head.tolist(), strict=True)):
            along = {arc: self.variable(f"q_{e}_{arc}", None, False) for arc in usable(graph, i, j)}
            self.conserve(graph, along, {i: -self.load[e], j: self.load[e]})
            for arc, amount in along.items():
                self.require(amount <= most * quicksum(self._lit[e, k][arc] for k in self._layers))
                terms.append(self._unit * float(ltd.length[arc]) * amount)
            idle, queue = self.variable(f"idle_{e}", 1, False), self.variable(f"queue_{e}", None, False)
            self.scip.chgVarLb(idle, 1e-7)
            self.require(idle == 1 - self._unit / ltd.capacity * self.load[e])
            self.require(idle**-1 - queue <= 1)
            terms.append(queue)
        return quicksum(terms)

    def plan(self, values: Values) -> Plan | None:
        ltd, graph = self._ltd, self._ltd.network.graph
        topology = {e: Light() for e, built in enumerate(self.built) if values(built)}
        for e, k in product(topology, self._layers):
            flow, source = {arc: values(p) for arc, p in self._lit[e, k].items()}, int(ltd.pairs.tail[e])
            if any(units and graph.tail[arc] == source for arc, units in flow.items()):
                topology[e] = Light(next(peel(graph, flow, source, [int(ltd.pairs.head[e])])), k)
        return route(ltd, topology, Clock(max(0.5, self._clock.remaining)))


def _write(by_pair: bool, ltd: Ltd, run: LtdRun) -> tuple[Builder, Callable[[Values], Plan | None]]:
    model = _Model(ltd, run, by_pair)
    return model, model.plan


BY_PAIR = Compact[Ltd, Plan]("milp", partial(_write, True))
BY_SOURCE = Compact[Ltd, Plan]("milp", partial(_write, False))
