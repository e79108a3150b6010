"""A set of lightpaths, as arrays."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wavecol.pricing.compiler import Ints
from wavecol.pricing.graph import offsets, positions


class Route(NamedTuple):
    """One lightpath: the index of its node pair, and an arc and a wavelength for each hop."""

    pair: int
    arcs: Sequence[int]
    wavelengths: Sequence[int]


class Plan(NamedTuple):
    """Lightpath i serves ``pair[i]``, over the hops ``start[i]:start[i + 1]`` of ``arcs`` and ``wavelengths``."""

    pair: Ints
    start: Ints
    arcs: Ints
    wavelengths: Ints

    @property
    def width(self) -> int:
        """The wavelengths that it needs."""
        return int(self.wavelengths.max(initial=-1)) + 1

    @property
    def conversions(self) -> Ints:
        """By lightpath, how often it changes its wavelength."""
        changes = offsets(np.diff(self.wavelengths) != 0)
        return changes[self.start[1:] - 1] - changes[self.start[:-1]]

    def take(self, chosen: Ints) -> "Plan":
        """The plan of the chosen lightpaths."""
        hops = positions(self.start, chosen)
        return Plan(self.pair[chosen], offsets(np.diff(self.start)[chosen]), self.arcs[hops], self.wavelengths[hops])

    def packed(self) -> "Plan":
        """The same plan, renumbered so that no wavelength below the last is unused."""
        used = np.bincount(self.wavelengths) > 0
        return self._replace(wavelengths=(np.cumsum(used) - 1)[self.wavelengths])

    def routes(self) -> Iterator[Route]:
        arcs, wavelengths = self.arcs.tolist(), self.wavelengths.tolist()
        for pair, (low, high) in zip(self.pair.tolist(), pairwise(self.start.tolist()), strict=True):
            yield Route(pair, arcs[low:high], wavelengths[low:high])


def plan_of(routes: Iterable[Route]) -> Plan:
    listed = list(routes)
    return Plan(
        np.array([route.pair for route in listed], dtype=np.int64),
        offsets([len(route.arcs) for route in listed]),
        np.array([arc for route in listed for arc in route.arcs], dtype=np.int64),
        np.array([wavelength for route in listed for wavelength in route.wavelengths], dtype=np.int64),
    )
