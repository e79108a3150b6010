"""CR and RWA_S: a flow for each source and wavelength."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from pyscipopt import quicksum

from wavecol.models.core.model_builder import Values, Variable
from wavecol.models.optical.plan import Route
from wavecol.models.rwa.methods.compact.formulation import Formulation, Reader
from wavecol.models.rwa.methods.compact.model import RwaModel
from wavecol.models.rwa.route_flow import read_flows

Flows = dict[int, dict[int, Variable]]
PairAt = dict[int, int]  # by target


def _write(model: RwaModel, conserve: Callable[[RwaModel, int, PairAt, Flows], None]) -> Reader:
    rwa = model.rwa
    pairs: defaultdict[int, PairAt] = defaultdict(dict)
    for pair, (source, target) in enumerate(zip(rwa.source.tolist(), rwa.target.tolist(), strict=True)):
        pairs[source][target] = pair
    model.reserve(len(model.layers) * (len(pairs) * len(model.arcs) + rwa.pairs * (conserve is _counted)))
    flows = {}
    for s, pair_at in pairs.items():
        most = rwa.count[list(pair_at.values())].sum()
        flows[s] = {w: {a: model.flow(f"y_{s}_{w}_{a}", [a], w, most) for a in model.arcs} for w in model.layers}
        conserve(model, s, pair_at, flows[s])

    def read(values: Values) -> Iterator[Route]:
        for s, pair_at in pairs.items():
            yield from read_flows(rwa, values, flows[s], pair_at.values())

    return read


def _counted(model: RwaModel, source: int, pair_at: PairAt, flows: Flows) -> None:
    """(27) to (31): on each wavelength alpha_s^w lightpaths leave the source, and alpha_sd^w end at d."""
    count = model.rwa.count
    most = count[list(pair_at.values())].sum()
    sent = [model.variable(f"alpha_{source}_{w}", most) for w in model.layers]
    ended = {d: [model.variable(f"alpha_{source}_{w}_{d}", count[k]) for w in model.layers] for d, k in pair_at.items()}
    for w, flow in flows.items():
        for node in range(len(model.leaving)):
            inflow = -sent[w] if node == source else ended[node][w] if node in ended else 0
            model.require(model.net_inflow(flow, node) == inflow)
    accepted = {d: model.variable(f"accepted_{source}_{d}", count[k]) for d, k in pair_at.items()}
    for d, k in pair_at.items():
        model.require(quicksum(ended[d]) == accepted[d])
        model.carries(k, accepted[d], flows.values())
    model.require(quicksum(sent) == quicksum(accepted.values()))


def _implied(model: RwaModel, source: int, pair_at: PairAt, flows: Flows) -> None:
    """(27), (37a), (38): the net inflow is at least 0 at a target, which receives it, and 0 elsewhere.

    At a converter that holds for the sum over wavelengths only: (3.3) to (3.7) in Yu's thesis.
    """
    for node in range(len(model.leaving)):
        if node != source:
            inflows = [model.net_inflow(flow, node) for flow in flows.values()]
            for inflow in [quicksum(inflows)] if model.rwa.network.converter[node] else inflows:
                model.require(inflow >= 0 if node in pair_at else inflow == 0)
            if node in pair_at:
                model.carries(pair_at[node], quicksum(inflows), flows.values())


CR = Formulation("cr", partial(_write, conserve=_counted))
RWA_S = Formulation("rwa-s", partial(_write, conserve=_implied), converts="freely")
