"""The design model with flows summed by origin, and with cut-set inequalities.

A whole flow out of one origin always splits into whole routes, so nothing is lost.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from pyscipopt import quicksum

from wavecol.models.core.flow_paths import decompose
from wavecol.models.core.model_builder import Values, usable
from wavecol.models.gwndp.cutsets import crossing_arcs, crossing_pairs, fibre_cuts, needs, starting_sets
from wavecol.models.gwndp.methods.compact.model import DesignModel, Formulation, Reader
from wavecol.models.gwndp.plan import Chain, Lightpath
from wavecol.models.gwndp.statement import Gwndp


def _size(design: Gwndp) -> int:
    network, pairs = design.network, len(design.network.pairs.head)
    return network.nodes * (len(network.km) * design.wavelengths + pairs * len(design.traffic.sizes))


def _write(model: DesignModel) -> Reader:
    lightpaths, chains = _lightpath_flows(model), _traffic_flows(model)
    _cut_sets(model)
    return lambda values: (lightpaths(values), chains(values))


def _lightpath_flows(model: DesignModel) -> Callable[[Values], Iterator[Lightpath]]:
    """For each node m and wavelength, a flow that leaves w_mn^l at each n.  sum_m flow_ma^l <= fibres of a."""
    network, layers = model.design.network, []
    users, ending = defaultdict(list), defaultdict(list)
    for m, w in product(range(network.nodes), range(model.design.wavelengths)):
        flow = {arc: model.variable(f"l_{m}_{w}_{arc}", int(network.most[arc])) for arc in usable(network.arcs, m)}
        ends = {n: model.variable(f"w_{m}_{n}_{w}", None) for n in range(network.nodes) if n != m}
        model.conserve(network.arcs, flow, ends | {m: -quicksum(ends.values())})
        layers.append((m, w, flow, ends))
        for arc, variable in flow.items():
            users[arc, w].append(variable)
        for n, variable in ends.items():
            ending[network.pair[m, n]].append(variable)
    for (arc, _), variables in users.items():
        model.require(quicksum(variables) <= quicksum(model.fibre[arc]))
    for pair, variables in ending.items():
        model.require(quicksum(variables) == model.lightpaths[pair])

    def read(values: Values) -> Iterator[Lightpath]:
        for m, w, flow, ends in layers:
            targets = [n for n, count in ends.items() for _ in range(values(count))]
            routes = decompose(network.arcs, {a: values(x) for a, x in flow.items()}, m, targets)
            yield from (Lightpath(arcs, w) for arcs in routes)

    return read


def _traffic_flows(model: DesignModel) -> Callable[[Values], Iterator[Chain]]:
    """For each origin and size, a flow on the lightpath layer that leaves each demand's count at its target."""
    pairs, traffic, groups = model.design.network.pairs, model.design.traffic, []
    for o, kind in sorted(set(zip(traffic.source.tolist(), traffic.kind.tolist(), strict=True))):
        demands = np.flatnonzero((traffic.source == o) & (traffic.kind == kind))
        counts = dict(zip(traffic.target[demands].tolist(), traffic.count[demands].tolist(), strict=True))
        flow = {e: model.traffic_variable(f"y_{o}_{kind}_{e}", e, kind, sum(counts.values())) for e in usable(pairs, o)}
        model.conserve(pairs, flow, counts | {o: -sum(counts.values())})
        groups.append((o, np.repeat(demands, traffic.count[demands]), flow))

    def read(values: Values) -> Iterator[Chain]:
        for o, demands, flow in groups:
            routes = decompose(pairs, {e: values(y) for e, y in flow.items()}, o, traffic.target[demands].tolist())
            yield from map(Chain, demands.tolist(), routes)

    return read


def _cut_sets(model: DesignModel) -> None:
    """Those of `wavecol.models.gwndp.cutsets`: for every node set of a small network, else for balls."""
    design, sets = model.design, starting_sets(model.design)
    for inside, clip, need in zip(*fibre_cuts(design, sets), strict=True):
        crossing = np.flatnonzero(crossing_arcs(design, inside))
        model.require(quicksum(x for arc in crossing for x in model.fibre[arc][:clip]) >= int(need))
    for inside, need in zip(sets, needs(design, sets).lightpaths.tolist(), strict=True):
        model.require(quicksum(model.lightpaths[pair] for pair in crossing_pairs(design, inside)) >= need)


AGGREGATED = Formulation("gwndp-aggregated", _size, _write)
