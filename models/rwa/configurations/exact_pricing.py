"""Pricing configurations exactly, with a one-wavelength flow model in SCIP."""

from collections import defaultdict
from typing import Any, NamedTuple

from pyscipopt import SCIP_PARAMSETTING, quicksum

from wavecol.cg import AtLeast, Priced, Prices
from wavecol.cg.rounding import round_up
from wavecol.cg.scip import optimise, quiet_model
from wavecol.models.optical.flow_walks import Flow, without_loops
from wavecol.models.optical.limit_rows import require_within
from wavecol.models.rwa.configurations.master import ConfigurationMaster, Routed

_PRECISION = 2e-6  # of SCIP's answer, and so the least gain that is looked for
_ENOUGH_SOLUTIONS = 3
_PRESOLVE_ROUNDS = 20  # left alone, SCIP's presolve can go round for ever on limited routes


class _Commodity(NamedTuple):
    """A flow from one node: its variable on each arc, and that of each kind of segment that it delivers."""

    source: int
    flow: list[Any]
    delivered: dict[int, Any]


def price_exactly(model: ConfigurationMaster, prices: Prices, slack: float = 0.0) -> Priced:
    """Find configurations of a reduced cost below ``-slack``, or prove that there is none."""
    mip, wavelength_cost = _Model(model, prices), model.wavelength_cost(prices)
    wanted = wavelength_cost + max(slack, _PRECISION)
    mip.scip.setObjlimit(wanted)
    mip.scip.setParam("limits/bestsol", _ENOUGH_SOLUTIONS)
    status = optimise(mip.scip, prices.clock)
    if status is None:
        return Priced([])
    found = [best for best in mip.scip.getSols() if mip.scip.getSolObjVal(best) > wavelength_cost]
    most = wanted if status == "infeasible" else max(wanted, mip.scip.getDualbound() + _PRECISION)
    exact = status == "optimal" or (status == "infeasible" and slack <= _PRECISION)
    columns = [model.column(segments) for segments in map(mip.read, found) if model.within_budgets(segments)]
    return Priced(
        columns, exact and len(columns) == len(found), model.bound(prices, wavelength_cost - most), _PRECISION
    )


def slack_for_rounding(model: ConfigurationMaster, prices: Prices) -> float:
    """How far below 0 the least reduced cost may be, with the bound still rounding to the LP's own integer."""
    floor = round_up(prices.value) - 1
    if not prices.cost_weight or (floor <= 0 and not model.rwa.maximise):
        return 0.0
    return max(0.0, prices.value - floor - 1e-3) / (model.rwa.wavelengths or floor + 1)


