"""Lightpaths in service: whether a list of them can be real, and which link each of their hops is on."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, TypeVar

from wavecol.instances.elements import Backup, Lightpath, Link
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.grid import FlexGrid
from wavecol.instances.validation import LEAST_GBPS, MAX_COUNT, MAX_GBPS, number, whole

Failures = frozenset[int | str]  # links by their indices, and risks by their names
RouteT = TypeVar("RouteT", Lightpath, Backup)


def links_between(links: Sequence[Link], symmetric: bool) -> dict[tuple[str, str], list[int]]:
    """The links that can carry a lightpath from one node to the next."""
    between = defaultdict(list)
    for index, link in enumerate(links):
        if not (link.one_way and symmetric):
            between[link.source, link.target].append(index)
        if not link.one_way:
            between[link.target, link.source].append(index)
    return dict(between)


@dataclass
class _Channel:
    """One wavelength of a link in one direction, or in both under symmetric traffic, with those who hold it."""

    holders: list[int] = field(default_factory=list)
    always: int = 0
    on_failure: Counter[int | str] = field(default_factory=Counter)

    def use_with(self, failures: Failures | None) -> int:
        """Its use with one more holder, which needs it under those failures, or always."""
        counts = self.on_failure.values() if failures is None else (self.on_failure[each] for each in failures)
        return self.always + max(counts, default=0) + 1

    def add(self, holder: int, failures: Failures | None) -> None:
        self.holders.append(holder)
        if failures is None:
            self.always += 1
        else:
            self.on_failure.update(failures)


@dataclass
class _Route:
    """A working route, or the backup of ``working``. A hop is settled once it has one choice of link."""

    index: int
    route: Lightpath | Backup
    choices: list[list[int]]
    working: "_Route | None" = None
    shared: bool = False

    @property
    def links(self) -> tuple[int, ...]:
        return tuple(choice[0] for choice in self.choices)

    def settled(self) -> dict[str, Any]:
        route = self.route
        return {"nodes": tuple(route.nodes), "wavelengths": tuple(map(int, route.wavelengths)), "links": self.links}

    def priority(self, hop: int) -> tuple[bool, bool]:
        """Hops with no choice go first. A shared backup waits until the links of its working route are known."""
        waits = self.shared and self.working is not None and any(len(each) > 1 for each in self.working.choices)
        is_open = waits or len(self.choices[hop]) > 1
        return is_open, is_open and self.working is not None


@dataclass
class Placement:
    """Puts lightpaths on a network's links, and refuses the first that cannot be there.

    Attributes:
        flexible: Whether the wavelengths are slots, of which each lightpath takes a block.
        name: Where the lightpath of an index is listed, for messages.
        may_be_stale: Whether a link's index that does not fit its hop is passed over, and counted in ``stale``.
    """

    ids: Collection[str]
    links: Sequence[Link]
    symmetric: bool
    wavelengths: int | None
    flexible: bool
    name: Callable[[int], str]
    may_be_stale: bool = False
    stale: int = 0

    def __post_init__(self) -> None:
        self._unit = "slot" if self.flexible else "wavelength"
        self._between = links_between(self.links, self.symmetric)
        self._channels: defaultdict[tuple[int, str, int], _Channel] = defaultdict(_Channel)

    def place(self, lightpaths: Sequence[Lightpath]) -> tuple[Lightpath, ...]:
        """The lightpaths, marked as existing and with the link of every hop.

        A backup of no stated kind is taken for shared here, so that no list that may be real is refused.
        """
        working: list[_Route] = []
        backups: dict[int, _Route] = {}
        for index, path in enumerate(lightpaths):
            self._require_form(path, place := self.name(index))
            working.append(_Route(index, path, self._choices(path, path, place)))
            if path.backup is not None:
                choices = self._choices(path, path.backup, f"{place}, its backup")
                backups[index] = _Route(index, path.backup, choices, working[-1], path.protection != "dedicated")
        routes = sorted([*working, *backups.values()], key=lambda route: route.index)
        hops = [(route, hop) for route in routes for hop in range(len(route.choices))]
        for route, hop in sorted(hops, key=lambda each: each[0].priority(each[1])):
            self._settle(route, hop)
        spare = {k: replace(path.backup, **backups[k].settled()) for k, path in enumerate(lightpaths) if path.backup}
        return tuple(
            replace(path, **working[index].settled(), demand=None, existing=True, backup=spare.get(index))
            for index, path in enumerate(lightpaths)
        )

    def _require_form(self, path: Lightpath, place: str) -> None:
        if not isinstance(path, Lightpath) or not isinstance(path.backup, Backup | None):
            raise InputError(f"{place}: expected a Lightpath, with a Backup if it has one, found {path!r:.60}")
        if path.protection not in (None, "dedicated", "shared"):
            raise InputError(f"{place}: {unknown('protection', str(path.protection), ('dedicated', 'shared'))}")
        if path.protection is not None and path.backup is None:
            raise InputError(f"{place}: its protection is {path.protection}, but it has no backup")
        if path.gbps is not None:
            number(path.gbps, f"{place}, gbps", LEAST_GBPS, MAX_GBPS)
        if path.guard is not None:
            whole(path.guard, f"{place}, guard", 0, MAX_COUNT)

    def _choices(self, path: Lightpath, route: Lightpath | Backup, place: str) -> list[list[int]]:
        """For each hop, the links that it may be on."""
        for node in (path.source, path.target, *route.nodes):
            if not isinstance(node, str) or node not in self.ids:
                raise InputError(f"{place}: {unknown('node', str(node), self.ids)}")
        if path.source == path.target:
            raise InputError(f'{place}: source and target are both "{path.source}"')
        if (*route.nodes[:1], *route.nodes[-1:]) != (path.source, path.target):
            raise InputError(f"{place}: its nodes do not lead from {path.source} to {path.target}")
        hops = len(route.nodes) - 1
        if len(route.wavelengths) != hops:
            raise InputError(f"{place}: it has {len(route.wavelengths)} wavelength(s) for {hops} hop(s)")
        self._require_block(route, place)
        named: Sequence[int | None] = [None] * hops if route.links is None else route.links
        if len(named) != hops:
            if not self.may_be_stale:
                raise InputError(f"{place}: it has {len(named)} link(s) for {hops} hop(s)")
            named = [-1] * hops
        return [
            self._usable(self._links_for(ends, link, place), ends, wavelength, route.slots or 1, place)
            for ends, link, wavelength in zip(pairwise(route.nodes), named, route.wavelengths, strict=True)
        ]

    def _require_block(self, route: Lightpath | Backup, place: str) -> None:
        if not self.flexible:
            if route.slots is not None:
                raise InputError(f"{place}: it has slots, but the network has a fixed grid")
        elif route.slots is None:
            raise InputError(f"{place}: on a flexible grid it needs slots, the width of its block with the guard")
        else:
            whole(route.slots, f"{place}, slots", 1, MAX_COUNT)

    def _links_for(self, ends: tuple[str, str], link: int | None, place: str) -> list[int]:
        if (links := self._between.get(ends)) is None:
            raise InputError(f"{place}: no link can carry it from {ends[0]} to {ends[1]}")
        if link in links:
            return [links[links.index(link)]]
        if link is not None and not self.may_be_stale:
            advice = f"link {links[0]} does, and links count from 0"
            raise InputError(f"{place}: link {link} does not lead from {ends[0]} to {ends[1]}; {advice}")
        self.stale += link is not None
        return links

    def _usable(self, links: list[int], ends: tuple[str, str], first: int, width: int, place: str) -> list[int]:
        if type(first) is not int or not 0 <= first < MAX_COUNT:
            whole(first, f"{place}, {self._unit}", 0, MAX_COUNT - 1)
        last = first + width - 1
        if self.wavelengths is not None and last >= self.wavelengths:
            raise InputError(f"{place}: {beyond(last, self.wavelengths, self._unit)}")
        ranges = {link: self.links[link].unusable or () for link in links}
        barred = {link: [max(a, first) for a, b in ranges[link] if a <= last and first <= b] for link in links}
        if all(barred.values()):
            raise InputError(f"{place}: {self._unit} {barred[links[0]][0]} is unusable from {ends[0]} to {ends[1]}")
        return [link for link in links if not barred[link]]

    def _settle(self, route: _Route, hop: int) -> None:
        """The first link with room. For a backup, those of its own working route come last."""
        (source, target), first = route.route.nodes[hop : hop + 2], route.route.wavelengths[hop]
        own = () if route.working is None else route.working.links
        failures: Failures | None = None
        if route.shared:
            failures = frozenset([*own, *(risk for link in own for risk in self.links[link].risks or ())])
        for link in sorted(route.choices[hop], key=own.__contains__):
            side = "" if self.symmetric else source
            block = {w: self._channels[link, side, w] for w in range(first, first + (route.route.slots or 1))}
            if not (full := [w for w in block if block[w].use_with(failures) > self.links[link].fibres]):
                for channel in block.values():
                    channel.add(route.index, failures)
                route.choices[hop] = [link]
                return
        place = self.name(route.index) + ", its backup" * (route.working is not None)
        cause = f"{self._unit} {full[0]} from {source} to {target} is taken on every fibre"
        raise InputError(f"{place}: {cause}; it clashes with {self.name(block[full[0]].holders[-1])}")


def beyond(wavelength: int, wavelengths: int, unit: str) -> str:
    return f"{unit} {wavelength} is beyond the {wavelengths} {unit}s, which count from 0 to {wavelengths - 1}"


def highest_wavelength(path: Lightpath) -> int:
    """Of the lightpath and its backup. On a flexible grid it is the highest slot of their blocks."""
    routes: list[Lightpath | Backup] = [path] if path.backup is None else [path, path.backup]
    return max(max(route.wavelengths) + (route.slots or 1) - 1 for route in routes)


def signal_slots(path: Lightpath, route: Lightpath | Backup, grid: FlexGrid) -> int:
    """The slots of a lightpath's block, or of its backup's, that lie below the guard. There is always one."""
    return max(1, (route.slots or 1) - (grid.guard if path.guard is None else path.guard))


def on_grid(paths: Sequence[Lightpath], old: FlexGrid, new: FlexGrid, place: str) -> list[Lightpath]:
    """Lightpaths keep their frequencies and their guard on a grid that starts elsewhere, or has another guard."""
    shift, odd = divmod(old.frequency_slot(0, 0).n - new.frequency_slot(0, 0).n, 2)

    def moved(route: RouteT) -> RouteT:
        if odd or 0 <= min(route.wavelengths, default=0) < -shift:
            cause = f"its slots count from {old.frequency(0)} THz, and do not fit those from {new.frequency(0)} THz"
            raise InputError(f"{place}: {cause}; give --lowest-frequency {old.frequency(0)}")
        return replace(route, wavelengths=tuple(slot + shift for slot in route.wavelengths))

    def kept(path: Lightpath) -> Lightpath:
        guard = old.guard if path.guard is None else path.guard
        return replace(
            moved(path), backup=path.backup and moved(path.backup), guard=None if guard == new.guard else guard
        )

    return list(map(kept, paths))


def reverse(path: Lightpath) -> Lightpath:
    """The same lightpath from its other end."""
    backup = path.backup and _backwards(path.backup)
    return replace(_backwards(path), source=path.target, target=path.source, backup=backup)


def _backwards(route: RouteT) -> RouteT:
    links = route.links and route.links[::-1]
    return replace(route, nodes=route.nodes[::-1], wavelengths=route.wavelengths[::-1], links=links)
