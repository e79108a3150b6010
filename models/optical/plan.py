"""A set of lightpaths, as arrays."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wavecol.pricing import Paths
from wavecol.pricing.compiler import Ints
from wavecol.pricing.graph import offsets, positions


class Route(NamedTuple):
    """One lightpath or backup: the index of its node pair, and an arc and a wavelength for each hop."""

    pair: int
    arcs: Sequence[int]
    wavelengths: Sequence[int]


class Plan(NamedTuple):
    """Lightpath i serves ``pair[i]``, over the hops ``start[i]:start[i + 1]`` of ``arcs`` and ``wavelengths``.

    On a flexible grid its wavelength is the first slot of the narrowest block that its route allows.
    Under protection its backup is lightpath i of ``backups``, which has no hops if it needs none.
    """

    pair: Ints
    start: Ints
    arcs: Ints
    wavelengths: Ints
    backups: "Plan | None" = None

    @property
    def parts(self) -> tuple["Plan", ...]:
        """The working routes, and the backups if there are any."""
        return (self,) if self.backups is None else (self, self.backups)

    @property
    def width(self) -> int:
        """The wavelengths that it needs on a fixed grid."""
        return max(int(part.wavelengths.max(initial=-1)) for part in self.parts) + 1

    @property
    def paths(self) -> Paths:
        return Paths(np.zeros(len(self.pair)), self.start, self.arcs)

    @property
    def conversions(self) -> Ints:
        """By lightpath, how often it and its backup change their wavelengths."""
        changes = np.diff(self.wavelengths, prepend=0) != 0
        changes[self.start[:-1][self.start[:-1] < len(changes)]] = False
        own = np.diff(offsets(changes)[self.start])
        return own if self.backups is None else own + self.backups.conversions

    def take(self, chosen: Ints) -> "Plan":
        """The plan of the chosen lightpaths."""
        hops, backups = positions(self.start, chosen), None if self.backups is None else self.backups.take(chosen)
        start = offsets(np.diff(self.start)[chosen])
        return Plan(self.pair[chosen], start, self.arcs[hops], self.wavelengths[hops], backups)

    def packed(self) -> "Plan":
        """The same plan, renumbered so that no wavelength below the last is unused."""
        used = np.unique(np.concatenate([part.wavelengths for part in self.parts]))
        working, *backups = (part._replace(wavelengths=np.searchsorted(used, part.wavelengths)) for part in self.parts)
        return working._replace(backups=backups[0]) if backups else working

    def routes(self) -> Iterator[Route]:
        arcs, wavelengths = self.arcs.tolist(), self.wavelengths.tolist()
        for pair, (low, high) in zip(self.pair.tolist(), pairwise(self.start.tolist()), strict=True):
            yield Route(pair, arcs[low:high], wavelengths[low:high])


def plan_of(routes: Iterable[Route], backups: Iterable[Route] | None = None) -> Plan:
    listed = list(routes)
    return Plan(
        np.array([route.pair for route in listed], dtype=np.int64),
        offsets([len(route.arcs) for route in listed]),
        np.array([arc for route in listed for arc in route.arcs], dtype=np.int64),
        np.array([wavelength for route in listed for wavelength in route.wavelengths], dtype=np.int64),
        None if backups is None else plan_of(backups),
    )


def plan_by_request(requests: Iterable[Sequence[Route]], protected: bool) -> Plan:
    """Each request has no route if it is refused, and otherwise its working route and any backup."""
    served = [routes for routes in requests if routes]
    backups = [routes[1] if len(routes) > 1 else Route(routes[0].pair, [], []) for routes in served]
    return plan_of((routes[0] for routes in served), backups if protected else None)
