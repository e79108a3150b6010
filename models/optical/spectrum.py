"""The spectrum that lightpaths in service and unusable ranges leave free."""

import copy
from collections import Counter, defaultdict
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import Backup, InputError, Instance, Lightpath
from wavecol.models.optical.arc_index import ArcIndex
from wavecol.models.optical.failures import Failures
from wavecol.models.optical.network import Network
from wavecol.pricing.compiler import Floats, Ints

MOST_CELLS = 60_000_000
INTACT = -1  # in place of a failure: no shared backup is called on


class Spectrum:
    """A cell is a wavelength or slot on a span. An unusable range may be very long, so cells are kept in bands.

    Attributes:
        live: Whether anything is taken. Wavelengths are then no longer alike.
        top: The highest wavelength in service, plus one.
        load: By span, the channels that lightpaths in service hold.
        standby: By cell that has shared backups in service, how many of them each failure calls on.
    """

    def __init__(self, instance: Instance, network: Network, arc_index: ArcIndex, failures: Failures) -> None:
        self._fibres = network.fibres
        self.standby: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        held: list[tuple[int, int]] = []
        span = network.span.tolist()
        for path in instance.in_service:
            routes: list[Lightpath | Backup] = [path] if path.backup is None else [path, path.backup]
            for route in routes:
                hops = zip(arc_index.arcs(route), route.wavelengths, strict=True)
                cells = [(span[arc], w) for arc, first in hops for w in range(first, first + (route.slots or 1))]
                if route is path or path.protection != "shared":
                    held += cells
                    continue
                hits = failures.hitting_links(path.links or (), [instance.node_index[node] for node in path.nodes])
                for cell in cells:
                    self.standby[cell].update(hits)
        link_of = dict(zip(span, network.link.tolist(), strict=True))
        ranges = [(e, low, high + 1) for e, k in link_of.items() for low, high in instance.links[k].unusable or ()]
        spans, wavelengths = np.array(held, dtype=np.int64).reshape(-1, 2).T
        in_use = {*wavelengths.tolist(), *(w for _, w in self.standby)}
        self.top = max(in_use, default=-1) + 1
        self.live = bool(in_use) or any(link.unusable for link in instance.links)

        # Band b has the wavelengths edges[b]:edges[b + 1]. Nothing is taken beyond the last.
        self._edges = np.array(sorted({0, *in_use, *(w + 1 for w in in_use), *(w for r in ranges for w in r[1:])}))
        self._held = self._table(len(self._edges) - 1)
        np.add.at(self._held, (spans, np.searchsorted(self._edges, wavelengths)), 1)
        self.load = self._count_lost(None).sum(axis=1)
        for e, low, high in ranges:
            self._held[e, slice(*np.searchsorted(self._edges, [low, high]))] = self._fibres[e]
        self._lost = lru_cache(4)(self._count_lost)

    @property
    def end(self) -> int:
        """From this wavelength on, nothing is taken."""
        return int(self._edges[-1])

    def free(self, width: int, failure: int | None = None) -> Ints:
        """By span and wavelength, the fibres that are free in a failure, or else in all."""
        lost = self._lost(failure)
        free = self._table(width) + self._fibres[:, None]
        free[:, : min(width, self.end)] -= np.repeat(lost, np.diff(self._edges.clip(max=width)), axis=1)
        return free

    def lost(self, width: int, failure: int | None = None) -> Ints:
        """By span, the channels below a wavelength that new routes cannot have, in a failure or else in all."""
        lost: Ints = self._lost(failure) @ np.diff(self._edges.clip(max=width))
        return lost

    def fewest_wavelengths(self, prices: Floats, worth: float, needed: float, failure: int | None) -> float:
        """Where the free channels reach a ``needed`` value, if a wholly free wavelength has the value ``worth``."""
        if not self.live or not needed:
            return max(needed / worth if worth else 0.0, self.top)
        slopes = np.append(np.maximum(0.0, worth - prices @ self._lost(failure)), worth)
        reached = np.append(0.0, np.cumsum(slopes[:-1] * np.diff(self._edges)))
        band = int(np.searchsorted(reached, needed * (1 - 1e-9))) - 1  # rounding must not carry it past a dead band
        within = min((needed - reached[band]) / slopes[band], np.append(np.diff(self._edges), np.inf)[band])
        return max(float(self._edges[band] + within), self.top)

    def compacted(self) -> "Spectrum":
        """The same loads on the lowest wavelengths of each span, with nothing unusable."""
        compact = copy.copy(self)
        compact.top = int((-(-self.load // self._fibres)).max(initial=0))
        compact.live, compact.standby = compact.top > 0, defaultdict(Counter)
        compact._edges = np.arange(compact.top + 1)
        compact._held = (self.load[:, None] - self._fibres[:, None] * np.arange(compact.top)).clip(0)
        compact._lost = lru_cache(4)(compact._count_lost)
        return compact

    def _count_lost(self, failure: int | None) -> Ints:
        lost = self._held.copy()
        for (span, w), calls in self.standby.items():
            lost[span, np.searchsorted(self._edges, w)] += max(calls.values()) if failure is None else calls[failure]
        return np.minimum(lost, self._fibres[:, None])

    def _table(self, width: int) -> NDArray[np.int64]:
        if len(self._fibres) * width > MOST_CELLS:
            raise InputError(f"links times wavelengths may be {MOST_CELLS:,} at the most, and {width:,} are needed")
        return np.zeros((len(self._fibres), width), dtype=np.int64)
