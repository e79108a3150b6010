"""A network and its traffic."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from wavecol.instances.validation import validate

EARTH_RADIUS_KM = 6371.0


@dataclass(frozen=True, slots=True)
class Node:
    """A site, at ``x``, ``y`` (km on a plane) or at ``lon``, ``lat`` (degrees) if that is known.

    In a network design, ``transponder_cost`` replaces that of the `Design` here. In a lightpath topology,
    ``transmitters`` and ``receivers`` replace the options of those names. If nodes have a ``group``, the instance is
    a graph to colour, whose links are its edges: one node of each group gets a colour.
    """

    id: str
    converter: bool = False
    x: float | None = None
    y: float | None = None
    lon: float | None = None
    lat: float | None = None
    transponder_cost: float | None = None
    transmitters: int | None = None
    receivers: int | None = None
    group: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """``fibres`` fibres in each direction, or from source to target alone if ``one_way``.

    In a network design it is a candidate, and these describe each of its directions:

    Attributes:
        cost: The total cost of one fibre, of two, and so on, in place of the `Design`'s cost by the km.
        existing: The fibres that are there already, and cost nothing.
        max_fibres: The most fibres, where that is fewer than the costs go up to.
    """

    source: str
    target: str
    km: float | None = None
    fibres: int = 1
    one_way: bool = False
    cost: tuple[float, ...] | None = None
    existing: int | None = None
    max_fibres: int | None = None

    def __post_init__(self) -> None:
        if self.cost is not None:
            object.__setattr__(self, "cost", tuple(self.cost))


@dataclass(frozen=True, slots=True)
class Demand:
    """``count`` connections, each filling a wavelength unless it has a ``size``. ``route`` fixes their nodes."""

    source: str
    target: str
    count: int = 1
    size: float | None = None
    route: tuple[str, ...] | None = None


@dataclass(frozen=True, slots=True)
class Design:
    """The capacity and the costs of a network that is still to be built.

    Attributes:
        wavelength_capacity: What one lightpath carries, in the unit of the demands' sizes.
        link_cost_per_km: The total cost of one fibre in one direction, of two, and so on up to the most allowed.
        transponder_cost: A lightpath needs one at each end.
    """

    wavelength_capacity: float
    link_cost_per_km: Sequence[float]
    transponder_cost: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "link_cost_per_km", tuple(self.link_cost_per_km))


PAPER_DESIGN = Design(48, (3750, 6250), 20_000)  # Bahri and Chamberland, table 3: OC-48, in dollars


@dataclass(frozen=True, kw_only=True, repr=False)
class Instance:
    """A network and its traffic. Making one checks it, and raises `InputError` if it is wrong.

    With ``symmetric`` traffic a connection is two-way: it takes its wavelength on a link in both directions.
    ``assumed`` is what reading it from another program's file had to decide.

    >>> Instance(nodes=[Node("A"), Node("B")], links=[Link("A", "B")], demands=[Demand("A", "B", 3)])
    <Instance: 2 nodes, 1 links, 3 directed requests>
    """

    name: str = ""
    symmetric: bool = False
    wavelengths: int | None = None
    nodes: Sequence[Node]
    links: Sequence[Link] = ()
    demands: Sequence[Demand]
    design: Design | None = None
    assumed: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for part in ("nodes", "links", "demands"):
            object.__setattr__(self, part, tuple(getattr(self, part)))
        validate(self)

    def __repr__(self) -> str:
        return f"<{f'Instance {self.name}'.strip()}: {self.describe()}>"

    def describe(self) -> str:
        """The size of the instance, in one line."""
        if self.is_graph:
            groups = len({(node.group is None, node.group or node.id) for node in self.nodes})
            return f"{len(self.nodes)} vertices in {groups} groups, {len(self.links)} edges"
        traffic = "symmetric" if self.symmetric else "directed"
        links = "links" if self.design is None else "candidate links"
        count = len(self.links) or (self.design is not None) * math.comb(len(self.nodes), 2)
        return f"{len(self.nodes)} nodes, {count} {links}, {self.requests} {traffic} requests"

    @property
    def is_graph(self) -> bool:
        """Whether it is a graph to colour, and not a network."""
        return any(node.group is not None for node in self.nodes)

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
        """A fingerprint of the nodes, the links and the demands, in their order, and of a design's costs.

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


def _real(value: float | None) -> float | None:
    return None if value is None else float(value)


def _reals(values: Sequence[float | None]) -> list[float | None]:
    return [_real(value) for value in values]
