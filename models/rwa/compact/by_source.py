"""CR and RWA_S: a flow for each source and wavelength."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from pyscipopt import quicksum

from wavecol.models.builder import Values, Variable
from wavecol.models.rwa.compact.formulation import Formulation, Reader, read_flows
from wavecol.models.rwa.compact.frame import Frame
from wavecol.models.rwa.plan import Route

Flows = dict[int, dict[int, Variable]]
PairAt = dict[int, int]  # by target


def _write(frame: Frame, conserve: Callable[[Frame, int, PairAt, Flows], None]) -> Reader:
    rwa = frame.rwa
    pairs: defaultdict[int, PairAt] = defaultdict(dict)
    for pair, (source, target) in enumerate(zip(rwa.source.tolist(), rwa.target.tolist(), strict=True)):
        pairs[source][target] = pair
    frame.reserve(len(frame.layers) * (len(pairs) * len(frame.arcs) + rwa.pairs * (conserve is _counted)))
    flows = {}
    for s, pair_at in pairs.items():
        most = rwa.count[list(pair_at.values())].sum()
        flows[s] = {w: {a: frame.flow(f"y_{s}_{w}_{a}", [a], w, most) for a in frame.arcs} for w in frame.layers}
        conserve(frame, s, pair_at, flows[s])

    def read(values: Values) -> Iterator[Route]:
        for s, pair_at in pairs.items():
            yield from read_flows(frame, values, s, flows[s], pair_at.values())

    return read


def _counted(frame: Frame, source: int, pair_at: PairAt, flows: Flows) -> None:
    """(27) to (31): on each wavelength alpha_s^w lightpaths leave the source, and alpha_sd^w end at d."""
    count = frame.rwa.count
    most = count[list(pair_at.values())].sum()
    sent = [frame.variable(f"alpha_{source}_{w}", most) for w in frame.layers]
    ended = {d: [frame.variable(f"alpha_{source}_{w}_{d}", count[k]) for w in frame.layers] for d, k in pair_at.items()}
    for w, flow in flows.items():
        for node in range(len(frame.leaving)):
            inflow = -sent[w] if node == source else ended[node][w] if node in ended else 0
            frame.require(frame.net_inflow(flow, node) == inflow)
    accepted = {d: frame.variable(f"accepted_{source}_{d}", count[k]) for d, k in pair_at.items()}
    for d, k in pair_at.items():
        frame.require(quicksum(ended[d]) == accepted[d])
        frame.carries(k, accepted[d], flows.values())
    frame.require(quicksum(sent) == quicksum(accepted.values()))


def _implied(frame: Frame, source: int, pair_at: PairAt, flows: Flows) -> None:
    """(27), (37a), (38): the net inflow is at least 0 at a target, which receives it, and 0 elsewhere.

    At a converter that holds for the sum over wavelengths only: (3.3) to (3.7) in Yu's thesis.
    """
    for node in range(len(frame.leaving)):
        if node != source:
            inflows = [frame.net_inflow(flow, node) for flow in flows.values()]
            for inflow in [quicksum(inflows)] if frame.rwa.network.converter[node] else inflows:
                frame.require(inflow >= 0 if node in pair_at else inflow == 0)
            if node in pair_at:
                frame.carries(pair_at[node], quicksum(inflows), flows.values())


CR = Formulation("cr", partial(_write, conserve=_counted))
RWA_S = Formulation("rwa-s", partial(_write, conserve=_implied), converts="freely")
