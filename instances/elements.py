"""The parts of an instance: nodes, links, demands, lightpaths in service, and the costs of a design."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import repeat
from typing import Literal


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

    ``unusable`` lists inclusive ranges of wavelengths that no lightpath may take, in either direction. ``risks`` names
    what it shares with other links, such as a duct: all links of a risk can fail together.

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
    unusable: tuple[tuple[int, int], ...] | None = None
    risks: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if self.cost is not None:
            object.__setattr__(self, "cost", tuple(self.cost))
        if isinstance(self.unusable, list | tuple):
            ranges = tuple(tuple(each) if isinstance(each, list) else each for each in self.unusable)
            object.__setattr__(self, "unusable", ranges or None)
        if isinstance(self.risks, list | tuple):
            object.__setattr__(self, "risks", tuple(self.risks) or None)


@dataclass(frozen=True, slots=True)
class Demand:
    """``count`` connections, each filling a wavelength unless it has a ``size``. ``route`` fixes their nodes.

    Its own ``protection`` wins over the option of that name. On a flexible grid each connection has a rate in
    ``gbps``, or a width in ``slots`` that needs no mode; its route is no longer than its ``reach`` in km.
    """

    source: str
    target: str
    count: int = 1
    size: float | None = None
    route: tuple[str, ...] | None = None
    protection: Literal["none", "dedicated", "shared"] | None = None
    gbps: float | None = None
    slots: int | None = None
    reach: float | None = None


@dataclass(frozen=True, slots=True)
class Backup:
    """The route that a protected lightpath switches to, in the same form as its own."""

    nodes: tuple[str, ...]
    wavelengths: tuple[int, ...]
    links: tuple[int, ...] | None = None
    slots: int | None = None
    mode: str | None = None


@dataclass(frozen=True, slots=True)
class Lightpath:
    """A route, with a wavelength (from 0) for each hop. ``links`` has each hop's index in the instance.

    Attributes:
        demand: In a result of RWA or RSA, the index of the demand that a new lightpath serves.
        existing: In a result, True if it was in service already.
        protection: The kind of its ``backup``. One in service that does not say keeps its channels to itself.
        slots: On a flexible grid, the width of its block with the guard. ``wavelengths`` has the block's first slot.
        mode, gbps: The name of its mode, and its demand's rate, if it has them.
        guard: In one that was in service, the guard in its blocks, if that is not the present grid's.
    """

    source: str
    target: str
    nodes: tuple[str, ...]
    wavelengths: tuple[int, ...]
    links: tuple[int, ...] | None = None
    demand: int | None = None
    existing: bool | None = None
    protection: Literal["dedicated", "shared"] | None = None
    backup: Backup | None = None
    slots: int | None = None
    mode: str | None = None
    gbps: float | None = None
    guard: int | None = None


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


def make_demands(**columns: Sequence[object]) -> list[Demand]:
    """Many demands at once, from a column of values for each field that is not left at its default.

    A frozen dataclass sets each field by a call in Python. Filling its slots directly is several times as fast.
    """
    demands: list[Demand] = list(map(object.__new__, repeat(Demand, len(columns["source"]))))
    for each in fields(Demand):
        deque(map(getattr(Demand, each.name).__set__, demands, columns.get(each.name, repeat(each.default))), maxlen=0)
    return demands
