"""RWA_SD: a flow for each node pair and wavelength. It repairs KS2, which counts loops as connections."""

from collections.abc import Iterator

from wavecol.models.builder import Values, Variable
from wavecol.models.rwa.compact.formulation import Formulation, Reader, read_flows
from wavecol.models.rwa.compact.frame import Frame, total
from wavecol.models.rwa.plan import Route


def _write(frame: Frame) -> Reader:
    rwa, graph = frame.rwa, frame.rwa.network.graph
    frame.reserve(rwa.pairs * len(frame.layers) * len(frame.arcs))
    flows = []
    for k, (source, target, count) in enumerate(zip(rwa.source, rwa.target, rwa.count, strict=True)):
        arcs = [a for a in frame.arcs if graph.head[a] != source and graph.tail[a] != target]  # (15)
        flows.append({w: {a: frame.flow(f"y_{k}_{w}_{a}", [a], w, count) for a in arcs} for w in frame.layers})
        for flow in flows[k].values():
            _continuity(frame, flow, source, target)
            frame.carries(k, total(flow, frame.leaving[source]), [flow])  # (11a), (16)

    def read(values: Values) -> Iterator[Route]:
        for k in range(rwa.pairs):
            yield from read_flows(frame, values, rwa.source[k], flows[k], [k])

    return read


def _continuity(frame: Frame, flow: dict[int, Variable], source: int, target: int) -> None:
    """(10): the net inflow is 0 between the ends."""
    for node in range(len(frame.leaving)):
        if node not in (source, target):
            frame.require(frame.net_inflow(flow, node) == 0)


RWA_SD = Formulation("rwa-sd", _write)
