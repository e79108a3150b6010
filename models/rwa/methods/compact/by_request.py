"""KS1 and RWA: a flow for each request and wavelength. Only these link models can limit a route."""

from collections.abc import Iterator
from functools import partial
from operator import mul

import numpy as np
from pyscipopt import quicksum

from wavecol.models.core.model_builder import Values, Variable
from wavecol.models.optical.limit_rows import require_within
from wavecol.models.optical.plan import Route
from wavecol.models.rwa.methods.compact.formulation import Formulation, Reader, read_flows
from wavecol.models.rwa.methods.compact.model import RwaModel, total

Flows = dict[int, dict[int, Variable]]


def _write(model: RwaModel, loops: bool) -> Reader:
    rwa, graph = model.rwa, model.rwa.network.graph
    model.reserve(rwa.requests * len(model.layers) * (1 + len(model.arcs)))
    converters = [] if model.pooled else np.flatnonzero(rwa.network.converter).tolist()
    requests: list[tuple[int, Flows]] = []
    for k, pair in enumerate(np.repeat(np.arange(rwa.pairs), rwa.count).tolist()):
        source, target = rwa.source[pair], rwa.target[pair]
        arcs = [a for a in model.arcs if loops or (graph.head[a] != source and graph.tail[a] != target)]  # (8)
        chosen = [model.variable(f"x_{k}_{w}", 1) for w in model.layers]
        flows = {w: {a: model.flow(f"x_{k}_{w}_{a}", [a], w, 1) for a in arcs} for w in model.layers}
        if between := [node for node in converters if node not in (source, target)]:
            _converting(model, k, flows, source, target, between, chosen)
        for w in () if between else model.layers:
            _continuity(model, flows[w], source, target, chosen[w])
            _consistency(model, flows[w], chosen[w])
        model.require(quicksum(chosen) <= 1)  # (5)
        _limits(model, flows)
        model.carries(pair, quicksum(chosen), flows.values())
        requests.append((pair, flows))

    def read(values: Values) -> Iterator[Route]:
        for pair, flows in requests:
            yield from read_flows(model, values, rwa.source[pair], flows, [pair])

    return read


def _continuity(model: RwaModel, flow: dict[int, Variable], source: int, target: int, chosen: Variable) -> None:
    """(1) to (3): the net inflow is x_k^w at the target, its negative at the source, and 0 elsewhere."""
    for node in range(len(model.leaving)):
        model.require(model.net_inflow(flow, node) == (int(node == target) - int(node == source)) * chosen)


def _consistency(model: RwaModel, flow: dict[int, Variable], chosen: Variable) -> None:
    """(6): x_ke^w <= x_k^w"""
    for variable in flow.values():
        model.require(variable <= chosen)


def _converting(
    model: RwaModel, k: int, flows: Flows, source: int, target: int, converters: list[int], chosen: list[Variable]
) -> None:
    """In place of (1) to (3) and (6): x_k^w leaves the source, and at a converter the flow is conserved over all w.

    It enters a converter v once at the most, and c_kv >= the net inflow on any w says whether it converts there.
    """
    converts = {node: model.variable(f"c_{k}_{node}", 1) for node in converters}
    for node in range(len(model.leaving)):
        inflows = [model.net_inflow(flow, node) for flow in flows.values()]
        if node in converts:
            model.require(quicksum(inflows) == 0)
            model.require(quicksum(total(flow, model.entering[node]) for flow in flows.values()) <= 1)
        for inflow, first in zip(inflows, chosen, strict=True) if node != target else ():
            model.require(inflow <= converts[node] if node in converts else inflow == -int(node == source) * first)
    if (most := model.rwa.network.max_conversions) is not None:
        model.require(quicksum(converts.values()) <= most)


def _limits(model: RwaModel, flows: Flows) -> None:
    """(56): sum(usage_e x_ke^w) <= limit, for hops and likewise for length."""
    usage, limit = model.rwa.network.limits
    arcs, variables = zip(*(entry for flow in flows.values() for entry in flow.items()), strict=True)
    for amounts, most in zip(usage[list(arcs)].T.tolist(), limit.tolist(), strict=True):
        if model.relax:
            model.require(quicksum(map(mul, amounts, variables)) <= most)
        else:
            require_within(model.scip, amounts, variables, most)


KS1 = Formulation("ks1", partial(_write, loops=True))
RWA = Formulation("rwa", partial(_write, loops=False))
CONVERTING = Formulation("rwa", partial(_write, loops=False), converts="with a limit")  # the report has no converters
