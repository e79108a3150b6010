"""RWA_SD: a flow for each node pair and wavelength. It repairs KS2, which counts loops as connections."""

from collections.abc import Iterator

from wavecol.models.core.model_builder import Values, Variable
from wavecol.models.optical.plan import Route
from wavecol.models.rwa.methods.compact.formulation import Formulation, Reader
from wavecol.models.rwa.methods.compact.model import RwaModel, total
from wavecol.models.rwa.route_flow import read_flows


def _write(model: RwaModel) -> Reader:
    rwa, graph = model.rwa, model.rwa.network.graph
    model.reserve(rwa.pairs * len(model.layers) * len(model.arcs))
    flows = []
    for k, (source, target, count) in enumerate(zip(rwa.source, rwa.target, rwa.count, strict=True)):
        arcs = [a for a in model.arcs if graph.head[a] != source and graph.tail[a] != target]  # (15)
        flows.append({w: {a: model.flow(f"y_{k}_{w}_{a}", [a], w, count) for a in arcs} for w in model.layers})
        for flow in flows[k].values():
            _continuity(model, flow, source, target)
            model.carries(k, total(flow, model.leaving[source]), [flow])  # (11a), (16)

    def read(values: Values) -> Iterator[Route]:
        for k in range(rwa.pairs):
            yield from read_flows(rwa, values, flows[k], [k])

    return read


def _continuity(model: RwaModel, flow: dict[int, Variable], source: int, target: int) -> None:
    """(10): the net inflow is 0 between the ends."""
    for node in range(len(model.leaving)):
        if node not in (source, target):
            model.require(model.net_inflow(flow, node) == 0)


RWA_SD = Formulation("rwa-sd", _write)
