"""How a plan uses the links."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from wavecol.instances import Backup, InputError, Instance, Lightpath
from wavecol.instances.in_service import highest_wavelength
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


@dataclass(frozen=True)
class Span:
    """One direction of a link, or both under symmetric traffic.

    Attributes:
        lit: For each wavelength, the fibres on which it is held. Shared backups hold what the worst failure needs.
        unusable: The ranges of those wavelengths that may not be used, apart from one another.
        held: The same channels as ``lit``, by what holds them and then by wavelength.
    """

    source: str
    target: str
    link: int
    fibres: int
    lit: "NDArray[np.int64]"
    name: str
    unusable: tuple[range, ...] = ()
    held: defaultdict[str, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))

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
    def hops(route: Lightpath | Backup) -> Iterator[tuple[Span, int]]:
        for hop, (ends, w) in enumerate(zip(pairwise(route.nodes), route.wavelengths, strict=True)):
            choices = [span for span in between[ends] if route.links is None or span.link == route.links[hop]]
            yield choices[0] if len(choices) == 1 else next((s for s in choices if s.has_room(w)), choices[0]), w

    standby: defaultdict[tuple[int, str, int], Use] = defaultdict(Use)
    for path in (*rules.instance.in_service, *(path for path in result.lightpaths if not path.existing)):
        links = []
        for span, wavelength in hops(path):
            span.hold(wavelength, IN_SERVICE if path.existing else NEW)
            links.append(span.link)
        shared = (path.protection or (None if path.existing else result.options.protection)) == "shared"
        for span, wavelength in hops(path.backup) if path.backup else ():
            use = standby[span.link, span.source, wavelength]
            before = use.under(None)
            use.add(rules.failures(path.nodes, links) if shared else None)
            if use.under(None) > before:
                span.hold(wavelength, BACKUP_IN_SERVICE if path.existing else SHARED if shared else DEDICATED)
