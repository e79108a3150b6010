"""The compact model of protection: for each request, a flow of one unit for its working route and one for its backup.

    x_rwa, y_rwa   the working route, and the backup, of request r is on arc a at wavelength w
    h_rf, g_rf     failure f hits that working route, and that backup:  h_rf + g_rf <= 1
    z_rfew         a shared backup is on span e at wavelength w, and f calls on it:  z_rfew >= y_rwa + h_rf - 1

`ChannelModel` adds the capacities and the objective.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import product

import numpy as np
from pyscipopt import quicksum

from wavecol.models.core.model_builder import Builder, Compact, Expression, Values, Variable, usable
from wavecol.models.optical.channel_model import ChannelModel, wide_enough
from wavecol.models.optical.plan import Plan, plan_by_request
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.route_flow import Flows, read_flows, require_route
from wavecol.models.rwa.statement import Rwa


class _Model(ChannelModel):
    def __init__(self, rwa: Rwa, run: LightpathRun, wavelengths: int | None) -> None:
        super().__init__(rwa, run, False, wavelengths)
        shared, cells = int(rwa.count[rwa.protection == SHARED].sum()), rwa.network.spans * len(self.layers)
        self.reserve(2 * rwa.requests * len(self.layers) * len(rwa.network.span) + shared * len(rwa.failures) * cells)
        self._requests: list[tuple[int, list[Flows]]] = []
        served: list[Expression] = [0] * rwa.pairs
        for r, pair in enumerate(rwa.pair_by_request.tolist()):
            accepted = self.variable(f"accepted_{r}", 1)
            routes = [self._route(f"{name}_{r}", pair, accepted) for name in "xy"[: 1 + bool(rwa.protection[pair])]]
            hits = [self._hits(f"{name}_{r}", pair, flows) for name, flows in zip("hg", routes, strict=False)]
            for failure in hits[0] if len(hits) > 1 else ():
                self.require(hits[0][failure] + hits[1][failure] <= 1)
            for part, flows in enumerate(routes):
                self._channels(r, flows, hits[0] if part and rwa.protection[pair] == SHARED else None)
            served[pair] += accepted
            self._requests.append((pair, routes))
        self.close(served)

    def _route(self, name: str, pair: int, accepted: Variable) -> Flows:
        source, target = int(self.problem.source[pair]), int(self.problem.target[pair])
        arcs = list(usable(self.problem.network.graph, source, target))
        flows = {w: {arc: self.variable(f"{name}_{w}_{arc}", 1) for arc in arcs} for w in self.layers}
        first = [self.variable(f"{name}_{w}", 1) for w in self.layers]
        self.require(quicksum(first) == accepted)
        require_route(self, self.problem.network, name, flows, source, target, first)
        return flows

    def _hits(self, name: str, pair: int, flows: Flows) -> dict[int, Variable]:
        """h_rf >= sum_w x_rwa  on each arc a that f closes. A route to a converter and back may take an arc twice."""
        failures, hits = self.problem.failures, {}
        for failure in range(len(failures)) if self.problem.protection[pair] else ():
            if failures.node(failure) not in (self.problem.source[pair], self.problem.target[pair]):
                hits[failure] = self.variable(f"{name}_{failure}", 1)
                for arc in set(np.flatnonzero(failures.closed([failure])).tolist()).intersection(flows[0]):
                    on_arc = [flow[arc] for flow in flows.values()]
                    for used in on_arc if self.problem.network.converts else [quicksum(on_arc)]:
                        self.require(used <= hits[failure])
        return hits

    def _channels(self, r: int, flows: Flows, calls: dict[int, Variable] | None) -> None:
        arcs = defaultdict(list)
        for arc in flows[0]:
            arcs[int(self.problem.network.span[arc])].append(arc)
        for (span, mine), failure in product(arcs.items(), calls or [None]):
            taken = [quicksum(flow[arc] for arc in mine) for flow in flows.values()]
            if calls is not None and failure is not None:
                called = [self.variable(f"z_{r}_{failure}_{span}_{w}", None, False) for w in self.layers]
                for z, used in zip(called, taken, strict=True):
                    self.require(z >= used + calls[failure] - 1)
                    self.require(used <= 1)
                taken = called
            self.uses(span, failure, taken)

    def plan(self, values: Values) -> Plan:
        rwa = self.problem
        found = (
            [route for flows in parts for route in read_flows(rwa, values, flows, [pair])]
            for pair, parts in self._requests
        )
        return rwa.packed(plan_by_request(found, rwa.protected))


def _write(rwa: Rwa, run: LightpathRun) -> tuple[Builder, Callable[[Values], Plan]]:
    model = wide_enough(rwa, run, lambda wavelengths: _Model(rwa, run, wavelengths))
    return model, model.plan


PROTECTED = Compact[Rwa, Plan]("protected", _write)
