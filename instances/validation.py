"""The rules that every instance obeys, wherever it came from."""

import math
from collections.abc import Collection, Sequence
from numbers import Integral, Real
from operator import attrgetter, eq

from wavecol.instances.elements import Demand, Design, Link, Node
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.grid import ANCHOR_THZ, FlexGrid, Mode, steps_to

MAX_NODES = 100_000
MAX_LINKS = 1_000_000
MAX_REQUESTS = 10_000_000
MAX_COUNT = 1_000_000  # of wavelengths, and of fibres on a link
MAX_KM = 1e9
MAX_COST = 1e21
LEAST_GBPS, MAX_GBPS = 0.001, 1e6
PROTECTIONS = "none", "dedicated", "shared"


def whole(value: object, place: str, least: int, most: float = math.inf) -> None:
    """Refuse a value that is not a whole number in a range."""
    if isinstance(value, bool) or not isinstance(value, int | Integral) or int(value) < least:
        raise InputError(f"{place}: expected a whole number of at least {least}, found {value!r}")
    if int(value) > most:
        raise InputError(f"{place}: {value} is more than the limit of {most:,}")


def number(value: object, place: str, least: float = -math.inf, most: float = math.inf) -> None:
    """Refuse a value that is not a finite number in a range."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{place}: expected a finite number, found {value!r}")
    if float(value) < least:
        raise InputError(f"{place}: expected at least {least:g}, found {value}")
    if float(value) > most:
        raise InputError(f"{place}: expected at most {most:g}, found {value}")


def positive(value: object, place: str) -> None:
    """Refuse a value that is not a finite number above 0."""
    number(value, place, 0)
    if not value:
        raise InputError(f"{place}: expected more than 0")


def on_the_grid(thz: float, place: str) -> None:
    """Refuse a frequency at which no slot of ITU-T G.694.1 can start, or which no fibre carries."""
    number(thz, f"{place}, in THz", 150, 250)
    if (steps := steps_to(thz)) % 1:
        nearest = FlexGrid(lowest_frequency=ANCHOR_THZ).frequency(round(steps) / 2)
        raise InputError(
            f"{place}: {thz} THz is no multiple of 6.25 GHz from {ANCHOR_THZ} THz; the nearest is {nearest}"
        )


def validate(
    nodes: Sequence[Node],
    links: Sequence[Link],
    demands: Sequence[Demand],
    design: Design | None,
    wavelengths: int | None,
    symmetric: bool,
) -> None:
    """Raise `InputError` at the first thing that is wrong with an instance."""
    whole(len(nodes), "nodes", 0, MAX_NODES)
    whole(len(links), "links", 0, MAX_LINKS)
    if wavelengths is not None:
        whole(wavelengths, "wavelengths", 1, MAX_COUNT)
    ids: dict[str, int] = {}
    for index, node in enumerate(nodes):
        _node(node, f"nodes[{index}]")
        if (first := ids.setdefault(node.id, index)) != index:
            raise InputError(f'nodes[{index}]: the id "{node.id}" is already that of nodes[{first}]')
    for index, link in enumerate(links):
        _link(link, f"links[{index}]", ids)
    if not _all_usual(demands, ids):
        for index, demand in enumerate(demands):
            _demand(demand, f"demands[{index}]", ids)
    whole(sum(map(attrgetter("count"), demands)), "demands, in total", 0, MAX_REQUESTS)
    if symmetric:
        _no_split_links(links)
    if design is not None:
        _design(design)


def validate_grid(
    grid: FlexGrid | None, demands: Sequence[Demand], wavelengths: int | None, design: Design | None
) -> None:
    """The same for a flexible grid, and for what only the demands on one may have."""
    sizes = attrgetter("gbps", "slots", "reach")
    if grid is None:
        if list(map(sizes, demands)).count((None, None, None)) < len(demands):
            index = next(k for k, demand in enumerate(demands) if sizes(demand) != (None, None, None))
            raise InputError(f'demands[{index}]: gbps, slots and reach go with a flexible grid; add a "spectrum"')
        return
    if not isinstance(grid, FlexGrid):
        raise InputError(f"spectrum: expected a FlexGrid, found {grid!r:.60}")
    if wavelengths is not None:
        raise InputError("wavelengths: a flexible grid has slots; give their number as spectrum.slots")
    if design is not None:
        raise InputError("spectrum: a design has a fixed grid; leave out the spectrum or the design")
    if grid.slots is not None:
        whole(grid.slots, "spectrum.slots", 1, MAX_COUNT)
    whole(grid.guard, "spectrum.guard", 0, MAX_COUNT)
    if grid.lowest_frequency is not None:
        on_the_grid(grid.lowest_frequency, "spectrum.lowest_frequency")
    names: dict[str, int] = {}
    for index, mode in enumerate(grid.modes):
        _mode(mode, place := f"spectrum.modes[{index}]")
        if (first := names.setdefault(mode.name, index)) != index:
            raise InputError(f'{place}: the name "{mode.name}" is already that of spectrum.modes[{first}]')
    for index, demand in enumerate(demands):
        _sizes(demand, f"demands[{index}]")
        if demand.size is not None:
            raise InputError(f"demands[{index}].size: on a flexible grid a demand has gbps or slots")
        if demand.gbps is not None and demand.slots is None and not grid.modes:
            raise InputError(f"demands[{index}]: it is in Gb/s, but the spectrum has no modes to carry it")


def _mode(mode: Mode, place: str) -> None:
    if not isinstance(mode, Mode) or mode.gbps is None or mode.slots is None:
        raise InputError(f"{place}: expected a Mode with gbps and slots, found {mode!r:.60}")
    if not isinstance(mode.name, str) or not mode.name:
        raise InputError(f"{place}.name: expected a string that is not empty, found {mode.name!r}")
    _sizes(mode, place)


def _sizes(item: Demand | Mode, place: str) -> None:
    if item.gbps is not None:
        number(item.gbps, f"{place}.gbps", LEAST_GBPS, MAX_GBPS)
    if item.slots is not None:
        whole(item.slots, f"{place}.slots", 1, MAX_COUNT)
    if item.reach is not None:
        number(item.reach, f"{place}.reach", 0, MAX_KM)


def _all_usual(demands: Sequence[Demand], ids: Collection[str]) -> bool:
    """Whether all are valid and have only ends and counts, tested a column at a time, as there may be millions."""
    sources, targets, counts = (list(map(attrgetter(name), demands)) for name in ("source", "target", "count"))
    try:
        ends, extras = {*sources, *targets}, set(map(attrgetter("size", "route", "protection"), demands))
    except TypeError:
        return False
    return (
        extras == {(None, None, None)}
        and all(type(end) is str and end in ids for end in ends)
        and not any(map(eq, sources, targets))
        and set(map(type, counts)) == {int}
        and 0 <= min(counts) <= max(counts) <= MAX_REQUESTS
    )


def _node(node: Node, place: str) -> None:
    if not isinstance(node.id, str) or not node.id:
        raise InputError(f"{place}.id: expected a string that is not empty, found {node.id!r}")
    for axis, extent in (("x", MAX_KM), ("y", MAX_KM), ("lon", 360), ("lat", 90)):
        if (value := getattr(node, axis)) is not None:
            number(value, f"{place}.{axis}", -extent, extent)
    for first, second in (("x", "y"), ("lon", "lat")):
        if (getattr(node, first) is None) != (getattr(node, second) is None):
            raise InputError(f"{place}: give both {first} and {second}, or neither")
    for name in ("transmitters", "receivers"):
        if (ports := getattr(node, name)) is not None:
            whole(ports, f"{place}.{name}", 0, MAX_COUNT)
    if node.transponder_cost is not None:
        number(node.transponder_cost, f"{place}.transponder_cost", 0, MAX_COST)


def _ends(item: Link | Demand, place: str, ids: Collection[str]) -> None:
    for end, node in (("source", item.source), ("target", item.target)):
        if not isinstance(node, str):
            raise InputError(f"{place}.{end}: expected a node id, which is a string, found {node!r}")
        if node not in ids:
            raise InputError(f"{place}.{end}: {unknown('node', node, ids)}")
    if item.source == item.target:
        raise InputError(f'{place}: source and target are both "{item.source}"')


def _link(link: Link, place: str, ids: Collection[str]) -> None:
    _ends(link, place, ids)
    whole(link.fibres, f"{place}.fibres", 1, MAX_COUNT)
    if link.km is not None:
        number(link.km, f"{place}.km", 0, MAX_KM)
    if link.cost is not None:
        _fibre_costs(link.cost, f"{place}.cost")
    if link.existing is not None:
        whole(link.existing, f"{place}.existing", 0, MAX_COUNT)
    if link.max_fibres is not None:
        whole(link.max_fibres, f"{place}.max_fibres", link.existing or 0, MAX_COUNT)
    if link.unusable is not None:
        _ranges(link.unusable, f"{place}.unusable")
    if link.risks is not None and not (
        isinstance(link.risks, tuple) and all(isinstance(risk, str) and risk for risk in link.risks)
    ):
        raise InputError(f"{place}.risks: expected a list of names that are not empty, found {link.risks!r:.60}")


def _ranges(ranges: object, place: str) -> None:
    if not isinstance(ranges, tuple):
        raise InputError(f"{place}: expected a list of ranges such as [[0, 3], [40, 40]], found {ranges!r:.60}")
    for index, each in enumerate(ranges):
        if not isinstance(each, tuple) or len(each) != 2:
            raise InputError(f"{place}[{index}]: expected a first and a last wavelength, found {each!r:.60}")
        for wavelength in each:
            whole(wavelength, f"{place}[{index}]", 0, MAX_COUNT)
        if each[0] > each[1]:
            raise InputError(f"{place}[{index}]: the range from {each[0]} to {each[1]} runs backwards")


def _demand(demand: Demand, place: str, ids: Collection[str]) -> None:
    _ends(demand, place, ids)
    whole(demand.count, f"{place}.count", 0, MAX_REQUESTS)
    if demand.size is not None:
        positive(demand.size, f"{place}.size")
    if demand.protection is not None and demand.protection not in PROTECTIONS:
        raise InputError(f"{place}.protection: {unknown('value', str(demand.protection), PROTECTIONS)}")
    if (route := demand.route) is not None:
        if [*route[:1], *route[-1:]] != [demand.source, demand.target] or len(set(route)) < len(route):
            raise InputError(f"{place}.route: expected the nodes from its source to its target, each once")
        for node in set(route).difference(ids):
            raise InputError(f"{place}.route: {unknown('node', node, ids)}")


def _no_split_links(links: Sequence[Link]) -> None:
    """Opposite one-way links may or may not be meant to carry a two-way connection together: do not guess."""
    one_way: dict[tuple[str, str], int] = {}
    for index, link in enumerate(links):
        if link.one_way:
            one_way[link.source, link.target] = index
            if (other := one_way.get((link.target, link.source))) is not None:
                raise InputError(
                    f"links[{index}]: symmetric traffic needs both directions on one link; "
                    f"write this link and its opposite, links[{other}], as one two-way link"
                )


def _design(design: Design) -> None:
    positive(design.wavelength_capacity, "design.wavelength_capacity")
    number(design.transponder_cost, "design.transponder_cost", 0, MAX_COST)
    _fibre_costs(design.link_cost_per_km, "design.link_cost_per_km")


def _fibre_costs(costs: Sequence[float], place: str) -> None:
    if not costs:
        raise InputError(f"{place}: expected the cost of one fibre at least")
    for index, cost in enumerate(costs):
        number(cost, f"{place}[{index}]", 0, MAX_COST)
        if index and cost < costs[index - 1]:
            raise InputError(
                f"{place}[{index}]: {index + 1} fibres cost less than {index}; give the cost of all together"
            )
