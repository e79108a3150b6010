"""A design, and how one is put together from routes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.network import Network
from wavecol.models.gwndp.traffic import Traffic
from wavecol.pricing.compiler import Ints


class Lightpath(NamedTuple):
    """A lightpath: its arcs and its wavelength."""

    arcs: Sequence[int]
    wavelength: int


class Chain(NamedTuple):
    """A connection of a demand, and its hops: lightpaths in a plan, and bundles of them before grooming."""

    demand: int
    hops: Sequence[int]


class Plan(NamedTuple):
    """The fibres on each arc, the lightpaths, and the connections that are carried."""

    fibres: Ints
    lightpaths: Sequence[Lightpath]
    chains: Sequence[Chain]

    def transponders(self, network: Network) -> Ints:
        """By node."""
        first, last = ([lightpath.arcs[end] for lightpath in self.lightpaths] for end in (0, -1))
        return np.bincount(np.append(network.arcs.tail[first], network.arcs.head[last]), minlength=network.nodes)


def by_pair(network: Network, lightpaths: Iterable[Lightpath]) -> dict[int, list[Lightpath]]:
    """Lightpaths in bundles, one for each pair of ends."""
    bundles = defaultdict(list)
    for lightpath in lightpaths:
        bundles[network.pair_of(lightpath.arcs)].append(lightpath)
    return bundles


def groom(
    traffic: Traffic,
    fibres: Ints,
    bundles: Mapping[int, Sequence[Lightpath]],
    routes: Sequence[Chain],
    patterns: Mapping[int, Sequence[Sequence[int]]] | None = None,
) -> Plan:
    """Put each connection on one lightpath of each bundle that its route names: the first with room, largest first.

    ``patterns`` says how many connections of each size the lightpaths of a bundle take. A connection that does not
    fit is blocked, and a lightpath that stays empty is left out.
    """
    kinds, sizes = traffic.kind.tolist(), traffic.sizes.tolist()
    # By lightpath, its free capacity or, with patterns, how many more connections of each size it takes.
    residual = {
        bundle: [[traffic.capacity] for _ in lightpaths]
        if patterns is None
        else [[*p] for p in patterns.get(bundle, ())]
        for bundle, lightpaths in bundles.items()
    }
    first_open: defaultdict[tuple[int, int], int] = defaultdict(int)
    number: dict[tuple[int, int], int] = {}
    chains = []
    for demand, hops in sorted(routes, key=lambda route: kinds[route.demand]):
        kind = kinds[demand]
        entry, need = (0, sizes[kind]) if patterns is None else (kind, 1)
        for bundle in hops:
            left = residual.get(bundle, [])
            while first_open[bundle, kind] < len(left) and left[first_open[bundle, kind]][entry] < need:
                first_open[bundle, kind] += 1
        places = [(bundle, first_open[bundle, kind]) for bundle in hops]
        if places and all(index < min(len(residual.get(b, ())), len(bundles.get(b, ()))) for b, index in places):
            for bundle, index in places:
                residual[bundle][index][entry] -= need
            chains.append(Chain(demand, [number.setdefault(place, len(number)) for place in places]))
    return Plan(fibres, [bundles[bundle][index] for bundle, index in number], chains)


def first_fit(routes: Iterable[Sequence[int]], fibres: Ints, wavelengths: int) -> list[Lightpath]:
    """First-fit wavelengths for routes, the longest first. A route that finds none is left out."""
    free = np.repeat(fibres[:, None], wavelengths, axis=1)
    lightpaths = []
    for arcs in sorted(routes, key=len, reverse=True):
        usable = (free[list(arcs)] > 0).all(axis=0)
        if usable.any():
            lightpaths.append(Lightpath(arcs, int(usable.argmax())))
            free[list(arcs), lightpaths[-1].wavelength] -= 1
    return lightpaths
