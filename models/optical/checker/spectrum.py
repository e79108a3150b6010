"""The use of each channel, with no failure and under each single one.

A channel is one wavelength or slot of a link in one direction, or in both under symmetric traffic. Its use under a
failure is its working routes, its dedicated backups, and those of its shared backups whose working route the failure
hits. A route holds a block of channels on each hop, which on a fixed grid is one wide.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from wavecol.instances import Backup, Lightpath
from wavecol.models.optical.checker.rules import Event, Pair, Rules

Way = tuple[int, Pair]  # a link, and its ends as `Rules.pair` orders them


@dataclass(slots=True, eq=False)
class Use:
    always: int = 0
    on_failure: Counter[Event] | None = None

    def add(self, failures: frozenset[Event] | None) -> None:
        """One more, under these failures or always."""
        if failures is None:
            self.always += 1
        elif self.on_failure is None:
            self.on_failure = Counter(failures)
        else:
            self.on_failure.update(failures)

    def under(self, failure: Event | None) -> int:
        """With no failure given, the peak over all of them."""
        if self.on_failure is None:
            return self.always
        return self.always + (max(self.on_failure.values()) if failure is None else self.on_failure[failure])

    def worst(self, failures: frozenset[Event] | None) -> tuple[int, Event | None]:
        """The greatest use under any of these failures, or under any at all, and a failure that causes it."""
        counts: dict[Event, int] = self.on_failure or {}
        among = [(counts[each], each) for each in (counts if failures is None else failures) if each in counts]
        extra, failure = max(among, default=(0, None))
        return self.always + extra, failure


@dataclass
class Spectrum:
    """The channels as the lightpaths in service leave them, and then as `light` fills them.

    Adjacent slots that the same routes hold share one `Use`, so a wide block costs little more than a narrow one.
    """

    rules: Rules
    uses: defaultdict[Way, defaultdict[int, Use]] = field(default_factory=lambda: defaultdict(lambda: defaultdict(Use)))

    def __post_init__(self) -> None:
        for path in self.rules.instance.in_service:
            self._hold(path, None)
            if path.backup is not None:
                shared = path.protection == "shared"
                self._hold(path.backup, self.rules.failures(path.nodes, path.links or ()) if shared else None)

    def _hold(self, route: Lightpath | Backup, failures: frozenset[Event] | None) -> None:
        for ends, link, first in zip(pairwise(route.nodes), route.links or (), route.wavelengths, strict=True):
            self._take((link, self.rules.pair(*ends)), range(first, first + (route.slots or 1)), failures)

    def _take(self, way: Way, block: range, failures: frozenset[Event] | None) -> None:
        uses = self.uses[way]
        if self.rules.grid is None:
            uses[block.start].add(failures)
            return
        for before, slots in groupby(block, uses.get):
            use = Use() if before is None else Use(before.always, before.on_failure and before.on_failure.copy())
            use.add(failures)
            uses.update(dict.fromkeys(slots, use))

    def light(
        self, route: Lightpath | Backup, choices: Iterable[Sequence[int]], failures: frozenset[Event] | None
    ) -> tuple[list[int], list[str]]:
        """Put each hop of a new route on the first of its links that has room. Returns the links, and the faults."""
        links, faults, width = [], [], route.slots or 1
        for ends, candidates, first in zip(pairwise(route.nodes), choices, route.wavelengths, strict=True):
            pair, block = self.rules.pair(*ends), range(first, first + width)
            for link in candidates:
                if (obstacle := self._obstacle(way := (link, pair), block, failures)) is None:
                    break
            if obstacle is not None:
                place = f"{self.rules.channel} {obstacle[0]} from {ends[0]} to {ends[1]} on link {link}"
                faults.append(f"{place} {obstacle[1]}")
            self._take(way, block, failures)
            links.append(link)
        return links, faults

    def _obstacle(self, way: Way, block: range, failures: frozenset[Event] | None) -> tuple[int, str] | None:
        """A channel of the block that has no room, and why."""
        link, uses = way[0], self.uses[way]
        if link in self.rules.unusable and (barred := self.rules.first_unusable(link, block)) is not None:
            return barred, "is unusable"
        if uses.keys().isdisjoint(block):
            return None
        fibres = self.rules.instance.links[link].fibres
        for use, run in groupby(block, uses.get):
            users, failure = (0, None) if use is None else use.worst(failures)
            if users >= fibres:
                when = "" if failure is None else f" when {self.rules.in_words(failure)} fails"
                return next(run), f"is needed by {users + 1} lightpaths{when}, on {fibres} fibre(s)"
        return None


class FreeSpectrum:
    """What the lightpaths in service leave to new ones: under one failure, or with None at their peak."""

    def __init__(self, rules: Rules, failure: Event | None = None) -> None:
        self._rules = rules
        self._held: defaultdict[Way, list[tuple[int, int]]] = defaultdict(list)
        for way, uses in Spectrum(rules).uses.items():
            fibres = rules.fibres([way[0]])
            self._held[way] = [(channel, min(use.under(failure), fibres)) for channel, use in uses.items()]

    @cached_property
    def loads(self) -> Counter[Way]:
        """The channels that they hold on each link."""
        return Counter({way: sum(count for _, count in held) for way, held in self._held.items()})

    def capacity(self, way: Way, wavelengths: int) -> int:
        """The free fibres, summed over the first wavelengths. Nothing in service is on an unusable one."""
        lost = sum(max(0, min(last + 1, wavelengths) - first) for first, last in self._rules.unusable.get(way[0], ()))
        held = sum(count for wavelength, count in self._held.get(way, ()) if wavelength < wavelengths)
        return (wavelengths - lost) * self._rules.fibres([way[0]]) - held


def top_in_service(rules: Rules) -> int:
    """The highest wavelength or slot of the lightpaths in service, plus one."""
    return top([route for path in rules.instance.in_service for route in (path, path.backup) if route is not None])


def top(routes: Iterable[Lightpath | Backup]) -> int:
    return max((max(route.wavelengths) + (route.slots or 1) for route in routes), default=0)


def channels(rules: Rules, route: Lightpath | Backup) -> Iterator[tuple[Pair, int | None, int]]:
    """Each hop's ends, its link if the route names them, and its wavelength."""
    for hop, ends in enumerate(pairwise(route.nodes)):
        yield rules.pair(*ends), None if route.links is None else route.links[hop], route.wavelengths[hop]
