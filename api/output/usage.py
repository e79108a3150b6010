"""How a plan uses the links."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, NamedTuple

from wavecol.instances import Backup, InputError, Instance, Lightpath
from wavecol.instances.in_service import highest_wavelength, signal_slots
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.spectrum import Use
from wavecol.models.optical.options import RouteRules
from wavecol.output.summary import given_wavelengths
from wavecol.results.checking import check

IN_SERVICE, BACKUP_IN_SERVICE, NEW = "in service", "backup in service", "new lightpath"
DEDICATED, SHARED, UNUSABLE = "dedicated backup", "shared backup", "unusable"
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Block(NamedTuple):
    """Adjacent slots on a link, of which those above the ``signal`` are the guard."""

    first: int
    slots: int
    signal: int
    holder: str
    mode: str


@dataclass(frozen=True)
class Span:
    """One direction of a link, or both under symmetric traffic.

    Attributes:
        lit: For each wavelength or slot, the fibres that hold it. Shared backups hold what the worst failure needs.
        unusable: The ranges of those wavelengths that may not be used, apart from one another.
        held: The same channels as ``lit``, by what holds them and then by wavelength.
        blocks: On a flexible grid, those of all lightpaths and backups.
    """

    source: str
    target: str
    link: int
    fibres: int
    lit: "NDArray[np.int64]"
    name: str
    unusable: tuple[range, ...] = ()
    held: defaultdict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))
    blocks: list[Block] = field(default_factory=list)

    def channels(self, holder: str) -> int:
        if holder == UNUSABLE:
            return self.fibres * sum(map(len, self.unusable))
        return self.held[holder].total()

    @property
    def load(self) -> float:
        """The share of the usable channels that is held. A link with none is full."""
        usable = self.fibres * len(self.lit) - self.channels(UNUSABLE)
        return float(self.lit.sum()) / usable if usable else 1.0

    def has_room(self, wavelength: int) -> bool:
        return bool(self.lit[wavelength] < self.fibres) and not any(wavelength in each for each in self.unusable)

    @cached_property
    def widest_gap(self) -> int:
        """The most adjacent channels that are free, once the span is filled."""
        runs = groupby(map(self.has_room, range(len(self.lit))))
        return max((len(list(run)) for free, run in runs if free), default=0)

    def hold(self, wavelength: int, holder: str) -> None:
        if self.lit[wavelength] < self.fibres:
            self.lit[wavelength] += 1
            self.held[holder][wavelength] += 1


def holders(used: list[Span]) -> list[str]:
    """What holds channels in a plan, in the order of drawing; nothing if new lightpaths alone do."""
    every = IN_SERVICE, BACKUP_IN_SERVICE, NEW, DEDICATED, SHARED, UNUSABLE
    found = [holder for holder in every if any(span.channels(holder) for span in used)]
    return [] if found == [NEW] else found


def spans(instance: Instance, result: Result) -> list[Span]:
    """Those that have fibres, in the order of the links. A result that fails its check is refused."""
    import numpy as np

    if not (verdict := check(instance, result, proofs=False)):
        raise InputError(f"the result does not fit the instance: {verdict.faults[0]}")
    if not find_problem(result.problem).on_fibres:
        raise InputError(f"a result of {result.problem} puts no lightpath on a link, so there is no load to show")
    rules = Rules(instance, RouteRules(disjoint=result.options.disjoint), None)
    width = given_wavelengths(instance, result) or 1 + max(map(highest_wavelength, result.lightpaths), default=0)
    symmetric = instance.symmetric and result.problem != "ltd-rwa"  # whose lightpaths are one-way
    built = None if result.fibres is None else {(f.source, f.target, f.link): f.count for f in result.fibres}
    found, between, arrow = [], defaultdict(list), "↔" if symmetric else "→"
    for index, link in enumerate(instance.candidates if built is not None else instance.links):
        forward = link.source, link.target
        unusable = tuple(range(a, min(b + 1, width)) for a, b in rules.unusable.get(index, ()) if a < width)
        for u, v in [forward] if link.one_way or symmetric else [forward, forward[::-1]]:
            if fibres := link.fibres if built is None else built.get((u, v, index), built.get((u, v, None), 0)):
                found.append(Span(u, v, index, fibres, np.zeros(width, dtype=np.int64), f"{u} {arrow} {v}", unusable))
                between[u, v].append(found[-1])
                between[v, u] += [found[-1]] * (symmetric and not link.one_way)
    _fill(between, rules, result)
    return found


def _fill(between: dict[tuple[str, str], list[Span]], rules: Rules, result: Result) -> None:
    def hops(path: Lightpath, route: Lightpath | Backup, holder: str) -> Iterator[tuple[Span, range]]:
        """Each hop's span and channels. On a flexible grid it notes the block there too."""
        for hop, (ends, first) in enumerate(zip(pairwise(route.nodes), route.wavelengths, strict=True)):
            choices = [span for span in between[ends] if route.links is None or span.link == route.links[hop]]
            channels, span = range(first, first + (route.slots or 1)), choices[0]
            if len(choices) > 1:
                span = next((each for each in choices if all(map(each.has_room, channels))), span)
            if (grid := rules.instance.spectrum) is not None:
                span.blocks.append(
                    Block(first, len(channels), signal_slots(path, route, grid), holder, route.mode or "")
                )
            yield span, channels

    standby: defaultdict[tuple[int, str, int], Use] = defaultdict(Use)
    for path in (*rules.instance.in_service, *(path for path in result.lightpaths if not path.existing)):
        links, holder = [], IN_SERVICE if path.existing else NEW
        for span, channels in hops(path, path, holder):
            links.append(span.link)
            for channel in channels:
                span.hold(channel, holder)
        shared = (path.protection or (None if path.existing else result.options.protection)) == "shared"
        holder = BACKUP_IN_SERVICE if path.existing else SHARED if shared else DEDICATED
        failures = rules.failures(path.nodes, links) if shared else None
        for span, channels in hops(path, path.backup, holder) if path.backup else ():
            for channel in channels:
                before = (use := standby[span.link, span.source, channel]).under(None)
                use.add(failures)
                if use.under(None) > before:
                    span.hold(channel, holder)
