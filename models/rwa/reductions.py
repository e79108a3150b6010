"""The reduction tests of Yu's thesis (section 3.7.2) for max-RWA: what some optimal plan does on adjacent pairs."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wavecol.models.rwa.statement import Rwa


class Adjacent(NamedTuple):
    """One optimal plan accepts at least ``accepted`` of a pair's requests, ``direct`` of them on one of ``arcs``."""

    pair: int
    arcs: list[int]
    accepted: int
    direct: int


def adjacent_pairs(rwa: Rwa) -> Iterator[Adjacent]:
    """Both propositions hold together, in an optimal plan with the most one-hop lightpaths.

    1. While a pair has a refused request, every cell of its direct links carries one of its own: otherwise the
       request could evict the occupant. So it has at least min(T, W f) accepted.
    2. On a wavelength that carries the pair, the direct link does too: otherwise the two lightpaths could swap
       those stretches. A wavelength carries at most as many as the fibres at either end, hence the quotient.
       The swap lengthens a route and needs a single wavelength, so limits and converters rule this one out.

    Neither is used on a live network, or under protection.
    """
    if not (rwa.maximise and rwa.plain):
        return
    network, graph = rwa.network, rwa.network.graph
    fibres = network.fibres[network.span]
    leaving, entering = (np.bincount(ends, fibres, graph.nodes) for ends in (graph.tail, graph.head))
    usable = (network.limits.usage <= network.limits.limit).all(axis=1)
    for pair in np.flatnonzero(rwa.shortest.hops == 1).tolist():
        source, target = rwa.source[pair], rwa.target[pair]
        arcs = np.flatnonzero((graph.tail == source) & (graph.head == target) & usable)
        accepted = int(min(rwa.count[pair], rwa.wavelengths * fibres[arcs].sum()))
        plain = network.resources is None and not network.converts
        direct = math.ceil(accepted / min(leaving[source], entering[target])) if plain else 0
        yield Adjacent(pair, arcs.tolist(), accepted, direct)
