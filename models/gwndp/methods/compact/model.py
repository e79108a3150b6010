"""What both compact models share: fibres, lightpath counts, their capacity and the objective (A.1)."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise

import numpy as np
from pyscipopt import quicksum

from wavecol.instances import InputError
from wavecol.models.core.model_builder import Builder, Compact, Values, Variable
from wavecol.models.core.units import decade
from wavecol.models.gwndp.infeasibility import unless_infeasible
from wavecol.models.gwndp.methods.heuristics.driver import blocked_by_h2
from wavecol.models.gwndp.plan import Chain, Lightpath, Plan, by_pair, groom
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Floats

Reader = Callable[[Values], tuple[Iterable[Lightpath], Iterable[Chain]]]

_MOST_UNITS = 100_000
_MOST_PATTERN_VARIABLES = 50_000
_COST_CAP = 1e9  # the greatest cost that SCIP is shown, where the optimum is 100 or more
_RELAXED = "there are too many ways to fill a lightpath to tell apart, so the model is a relaxation"


class DesignModel(Builder):
    """``fibre[a][f]`` is x_ij^f, and ``lightpaths[e]`` is w_mn."""

    def __init__(self, design: Gwndp, run: DesignRun, variables: int) -> None:
        super().__init__(design.instance.name or "gwndp", run)
        self.design, network, traffic = design, design.network, design.traffic
        if traffic.capacity > _MOST_UNITS:
            raise InputError(
                f"the sizes are finer than one part in {_MOST_UNITS:,} of a wavelength, which SCIP would lose"
            )
        self.reserve(variables + design.survivable * int(np.count_nonzero(traffic.volume)) * len(network.km))
        self.pairs = range(len(network.pairs.head))
        self.fibre = [[self.variable(f"x_{a}_{f}", 1) for f in range(most)] for a, most in enumerate(network.most)]
        self.lightpaths = [self.variable(f"w_{pair}", None) for pair in self.pairs]
        self.patterns = None if traffic.nested else traffic.patterns(_MOST_PATTERN_VARIABLES // len(self.pairs))
        self.relaxed = self.patterns is None and not traffic.nested
        self._capped = self._tight_tolerance = False
        self._by_pattern: dict[int, list[Variable]] = {}
        self._traffic: defaultdict[tuple[int, int], list[Variable]] = defaultdict(list)
        self._fibres_in_order()
        if design.survivable:
            self._survival()

    def traffic_variable(self, name: str, pair: int, kind: int, most: int) -> Variable:
        """A variable for connections of one size on the lightpaths of a pair."""
        self._traffic[pair, kind].append(self.variable(name, most))
        return self._traffic[pair, kind][-1]

    def _fibres_in_order(self) -> None:
        """Those that exist are kept. A later fibre may be cheaper, so it needs the one before."""
        for fibres, least in zip(self.fibre, self.design.network.least.tolist(), strict=True):
            for existing in fibres[:least]:
                self.scip.chgVarLb(existing, 1)
            for earlier, later in pairwise(fibres):
                self.require(later <= earlier)

    def _least_cost(self, cost: Floats, transponder: Floats, cap: float = math.inf) -> None:
        """(A.1). Fibre f costs a(f) - a(f - 1). No cost counts for more than ``cap``."""
        pairs = self.design.network.pairs
        terms = list(zip((transponder[pairs.tail] + transponder[pairs.head]).tolist(), self.lightpaths, strict=True))
        for arc, fibres in enumerate(self.fibre):
            terms += [(float(cost[arc, f + 1] - cost[arc, f]), x) for f, x in enumerate(fibres)]
        self._capped = any(price > cap for price, _ in terms)
        self.minimise(quicksum(min(price, cap) * x for price, x in terms))

    def export(self) -> None:
        self._least_cost(self.design.network.user_costs.fibres, self.design.network.user_costs.transponders)

    def normalise(self, run: DesignRun, earlier: "DesignModel | None") -> None:
        """Costs are capped, which keeps bounds true. If that was too low, the next model has a larger unit."""
        network = self.design.network
        larger = 1.0 if earlier is None else max(1.0, decade(network.user_costs.scaled(max(0.0, run.least_cost))) / 100)
        self.unit = network.user_costs.unit * larger
        self._least_cost(network.cost / larger, network.transponder_cost / larger, _COST_CAP)
        if earlier is not None and not earlier._cap_too_low(run):
            self._tight_tolerance = True
            self.scip.setParam("numerics/feastol", 1e-9)

    def improvable(self, run: DesignRun) -> bool:
        return self._cap_too_low(run) or not (self._tight_tolerance or self.relaxed or self.relax)

    def _cap_too_low(self, run: DesignRun) -> bool:
        return self._capped and run.least_cost > 1e4 * self.unit

    def _survival(self) -> None:
        """(A.6): between the ends of each demand, a flow of 2 with at most 1 on each arc that is built."""
        for source, target in np.argwhere(self.design.traffic.volume).tolist():
            flow = {a: self.variable(f"s_{source}_{target}_{a}", 1, False) for a, x in enumerate(self.fibre) if x}
            for arc, amount in flow.items():
                self.require(amount <= self.fibre[arc][0])
            self.conserve(self.design.network.arcs, flow, {source: -2, target: 2})

    def add_capacity_rows(self) -> None:
        """(A.18):  sum(size * y) <= capacity * w.  Sizes that do not divide one another must fit patterns too."""
        traffic = self.design.traffic
        for pair, lightpaths in enumerate(self.lightpaths):
            connections = [quicksum(self._traffic[pair, kind]) for kind in range(len(traffic.sizes))]
            load = quicksum(size * count for size, count in zip(traffic.sizes.tolist(), connections, strict=True))
            self.require(load <= traffic.capacity * lightpaths)
            if self.patterns is not None:
                self._by_pattern[pair] = filled = [
                    self.variable(f"p_{pair}_{p}", None) for p in range(len(self.patterns))
                ]
                self.require(quicksum(filled) == lightpaths)
                for count, places in zip(connections, self.patterns.T.tolist(), strict=True):
                    self.require(count <= quicksum(n * p for n, p in zip(places, filled, strict=True)))

    def plan(self, run: DesignRun, read: Reader, values: Values) -> Plan | None:
        lightpaths, routes = read(values)
        fibres = np.array([sum(map(values, row)) for row in self.fibre], dtype=np.int64)
        filled = None
        if (patterns := self.patterns) is not None:
            filled = {
                e: np.repeat(patterns, list(map(values, row)), axis=0).tolist() for e, row in self._by_pattern.items()
            }
        plan = groom(self.design.traffic, fibres, by_pair(self.design.network, lightpaths), list(routes), filled)
        complete = len(plan.chains) == self.design.instance.requests
        return plan if complete and self.design.improves(run, plan) else None


class Formulation(Compact[Gwndp, Plan]):
    """``size`` says how many variables it needs, and ``fill`` adds its own variables and rows."""

    def __init__(self, name: str, size: Callable[[Gwndp], int], fill: Callable[[DesignModel], Reader]) -> None:
        def write(design: Gwndp, run: DesignRun) -> tuple[Builder, Callable[[Values], Plan | None]]:
            model = DesignModel(design, run, size(design))
            read = fill(model)
            model.add_capacity_rows()
            if model.relaxed and _RELAXED not in run.notes:
                run.notes.append(_RELAXED)
            return model, partial(model.plan, run, read)

        super().__init__(name, write)

    def __call__(self, statement: Gwndp, run: DesignRun, cut_off: bool = False) -> None:
        unless_infeasible(partial(self._solve, cut_off=cut_off))(statement, run)

    def _solve(self, design: Gwndp, run: DesignRun, cut_off: bool) -> None:
        if not run.infeasible:
            super().__call__(design, run, cut_off)
        if run.infeasible and design.fixed:
            blocked_by_h2(design, run)
