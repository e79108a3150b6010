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
from wavecol.models.gwndp.compact.shell import Formulation, Reader, Shell
from wavecol.models.gwndp.cutsets import fibre_cuts, needs, starting_sets
from wavecol.models.gwndp.plan import Chain, Light
from wavecol.models.gwndp.statement import Gwndp


def _size(design: Gwndp) -> int:
    sites, pairs = design.sites, len(design.sites.pairs.head)
    return sites.nodes * (len(sites.km) * design.wavelengths + pairs * len(design.traffic.sizes))


def _write(shell: Shell) -> Reader:
    lights, chains = _lightpath_flows(shell), _traffic_flows(shell)
    _cut_sets(shell)
    return lambda values: (lights(values), chains(values))


def _lightpath_flows(shell: Shell) -> Callable[[Values], Iterator[Light]]:
    """For each node m and wavelength, a flow that leaves w_mn^l at each n.  sum_m flow_ma^l <= fibres of a."""
    sites, layers = shell.design.sites, []
    users, ending = defaultdict(list), defaultdict(list)
    for m, w in product(range(sites.nodes), range(shell.design.wavelengths)):
        flow = {arc: shell.variable(f"l_{m}_{w}_{arc}", int(sites.most[arc])) for arc in usable(sites.arcs, m)}
        ends = {n: shell.variable(f"w_{m}_{n}_{w}", None) for n in range(sites.nodes) if n != m}
        shell.conserve(sites.arcs, flow, ends | {m: -quicksum(ends.values())})
        layers.append((m, w, flow, ends))
        for arc, variable in flow.items():
            users[arc, w].append(variable)
        for n, variable in ends.items():
            ending[sites.pair[m, n]].append(variable)
    for (arc, _), variables in users.items():
        shell.require(quicksum(variables) <= quicksum(shell.fibre[arc]))
    for pair, variables in ending.items():
        shell.require(quicksum(variables) == shell.lightpaths[pair])

    def read(values: Values) -> Iterator[Light]:
        for m, w, flow, ends in layers:
            targets = [n for n, count in ends.items() for _ in range(values(count))]
            yield from (
                Light(arcs, w) for arcs in decompose(sites.arcs, {a: values(x) for a, x in flow.items()}, m, targets)
            )

    return read


def _traffic_flows(shell: Shell) -> Callable[[Values], Iterator[Chain]]:
    """For each origin and size, a flow on the lightpath layer that leaves each demand's count at its target."""
    pairs, traffic, groups = shell.design.sites.pairs, shell.design.traffic, []
    for o, kind in sorted(set(zip(traffic.source.tolist(), traffic.kind.tolist(), strict=True))):
        demands = np.flatnonzero((traffic.source == o) & (traffic.kind == kind))
        counts = dict(zip(traffic.target[demands].tolist(), traffic.count[demands].tolist(), strict=True))
        flow = {e: shell.rider(f"y_{o}_{kind}_{e}", e, kind, sum(counts.values())) for e in usable(pairs, o)}
        shell.conserve(pairs, flow, counts | {o: -sum(counts.values())})
        groups.append((o, np.repeat(demands, traffic.count[demands]), flow))

    def read(values: Values) -> Iterator[Chain]:
        for o, demands, flow in groups:
            routes = decompose(pairs, {e: values(y) for e, y in flow.items()}, o, traffic.target[demands].tolist())
            yield from map(Chain, demands.tolist(), routes)

    return read


def _cut_sets(shell: Shell) -> None:
    """Those of `wavecol.models.gwndp.cutsets`: for every node set of a small network, else for balls."""
    sites, sets = shell.design.sites, starting_sets(shell.design)
    for inside, clip, need in zip(*fibre_cuts(shell.design, sets), strict=True):
        crossing = np.flatnonzero(inside[sites.arcs.tail] & ~inside[sites.arcs.head])
        shell.require(quicksum(x for arc in crossing for x in shell.fibre[arc][:clip]) >= int(need))
    for inside, need in zip(sets, needs(shell.design, sets).lightpaths.tolist(), strict=True):
        shell.require(quicksum(shell.lightpaths[pair] for pair in sites.pair[np.ix_(inside, ~inside)].flat) >= need)


AGGREGATED = Formulation("gwndp-aggregated", _size, _write)
