"""What a file says, before it is an instance."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import Link, Node
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import WORKBOOK_MARKS, PathLike, decode, read_bytes
from wavecol.instances.grid import FlexGrid
from wavecol.instances.instance import Instance
from wavecol.instances.reading import Reading
from wavecol.instances.units import KM, CellError
from wavecol.instances.validation import MAX_NODES, whole

Place = str | int  # where a file has something: words, or the number of a line
TrafficEntry = tuple[str, str, float, Place, float | None]  # source, target, amount, place, and each connection's size

# The options that only some files have a use for, and what such a file has.
_NEEDS = {
    "headings": "such a column",
    "sheets": "such a sheet",
    "layers": "such a layer",
    "decimal": "a table",
    "length_unit": "lengths without a unit",
    "coordinates": "coordinates that could be either",
    "volume_unit": "volumes without a unit, on a flexible grid or beside a line rate",
}


def first_few(items: Sequence[object], most: int = 5) -> str:
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


class NodeEntry(NamedTuple):
    """A node as a file has it: the key by which its links name it, and a label that need not be unique."""

    key: str
    label: str = ""
    position: tuple[float, float] | None = None
    converter: bool = False


@dataclass
class ParsedFile:
    """Any part may be missing.

    Attributes:
        wants_traffic: False if the file's own demands are not going to be used.
        wants_links: False for a file that is given as traffic.
        used: The options that some file of this reading had a use for.
        files: The options that name files, as they were given, which may be with their content.
        flexible: Whether the traffic is for a flexible grid. ``grid`` is the file's own, if it has one.
        blocks: The slots and the reach of the entries of traffic which state either, by their places.
        protection: That of the entries of traffic which state one, by their places.
        measure: Whether amounts are counts of lightpaths, volumes, or whichever the user says.
        unit: That of the volumes, if the file states it.
        aliases: The other names by which a traffic file may know a node.
        order: The nodes in the order in which the file lists them. It is None if only its links name them.
        assumed: What the reader had to decide.
        sheet: In a workbook, the sheet that is being read.
    """

    path: PathLike
    options: Reading = field(default_factory=Reading)
    wants_traffic: bool = True
    wants_links: bool = True
    used: set[tuple[str, str]] = field(default_factory=set)
    files: dict[str, PathLike] = field(default_factory=dict)
    flexible: bool = False
    grid: FlexGrid | None = None
    format: str = ""
    nodes: list[Node] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    traffic: list[TrafficEntry] = field(default_factory=list)
    protection: dict[Place, str] = field(default_factory=dict)
    blocks: dict[Place, tuple[int | None, float | None]] = field(default_factory=dict)
    measure: Literal["count", "volume", "either"] = "volume"
    sized: bool = False
    unit: str | None = None
    aliases: dict[str, str] = field(default_factory=dict)
    order: list[str] | None = None
    assumed: list[str] = field(default_factory=list)
    sheet: str | None = None

    def beside(self, path: PathLike) -> "ParsedFile":
        """Another file of the same reading."""
        return ParsedFile(path, self.options, used=self.used, files=self.files, flexible=self.flexible)

    def content(self) -> str | bytes:
        """The file's text, or the bytes of a workbook."""
        content = read_bytes(self.path)
        return content if content.startswith(WORKBOOK_MARKS) else decode(content, self.path, self.options.encoding)

    def note(self, assumption: str) -> None:
        """Tell the user, once, what had to be decided."""
        if assumption not in self.assumed:
            self.assumed.append(assumption)

    def option(self, name: str) -> str | None:
        """An option's value, which now counts as used."""
        if (value := getattr(self.options, name)) is None:
            return None
        self.used.add((name, value))
        return str(value)

    def named(self, option: str, role: str, present: Sequence[str]) -> int | None:
        """Which of the names that are present the user has given this role. -1 stands for ``ROLE=``: none of them."""
        folded = [" ".join(name.casefold().split()) for name in present]
        for entry in sorted(getattr(self.options, option) or (), key=lambda entry: entry.endswith("=")):
            given, name = entry.split("=", 1) if "=" in entry else ("", entry)
            if given == role and ((name := " ".join(name.casefold().split())) in folded or not name):
                self.used.add((option, entry))
                return folded.index(name) if name else -1
        return None

    def refuse_unused_options(self) -> None:
        for name, need in _NEEDS.items():
            given = getattr(self.options, name) or ()
            for value in [given] if isinstance(given, str) else given:
                if (name, value) not in self.used:
                    flag = f"--{name.replace('_', '-')} {value}"
                    raise InputError(f"{self.path}: {flag} has no use, as nothing that is read has {need}")

    def in_km(self, length: float, stated: str | None) -> float:
        """The unit that the file states counts, or else the user's."""
        if stated is None or stated == self.options.length_unit:
            stated = self.option("length_unit") or "km"
        if stated == "km":
            return length
        self.note(f"lengths are converted from {stated} to km")
        return round(length * KM[stated], 9)

    def volume_unit(self) -> str | None:
        """The file's, or else the user's."""
        if self.unit in (None, self.options.volume_unit):
            return self.option("volume_unit")
        return self.unit

    def where(self, place: Place) -> str:
        if isinstance(place, int):
            place = f"line {place}" if self.sheet is None else f'sheet "{self.sheet}", row {place}'
        return f"{self.path}, {place}"

    def error(self, place: Place, cause: str) -> InputError:
        return InputError(f"{self.where(place)}: {cause}")

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Give the error of a cell its file and its place."""
        try:
            yield
        except CellError as error:
            raise self.error(place, str(error)) from None

    def require_count(self, line: int, what: str, count: int, least: int, most: int) -> None:
        """For the number of nodes, links or requests that a file announces."""
        whole(count, f"{self.where(line)}, the number of {what}", least, most)

    def number(self, value: Any, place: Place, least: float = -math.inf) -> float:
        try:
            if not isinstance(value, bool) and math.isfinite(found := float(value)) and found >= least:
                return found
        except (TypeError, ValueError, OverflowError):
            pass
        expected = "a number" if least == -math.inf else f"a number of at least {least:g}"
        raise self.error(place, f"expected {expected}, found {'none' if value is None else f'{value!r:.40}'}")

    def past_limit(self, place: Place, what: str, limit: int) -> InputError:
        return self.error(place, f"there are more {what} than the limit of {limit:,}")

    def records(self, value: Any, place: str) -> list[dict[str, Any]]:
        if not isinstance(value, list) or not all(isinstance(record, dict) for record in value):
            raise self.error(place, "expected a list of objects")
        return value

    def add_traffic(self, source: str, target: str, amount: float, place: Place) -> None:
        self.traffic.append((source, target, amount, place, None))

    def take_instance(self, instance: Instance) -> None:
        """Open an instance up again, so that other files and options can change it."""
        if any(demand.route for demand in instance.demands):
            raise InputError(f"{self.path}: its demands have routes, which reading it with other options would lose")
        self.format, self.measure = "wavecol", "count"
        self.nodes, self.links, self.order = list(instance.nodes), list(instance.links), list(instance.node_index)
        demands = {f"demands[{index}]": demand for index, demand in enumerate(instance.demands)}
        self.traffic = [(d.source, d.target, d.count, place, d.size or d.gbps) for place, d in demands.items()]
        self.sized = any(entry[-1] for entry in self.traffic)
        self.protection = {place: d.protection for place, d in demands.items() if d.protection}
        if instance.spectrum is not None:
            self.flexible, self.grid, self.unit = True, instance.spectrum, "Gb/s"
            self.blocks = {place: (d.slots, d.reach) for place, d in demands.items()}

    def are_degrees(self, positions: Sequence[tuple[float, float]], likely: bool = True) -> bool:
        """For coordinates of which the file does not say. If they could be degrees, ``likely`` decides, aloud."""
        if not positions:
            return False
        if (given := self.option("coordinates")) is not None:
            return given == "degrees"
        if not all(abs(x) <= 180 and abs(y) <= 90 for x, y in positions):
            self.note("coordinates are km on a plane")
            return False
        self.note(
            "coordinates are degrees (or say --coordinates km)"
            if likely
            else "coordinates are km on a plane (or say --coordinates degrees)"
        )
        return likely

    def add_nodes(self, entries: Sequence[NodeEntry], geographic: bool | None = None) -> None:
        """A node's id is its label; its key if it has none; and both if another has the same label."""
        whole(len(entries), f"{self.path}, the number of nodes", 0, MAX_NODES)
        if geographic is None:
            geographic = self.are_degrees([entry.position for entry in entries if entry.position is not None])
        labels = Counter(entry.label or entry.key for entry in entries)
        for key, label, position, converter in entries:
            if key in self.aliases:
                raise self.error(f'node "{key}"', "there is another with this id")
            self.aliases[key] = name = label or key if labels[label or key] == 1 else f"{label}#{key}"
            axes: dict[str, Any] = dict(zip(("lon", "lat") if geographic else ("x", "y"), position or (), strict=False))
            self.nodes.append(Node(name, converter, **axes))
        self.order = [node.id for node in self.nodes]
        if repeated := sum(count for count in labels.values() if count > 1):
            self.note(f"{repeated} nodes that share labels are named label#id")

    def node(self, key: Any, place: Place) -> str:
        if str(key) not in self.aliases:
            raise self.error(place, "a node is missing" if key is None else unknown("node", str(key), self.aliases))
        return self.aliases[str(key)]

    def add_links(self, links: Iterable[Link], directed: bool | None) -> None:
        """Where the file does not say, its links are directed if it lists every one both ways."""
        listed = list(links)
        kept = [link for link in listed if link.source != link.target]
        if loops := len(listed) - len(kept):
            self.note(f"{loops} link(s) from a node to itself left out")
        if directed is None:
            ends = Counter((link.source, link.target) for link in kept)
            directed = bool(kept) and all(ends[target, source] == n for (source, target), n in ends.items())
            self.note("each link is listed once for each direction" if directed else "links are two-way")
            if not directed and (both := sum((target, source) in ends for source, target in ends) // 2):
                self.note(f"{both} pair(s) of nodes are listed from both ends, which makes parallel links")
        self.links = pair_arcs(replace(link, one_way=True) for link in kept) if directed else kept
        if directed and any(link.one_way and (link.risks or link.unusable) for link in self.links):
            apart, self.links = len(self.links), pair_arcs(self.links, any_risks=True)
            if joined := apart - len(self.links):
                self.note(f"{joined} link(s) have the risks and unusable wavelengths of both their rows")
