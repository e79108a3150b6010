"""KS1 and RWA: a flow for each request and wavelength. Only these link models can limit a route."""

from collections.abc import Iterator
from functools import partial
from operator import mul

import numpy as np
from pyscipopt import quicksum

from wavecol.models.builder import Values, Variable
from wavecol.models.optical.limit_rows import require_within
from wavecol.models.rwa.compact.formulation import Formulation, Reader, read_flows
from wavecol.models.rwa.compact.frame import Frame, total
from wavecol.models.rwa.plan import Route

Flows = dict[int, dict[int, Variable]]


def _write(frame: Frame, loops: bool) -> Reader:
    rwa, graph = frame.rwa, frame.rwa.network.graph
    frame.reserve(rwa.requests * len(frame.layers) * (1 + len(frame.arcs)))
    converters = [] if frame.pooled else np.flatnonzero(rwa.network.converter).tolist()
    requests: list[tuple[int, Flows]] = []
    for k, pair in enumerate(np.repeat(np.arange(rwa.pairs), rwa.count).tolist()):
        source, target = rwa.source[pair], rwa.target[pair]
        arcs = [a for a in frame.arcs if loops or (graph.head[a] != source and graph.tail[a] != target)]  # (8)
        chosen = [frame.variable(f"x_{k}_{w}", 1) for w in frame.layers]
        flows = {w: {a: frame.flow(f"x_{k}_{w}_{a}", [a], w, 1) for a in arcs} for w in frame.layers}
        if between := [node for node in converters if node not in (source, target)]:
            _converting(frame, k, flows, source, target, between, chosen)
        for w in () if between else frame.layers:
            _continuity(frame, flows[w], source, target, chosen[w])
            _consistency(frame, flows[w], chosen[w])
        frame.require(quicksum(chosen) <= 1)  # (5)
        _limits(frame, flows)
        frame.carries(pair, quicksum(chosen), flows.values())
        requests.append((pair, flows))

    def read(values: Values) -> Iterator[Route]:
        for pair, flows in requests:
            yield from read_flows(frame, values, rwa.source[pair], flows, [pair])

    return read


def _continuity(frame: Frame, flow: dict[int, Variable], source: int, target: int, chosen: Variable) -> None:
    """(1) to (3): the net inflow is x_k^w at the target, its negative at the source, and 0 elsewhere."""
    for node in range(len(frame.leaving)):
        frame.require(frame.net_inflow(flow, node) == (int(node == target) - int(node == source)) * chosen)


def _consistency(frame: Frame, flow: dict[int, Variable], chosen: Variable) -> None:
    """(6): x_ke^w <= x_k^w"""
    for variable in flow.values():
        frame.require(variable <= chosen)


def _converting(
    frame: Frame, k: int, flows: Flows, source: int, target: int, converters: list[int], chosen: list[Variable]
) -> None:
    """In place of (1) to (3) and (6): x_k^w leaves the source, and at a converter the flow is conserved over all w.

    It enters a converter v once at the most, and c_kv >= the net inflow on any w says whether it converts there.
    """
    converts = {node: frame.variable(f"c_{k}_{node}", 1) for node in converters}
    for node in range(len(frame.leaving)):
        inflows = [frame.net_inflow(flow, node) for flow in flows.values()]
        if node in converts:
            frame.require(quicksum(inflows) == 0)
            frame.require(quicksum(total(flow, frame.entering[node]) for flow in flows.values()) <= 1)
        for inflow, first in zip(inflows, chosen, strict=True) if node != target else ():
            frame.require(inflow <= converts[node] if node in converts else inflow == -int(node == source) * first)
    if (most := frame.rwa.network.max_conversions) is not None:
        frame.require(quicksum(converts.values()) <= most)


def _limits(frame: Frame, flows: Flows) -> None:
    """(56): sum(usage_e x_ke^w) <= limit, for hops and likewise for length."""
    usage, limit = frame.rwa.network.limits
    arcs, variables = zip(*(entry for flow in flows.values() for entry in flow.items()), strict=True)
    for amounts, most in zip(usage[list(arcs)].T.tolist(), limit.tolist(), strict=True):
        if frame.options.relax:
            frame.require(quicksum(map(mul, amounts, variables)) <= most)
        else:
            require_within(frame.scip, amounts, variables, most)


KS1 = Formulation("ks1", partial(_write, loops=True))
RWA = Formulation("rwa", partial(_write, loops=False))
CONVERTING = Formulation("rwa", partial(_write, loops=False), converts="with a limit")  # the report has no converters
