"""A network and its traffic."""

import hashlib
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from operator import attrgetter

from wavecol.instances.elements import Backup, Demand, Design, Lightpath, Link, Node
from wavecol.instances.grid import FlexGrid
from wavecol.instances.in_service import Placement
from wavecol.instances.reading import Reading
from wavecol.instances.validation import validate, validate_grid

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Instance:
    """A network and its traffic. Making one checks it, and raises `InputError` if it is wrong.

    With ``symmetric`` traffic a connection is two-way: it takes its wavelength on a link in both directions.
    ``existing`` lists the lightpaths in service, which never move; the demands are new traffic on top of them.
    With a ``spectrum`` the grid is flexible, and has slots in place of ``wavelengths``.
    ``assumed`` is what reading it from another program's file had to decide.

    >>> Instance(nodes=[Node("A"), Node("B")], links=[Link("A", "B")], demands=[Demand("A", "B", 3)])
    <Instance: 2 nodes, 1 links, 3 directed requests>
    """

    name: str = ""
    symmetric: bool = False
    wavelengths: int | None = None
    spectrum: FlexGrid | None = None
    nodes: Sequence[Node]
    links: Sequence[Link] = ()
    demands: Sequence[Demand]
    design: Design | None = None
    existing: Sequence[Lightpath] = ()
    assumed: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for part in ("nodes", "links", "demands", "existing"):
            object.__setattr__(self, part, tuple(getattr(self, part)))
        validate(self.nodes, self.links, self.demands, self.design, self.wavelengths, self.symmetric)
        validate_grid(self.spectrum, self.demands, self.wavelengths, self.design)
        if self.existing:
            _ = self.in_service  # placing them is what checks them

    def __repr__(self) -> str:
        return f"<{f'Instance {self.name}'.strip()}: {self.describe()}>"

    def describe(self) -> str:
        """The size of the instance, in one line."""
        if self.is_graph:
            groups = len({(node.group is None, node.group or node.id) for node in self.nodes})
            return f"{len(self.nodes)} vertices in {groups} groups, {len(self.links)} edges"
        traffic = "symmetric" if self.symmetric else "directed"
        links = "links" if self.design is None else "candidate links"
        count = len(self.links) if self.links or self.design is None else math.comb(len(self.nodes), 2)
        existing = f", {len(self.existing)} lightpaths in service" * bool(self.existing)
        return f"{len(self.nodes)} nodes, {count} {links}, {self.requests} {traffic} requests{existing}"

    @property
    def is_graph(self) -> bool:
        """Whether it is a graph to colour, and not a network."""
        return any(node.group is not None for node in self.nodes)

    @property
    def channels(self) -> int | None:
        """The wavelengths on each fibre or, on a flexible grid, the slots; None if the instance does not say."""
        return self.wavelengths if self.spectrum is None else self.spectrum.slots

    @cached_property
    def reading(self) -> Reading | None:
        """The files and options that `read` made it from. It is no field, so a changed copy has only its grid."""
        return None if self.spectrum is None else Reading(grid=self.spectrum)

    @cached_property
    def in_service(self) -> tuple[Lightpath, ...]:
        """The existing lightpaths as a result lists them: marked as existing, and with the link of every hop.

        A hop that names no link is on the first of the parallel links that has room for it.
        """
        if not self.existing:
            return ()
        return self.placement("existing[{}]".format).place(self.existing)

    def with_channels(self, channels: int) -> "Instance":
        """A copy with that many wavelengths, or slots."""
        if self.spectrum is None:
            return replace(self, wavelengths=channels)
        return replace(self, spectrum=replace(self.spectrum, slots=channels))

    def placement(self, name: Callable[[int], str], may_be_stale: bool = False) -> Placement:
        """An empty network to put lightpaths in service on."""
        flexible = self.spectrum is not None
        return Placement(self.node_index, self.links, self.symmetric, self.channels, flexible, name, may_be_stale)

    @cached_property
    def existing_rows(self) -> Sequence[str]:
        """Where each existing lightpath is listed, for messages. `read` knows the file and the row."""
        return [f"existing[{index}]" for index in range(len(self.existing))]

    @cached_property
    def candidates(self) -> Sequence[Link]:
        """The links that a design may build: those listed, or else one for each two nodes."""
        return self.links or tuple(Link(a.id, b.id) for a, b in combinations(self.nodes, 2))

    @cached_property
    def requests(self) -> int:
        """The number of connections asked for."""
        return int(sum(demand.count for demand in self.demands))

    @cached_property
    def node_index(self) -> dict[str, int]:
        """The position of each node id in ``nodes``."""
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the nodes, links, demands and lightpaths in service, in order, and of modes and costs.

        Result files store it, so what goes into it is part of their format.
        """
        content: tuple[object, ...] = (
            bool(self.symmetric),
            [(node.id, bool(node.converter)) for node in self.nodes],
            [(e.source, e.target, _real(e.km), int(e.fibres), bool(e.one_way)) for e in self.links],
            [(d.source, d.target, int(d.count), _real(d.size)) for d in self.demands],
        )
        if (design := self.design) is not None:
            content += (
                _reals((design.wavelength_capacity, design.transponder_cost, *design.link_cost_per_km)),
                [_reals((node.x, node.y, node.lon, node.lat, node.transponder_cost)) for node in self.nodes],
                [_reals((link.existing, link.max_fibres, *(link.cost or ()))) for link in self.links],
            )
        ports = [(node.transmitters, node.receivers, node.group) for node in self.nodes]
        routes = [(index, demand.route) for index, demand in enumerate(self.demands) if demand.route is not None]
        if routes or any(entry != (None, None, None) for entry in ports):
            content += ports, routes
        marked = [(i, e.unusable, e.risks) for i, e in enumerate(self.links) if e.unusable or e.risks]
        protection = list(map(attrgetter("protection"), self.demands))
        if marked or self.existing or any(protection):
            existing = [
                (path.nodes, path.wavelengths, path.links, path.protection, path.backup and _hops(path.backup))
                for path in self.in_service
            ]
            content += ({"links": marked, "protection": protection, "existing": existing},)
        if (grid := self.spectrum) is not None:
            modes = [(mode.name, int(mode.slots), *_reals((mode.gbps, mode.reach))) for mode in grid.modes]
            sizes = [_reals((demand.gbps, demand.slots, demand.reach)) for demand in self.demands]
            widths = [(path.slots, path.backup and path.backup.slots) for path in self.in_service]
            content += ({"guard": grid.guard, "modes": modes, "demands": sizes, "existing": widths},)
        return "sha256:" + hashlib.sha256(json.dumps(content, default=int).encode()).hexdigest()

    def km(self, link: Link) -> float | None:
        """A link's stated length, or else the distance between its ends, if they have coordinates."""
        if link.km is not None:
            return link.km
        a, b = (self.nodes[self.node_index[end]] for end in (link.source, link.target))
        if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
            return math.hypot(a.x - b.x, a.y - b.y)
        if a.lon is not None and a.lat is not None and b.lon is not None and b.lat is not None:
            return _great_circle(*map(math.radians, (a.lon, a.lat, b.lon, b.lat)))
        return None


def _great_circle(lon1: float, lat1: float, lon2: float, lat2: float) -> float:
    north, east = math.sin((lat2 - lat1) / 2), math.sin((lon2 - lon1) / 2)
    haversine = north**2 + math.cos(lat1) * math.cos(lat2) * east**2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def _hops(backup: Backup) -> tuple[object, ...]:
    return backup.nodes, backup.wavelengths, backup.links


def _real(value: float | None) -> float | None:
    return None if value is None else float(value)


def _reals(values: Sequence[float | None]) -> list[float | None]:
    return [_real(value) for value in values]
