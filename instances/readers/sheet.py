"""What a file says, before it is an instance."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link, Node
from wavecol.instances.validation import MAX_NODES, whole


class Load(NamedTuple):
    """An amount of traffic. ``place`` is where the file has it: words, or the number of a line."""

    source: str
    target: str
    amount: float
    place: str | int
    size: float | None = None


class Site(NamedTuple):
    """A node as a file has it: the key by which its links name it, and a label that need not be unique."""

    key: str
    label: str = ""
    position: tuple[float, float] | None = None
    converter: bool = False


@dataclass
class Sheet:
    """Any part may be missing.

    Attributes:
        measure: Whether amounts are counts of lightpaths, volumes, or whichever the user says.
        aliases: The other names by which a traffic file may know a node.
        assumed: What the reader had to decide.
    """

    path: PathLike
    format: str
    nodes: list[Node] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    measure: Literal["count", "volume", "either"] = "volume"
    aliases: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)

    def error(self, place: str | int, cause: str) -> InputError:
        return InputError(f"{self.path}, {f'line {place}' if isinstance(place, int) else place}: {cause}")

    def number(self, value: Any, place: str | int, least: float = -math.inf) -> float:
        try:
            if not isinstance(value, bool) and math.isfinite(found := float(value)) and found >= least:
                return found
        except (TypeError, ValueError, OverflowError):
            pass
        expected = "a number" if least == -math.inf else f"a number of at least {least:g}"
        raise self.error(place, f"expected {expected}, found {'none' if value is None else f'{value!r:.40}'}")

    def records(self, value: Any, place: str) -> list[dict[str, Any]]:
        if not isinstance(value, list) or not all(isinstance(record, dict) for record in value):
            raise self.error(place, "expected a list of objects")
        return value

    def add_sites(self, sites: Sequence[Site], geographic: bool | None = None) -> None:
        """A node's id is its label; its key if it has none; and both if another has the same label.

        Unless the file says which they are, coordinates are longitude and latitude if all of them can be.
        """
        whole(len(sites), f"{self.path}, the number of nodes", 0, MAX_NODES)
        placed = [site.position for site in sites if site.position is not None]
        if geographic is None:
            geographic = all(abs(x) <= 180 and abs(y) <= 90 for x, y in placed)
            self.assumed += ["coordinates are degrees"] * bool(geographic and placed)
        self.assumed += ["coordinates are km on a plane"] * bool(placed and not geographic)
        labels = Counter(site.label or site.key for site in sites)
        for key, label, position, converter in sites:
            if key in self.aliases:
                raise self.error(f'node "{key}"', "there is another with this id")
            self.aliases[key] = name = label or key if labels[label or key] == 1 else f"{label}#{key}"
            axes: dict[str, Any] = dict(zip(("lon", "lat") if geographic else ("x", "y"), position or (), strict=False))
            self.nodes.append(Node(name, converter, **axes))
        if repeated := sum(count for count in labels.values() if count > 1):
            self.assumed.append(f"{repeated} nodes that share labels are named label#id")

    def node(self, key: Any, place: str | int) -> str:
        if str(key) not in self.aliases:
            raise self.error(place, "a node is missing" if key is None else unknown("node", str(key), self.aliases))
        return self.aliases[str(key)]

    def add_links(self, links: Iterable[Link], directed: bool | None) -> None:
        """Where the file does not say, its links are directed if it lists every one both ways."""
        listed = list(links)
        kept = [link for link in listed if link.source != link.target]
        if loops := len(listed) - len(kept):
            self.assumed.append(f"{loops} link(s) from a node to itself left out")
        if directed is None:
            ends = Counter((link.source, link.target) for link in kept)
            directed = bool(kept) and all(ends[target, source] == n for (source, target), n in ends.items())
            self.assumed.append("each link is listed once for each direction" if directed else "links are two-way")
        self.links = pair_arcs(replace(link, one_way=True) for link in kept) if directed else kept
