"""How a plan uses the links."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from wavecol.instances import Backup, InputError, Instance, Lightpath
from wavecol.instances.in_service import highest_wavelength, signal_slots
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.spectrum import Use
from wavecol.models.optical.options import RouteRules
from wavecol.output.summary import given_wavelengths
from wavecol.results.checking import require_valid_plan
from wavecol.results.failures import with_links

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# What may hold a channel. The pictures show these words in their legends.
IN_SERVICE, BACKUP_IN_SERVICE, NEW = "in service", "backup in service", "new lightpath"
DEDICATED, SHARED, UNUSABLE = "dedicated backup", "shared backup", "unusable"


class Block(NamedTuple):
    """Adjacent slots on a link, of which those above the ``signal`` are the guard."""

    first: int
    slots: int
    signal: int
    holder: str
    mode: str


@dataclass(slots=True)
class Hop:
    """One hop of a lightpath or of its backup. ``row`` is the index of its span, and ``fibre`` is for drawing it."""

    lightpath: int
    backup: bool
    row: int
    block: Block
    fibre: int = 0


@dataclass(frozen=True)
class Span:
    """One direction of a link, or both under symmetric traffic.

    Attributes:
        lit: For each wavelength or slot, the fibres that hold it. Shared backups hold what the worst failure needs.
        unusable: The ranges of those wavelengths that may not be used, apart from one another.
        held: The same channels as ``lit``, by what holds them and then by wavelength.
        blocks: Those of all lightpaths and backups. On a fixed grid each is one wide.
    """

    source: str
    target: str
    link: int
    fibres: int
    lit: "NDArray[np.int64]"
    name: str
    unusable: tuple[range, ...] = ()
    km: float | None = None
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

    @cached_property
    def widest_gap(self) -> int:
        """The most adjacent channels that are free, once the span is filled."""
        room = self.lit < self.fibres
        for each in self.unusable:
            room[each.start : each.stop] = False
        return max((len(list(run)) for free, run in groupby(room.tolist()) if free), default=0)

    def hold(self, wavelength: int, holder: str) -> None:
        if self.lit[wavelength] < self.fibres:
            self.lit[wavelength] += 1
            self.held[holder][wavelength] += 1


def holders(used: Sequence[Span]) -> list[str]:
    """What holds channels in a plan, in the order of drawing; nothing if new lightpaths alone do."""
    every = IN_SERVICE, BACKUP_IN_SERVICE, NEW, DEDICATED, SHARED, UNUSABLE
    found = [holder for holder in every if any(span.channels(holder) for span in used)]
    return [] if found == [NEW] else found


def spans(instance: Instance, result: Result) -> list[Span]:
    """Those that have fibres, in the order of the links. A result that fails its check is refused."""
    import numpy as np

    require_valid_plan(instance, result)
    if not find_problem(result.problem).on_fibres:
        raise InputError(f"a result of {result.problem} puts no lightpath on a link, so there is no load to show")
    rules = Rules(instance, RouteRules(disjoint=result.options.disjoint), None)
    width = given_wavelengths(instance, result) or 1 + max(map(highest_wavelength, result.lightpaths), default=0)
    symmetric = instance.symmetric and result.problem != "ltd-rwa"  # whose lightpaths are one-way
    built = None if result.fibres is None else {(f.source, f.target, f.link): f.count for f in result.fibres}
    found, arrow = [], "↔" if symmetric else "→"
    for index, link in enumerate(instance.candidates if built is not None else instance.links):
        forward = link.source, link.target
        unusable = tuple(range(a, min(b + 1, width)) for a, b in rules.unusable.get(index, ()) if a < width)
        for u, v in [forward] if link.one_way or symmetric else [forward, forward[::-1]]:
            if fibres := link.fibres if built is None else built.get((u, v, index), built.get((u, v, None), 0)):
                lit = np.zeros(width, dtype=np.int64)
                found.append(Span(u, v, index, fibres, lit, f"{u} {arrow} {v}", unusable, instance.km(link)))
    _fill(found, rules, completed(instance, result))
    return found


def completed(instance: Instance, result: Result) -> Result:
    """A valid result with what another program may leave out: the facts of what is in service, and each hop's link."""

    def course(path: Lightpath) -> object:
        return *((*route.nodes, *route.wavelengths) for route in (path, path.backup or path)), path.slots

    in_service: defaultdict[object, list[Lightpath]] = defaultdict(list)
    for path in instance.in_service:
        in_service[course(path)].append(path)
    paths = tuple(in_service[course(path)].pop(0) if path.existing else path for path in result.lightpaths)
    return with_links(instance, replace(result, lightpaths=paths))


def hops(instance: Instance, result: Result, used: Sequence[Span]) -> Iterator[Hop]:
    """Those of a `completed` result, in the order of the lightpaths and along each route."""
    # By link and by the node that a hop leaves. A two-way span is found from both its ends.
    rows = {(span.link, span.target): row for row, span in enumerate(used)}
    rows |= {(span.link, span.source): row for row, span in enumerate(used)}
    for index, path in enumerate(result.lightpaths):
        for route in (path, path.backup) if path.backup else (path,):
            holder = _holder(result, path, route)
            signal = 1 if instance.spectrum is None else signal_slots(path, route, instance.spectrum)
            for node, link, first in zip(route.nodes[:-1], route.links or (), route.wavelengths, strict=True):
                block = Block(first, route.slots or 1, signal, holder, route.mode or "")
                yield Hop(index, route is not path, rows[link, node], block)


def _holder(result: Result, path: Lightpath, route: Lightpath | Backup) -> str:
    if route is path:
        return IN_SERVICE if path.existing else NEW
    if path.existing:
        return BACKUP_IN_SERVICE
    return SHARED if _is_shared(result, path) else DEDICATED


def _is_shared(result: Result, path: Lightpath) -> bool:
    return (path.protection or (None if path.existing else result.options.protection)) == "shared"


def _fill(used: Sequence[Span], rules: Rules, result: Result) -> None:
    """What is in service comes first, so a channel that it shares with new backups counts as its own."""
    paths = result.lightpaths
    needed_on = [rules.failures(path.nodes, path.links or ()) if _is_shared(result, path) else None for path in paths]
    standby: defaultdict[tuple[int, int], Use] = defaultdict(Use)
    for hop in sorted(hops(rules.instance, result, used), key=lambda hop: not paths[hop.lightpath].existing):
        span, block = used[hop.row], hop.block
        span.blocks.append(block)
        for channel in range(block.first, block.first + block.slots):
            if hop.backup:
                peak = (use := standby[hop.row, channel]).under(None)
                use.add(needed_on[hop.lightpath])
                if use.under(None) == peak:
                    continue
            span.hold(channel, block.holder)
