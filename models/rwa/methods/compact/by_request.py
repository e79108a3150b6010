"""KS1 and RWA: a flow for each request and wavelength. Only these link models can limit a route."""

from collections.abc import Iterator
from functools import partial

from pyscipopt import quicksum

from wavecol.models.core.model_builder import Values, Variable
from wavecol.models.optical.plan import Route
from wavecol.models.rwa.methods.compact.formulation import Formulation, Reader
from wavecol.models.rwa.methods.compact.model import RwaModel
from wavecol.models.rwa.route_flow import read_flows, require_limits, require_route

Flows = dict[int, dict[int, Variable]]


def _write(model: RwaModel, loops: bool) -> Reader:
    rwa, graph = model.rwa, model.rwa.network.graph
    model.reserve(rwa.requests * len(model.layers) * (1 + len(model.arcs)))
    requests: list[tuple[int, Flows]] = []
    for k, pair in enumerate(rwa.pair_by_request.tolist()):
        source, target = rwa.source[pair], rwa.target[pair]
        arcs = [a for a in model.arcs if loops or (graph.head[a] != source and graph.tail[a] != target)]  # (8)
        chosen = [model.variable(f"x_{k}_{w}", 1) for w in model.layers]
        flows = {w: {a: model.flow(f"x_{k}_{w}_{a}", [a], w, 1) for a in arcs} for w in model.layers}
        if rwa.network.converts and not model.pooled:  # which the report does not have
            require_route(model, rwa.network, str(k), flows, source, target, chosen)
        else:
            for w in model.layers:
                _continuity(model, flows[w], source, target, chosen[w])
                _consistency(model, flows[w], chosen[w])
            require_limits(model, rwa.network, flows)
        model.require(quicksum(chosen) <= 1)  # (5)
        model.carries(pair, quicksum(chosen), flows.values())
        requests.append((pair, flows))

    def read(values: Values) -> Iterator[Route]:
        for pair, flows in requests:
            yield from read_flows(rwa, values, flows, [pair])

    return read


def _continuity(model: RwaModel, flow: dict[int, Variable], source: int, target: int, chosen: Variable) -> None:
    """(1) to (3): the net inflow is x_k^w at the target, its negative at the source, and 0 elsewhere."""
    for node in range(len(model.leaving)):
        model.require(model.net_inflow(flow, node) == (int(node == target) - int(node == source)) * chosen)


def _consistency(model: RwaModel, flow: dict[int, Variable], chosen: Variable) -> None:
    """(6): x_ke^w <= x_k^w"""
    for variable in flow.values():
        model.require(variable <= chosen)


KS1 = Formulation("ks1", partial(_write, loops=True))
RWA = Formulation("rwa", partial(_write, loops=False))
CONVERTING = Formulation("rwa", partial(_write, loops=False), converts="with a limit")