class _Model:
    """max sum(price_i n_i) + the prices of the component bounds that n meets, over all that one wavelength can carry.

    Flows are summed by source. A budget concerns a single route, so under limits each segment has its own flow.
    """

    def __init__(self, model: ConfigurationMaster, prices: Prices) -> None:
        self._model, self._network = model, model.rwa.network
        self.scip = quiet_model("configuration")
        self.scip.setMaximize()
        self.scip.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.scip.setParam("presolving/maxrounds", _PRESOLVE_ROUNDS)
        graph = self._network.graph
        self._fibres = self._network.fibres[self._network.span].tolist()
        self._leaving, self._entering = graph.arcs_by_node(), graph.reversed().arcs_by_node()
        bounds = [(cut.coefficient, p) for cut, p in prices.cuts if p and isinstance(cut.coefficient, AtLeast)]
        rewarded = {row for bound, price in bounds if price > 0 for row in bound.entries}
        self._most = {
            kind: min(
                s.most,
                *(sum(self._fibres[a] for a in arcs) for arcs in (self._leaving[s.source], self._entering[s.target])),
            )
            for kind, s in enumerate(model.segments)
            if prices.rows[kind] > 0 or kind in rewarded
        }
        self._commodities: list[_Commodity] = []
        self._count: defaultdict[int, list[Any]] = defaultdict(list)
        if self._network.resources is None:
            self._flows_by_source(prices)
        else:
            self._flows_by_segment(prices)
        self._no_clashes()
        for bound, price in bounds:
            self._component_bound(bound, price)

    def _flows_by_source(self, prices: Prices) -> None:
        kinds: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for kind, most in self._most.items():
            kinds[self._model.segments[kind].source][kind] = most
        for source, most_of in kinds.items():
            self._commodity(source, most_of, prices)

    def _flows_by_segment(self, prices: Prices) -> None:
        """sum(usage_a x_a) <= budget, for each possible segment. Copies of a kind are used in order."""
        usage = self._network.limits.usage
        for kind, most in self._most.items():
            segment = self._model.segments[kind]
            for copy in range(most):
                _, flow, delivered = self._commodity(segment.source, {kind: 1}, prices)
                for amounts, budget in zip(usage.T.tolist(), segment.budget, strict=True):
                    require_within(self.scip, amounts, flow, budget, delivered[kind])
                if copy:
                    self.scip.addCons(delivered[kind] <= self._count[kind][-2])

    def _commodity(self, source: int, most_of: dict[int, int], prices: Prices) -> _Commodity:
        """At each node but the source:  sum(x_a : a enters) - sum(x_a : a leaves) = the segments that end there."""
        scip, total = self.scip, sum(most_of.values())
        flow = [
            scip.addVar(vtype="I", ub=0 if head == source else min(fibres, total))
            for head, fibres in zip(self._network.graph.head, self._fibres, strict=True)
        ]
        delivered = {kind: scip.addVar(vtype="I", ub=most, obj=prices.rows[kind]) for kind, most in most_of.items()}
        ending = {self._model.segments[kind].target: variable for kind, variable in delivered.items()}
        for node, (entering, leaving) in enumerate(zip(self._entering, self._leaving, strict=True)):
            if node != source:
                balance = quicksum(flow[arc] for arc in entering) - quicksum(flow[arc] for arc in leaving)
                scip.addCons(balance == ending.get(node, 0))
        for kind, variable in delivered.items():
            self._count[kind].append(variable)
        self._commodities.append(_Commodity(source, flow, delivered))
        return self._commodities[-1]

    def _no_clashes(self) -> None:
        """sum(x_a : a is on span e, over all commodities) <= f_e"""
        users = defaultdict(list)
        for commodity in self._commodities:
            for span, variable in zip(self._network.span.tolist(), commodity.flow, strict=True):
                users[span].append(variable)
        for span, variables in users.items():
            self.scip.addCons(quicksum(variables) <= int(self._network.fibres[span]))

    def _component_bound(self, bound: AtLeast, price: float) -> None:
        """A reward needs every n_i >= least_i; a penalty is avoided only if some n_i < least_i."""
        scip = self.scip
        met = scip.addVar(vtype="B", obj=price)
        parts = [(kind, least) for kind, least in bound.entries.items() if kind < len(self._model.segments)]
        if price > 0:
            for kind, least in parts:
                scip.addCons(quicksum(self._count[kind]) >= least * met)
            return
        missed = [scip.addVar(vtype="B") for _ in parts]
        for (kind, least), miss in zip(parts, missed, strict=True):
            scip.addCons(quicksum(self._count[kind]) + self._most.get(kind, 0) * (miss - 1) <= least - 1)
        scip.addCons(met + quicksum(missed) >= 1)

    def read(self, solution: Any) -> list[Routed]:
        graph, segments = self._network.graph, []
        for source, variables, delivered in self._commodities:
            flow = Flow[int]()
            for arc, variable in enumerate(variables):
                flow.add(graph.tail[arc], graph.head[arc], arc, round(solution[variable]))
            for kind, variable in delivered.items():
                for _ in range(round(solution[variable])):
                    arcs = flow.take(self._model.segments[kind].target, [source])
                    segments.append((kind, tuple(without_loops(self._network, 0, [(arc, 0) for arc in arcs]).arcs)))
        return segments
