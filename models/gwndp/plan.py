"""A design, and how one is put together from routes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.sites import Sites
from wavecol.models.gwndp.traffic import Traffic
from wavecol.pricing.compiler import Ints


class Light(NamedTuple):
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
    lights: Sequence[Light]
    chains: Sequence[Chain]

    def transponders(self, sites: Sites) -> Ints:
        """By node."""
        first, last = ([light.arcs[end] for light in self.lights] for end in (0, -1))
        return np.bincount(np.append(sites.arcs.tail[first], sites.arcs.head[last]), minlength=sites.nodes)


def by_pair(sites: Sites, lights: Iterable[Light]) -> dict[int, list[Light]]:
    """Lightpaths in bundles, one for each pair of ends."""
    bundles = defaultdict(list)
    for light in lights:
        bundles[int(sites.pair[sites.arcs.tail[light.arcs[0]], sites.arcs.head[light.arcs[-1]]])].append(light)
    return bundles


def groom(
    traffic: Traffic,
    fibres: Ints,
    bundles: Mapping[int, Sequence[Light]],
    routes: Sequence[Chain],
    patterns: Mapping[int, Sequence[Sequence[int]]] | None = None,
) -> Plan:
    """Put each connection on one lightpath of each bundle that its route names: the first with room, largest first.

    ``patterns`` says how many connections of each size the lightpaths of a bundle take. A connection that does not
    fit is blocked, and a lightpath that stays empty is left out.
    """
    kinds, sizes = traffic.kind.tolist(), traffic.sizes.tolist()
    # What is left of each lightpath: its units, or by size its places.
    room = {
        bundle: [[traffic.capacity] for _ in lights] if patterns is None else [[*p] for p in patterns.get(bundle, ())]
        for bundle, lights in bundles.items()
    }
    full_before: defaultdict[tuple[int, int], int] = defaultdict(int)
    number: dict[tuple[int, int], int] = {}
    chains = []
    for demand, hops in sorted(routes, key=lambda route: kinds[route.demand]):
        kind = kinds[demand]
        entry, need = (0, sizes[kind]) if patterns is None else (kind, 1)
        for bundle in hops:
            left = room.get(bundle, [])
            while full_before[bundle, kind] < len(left) and left[full_before[bundle, kind]][entry] < need:
                full_before[bundle, kind] += 1
        places = [(bundle, full_before[bundle, kind]) for bundle in hops]
        if places and all(index < min(len(room.get(b, ())), len(bundles.get(b, ()))) for b, index in places):
            for bundle, index in places:
                room[bundle][index][entry] -= need
            chains.append(Chain(demand, [number.setdefault(place, len(number)) for place in places]))
    return Plan(fibres, [bundles[bundle][index] for bundle, index in number], chains)


def coloured(routes: Iterable[Sequence[int]], fibres: Ints, wavelengths: int) -> list[Light]:
    """First-fit wavelengths for routes, the longest first. A route that finds none is left out."""
    free = np.repeat(fibres[:, None], wavelengths, axis=1)
    lights = []
    for arcs in sorted(routes, key=len, reverse=True):
        usable = (free[list(arcs)] > 0).all(axis=0)
        if usable.any():
            lights.append(Light(arcs, int(usable.argmax())))
            free[list(arcs), lights[-1].wavelength] -= 1
    return lights
