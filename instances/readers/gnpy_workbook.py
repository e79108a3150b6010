"""GNPy's workbooks: the sheets Nodes, Links and Service. They give the same network as GNPy's JSON."""

import math
from collections import defaultdict
from collections.abc import Iterator

from wavecol.instances.elements import Link
from wavecol.instances.errors import unknown
from wavecol.instances.readers.gnpy import CONSTRAINTS_NOT_KEPT
from wavecol.instances.readers.headings import plain
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.parsed import NodeEntry
from wavecol.instances.readers.skipped_rows import note_skipped
from wavecol.instances.readers.table import Table
from wavecol.instances.units import CellError

_DEFAULT_KM = 80.0  # GNPy's, for a span whose distance is blank
_TYPES = "ROADM", "ILA", "FUSED"
_Spans = dict[str, list[tuple[int, str, float]]]  # from each site: the row, the site at the far end, and the km


def is_gnpy_links(links: Table, nodes: Table | None) -> bool:
    """A planner's own sheet may have the same three headings, but not GNPy's sheet of cities or its second distance."""
    headings = [*map(plain, links.headings)]
    cities = nodes is not None and {"city", "type"} <= {*map(plain, nodes.headings)}
    if nodes is not None and cities and "fibertype" not in headings:
        cities = any(cell.upper() in _TYPES for cell in nodes.sample(_places(nodes)["type"]))
    return {"nodea", "nodez", "distancekm"} <= {*headings} and (cities or headings.count("distancekm") > 1)


def is_gnpy_services(table: Table) -> bool:
    return {"routeid", "source", "destination", "pathbandwidth"} <= {*map(plain, table.headings)}


def read_gnpy_network(links: Table, nodes: Table | None, node_sheet: str | None) -> None:
    """A site with two spans is an amplifier or a splice, and no node, unless its type is ROADM."""
    parsed = links.parsed
    parsed.format, spans = "GNPy workbook", _spans(links)
    link_sheet, parsed.sheet = parsed.sheet, node_sheet
    sites = {name: (NodeEntry(name), "ROADM") for name in spans} if nodes is None else _sites(nodes)
    parsed.sheet = link_sheet
    for name, leaving in spans.items():
        if name not in sites:
            raise parsed.error(leaving[0][0], unknown("node", name, sites))
    roadms = [entry for name, (entry, kind) in sites.items() if kind == "ROADM" or len(spans.get(name, ())) != 2]
    parsed.add_nodes(roadms, None)
    if passed := len(sites) - len(roadms):
        parsed.note(f"{passed} site(s) with two spans that are not of the type ROADM are no nodes")
    arcs = []
    for start in parsed.aliases:
        for row, site, km in spans.get(start, ()):
            first = row
            while site not in parsed.aliases:
                row, site, more = next(span for span in spans[site] if span[0] != row)
                km += more
            arcs.append((first, Link(start, site, round(km, 6))))
    parsed.add_links((link for _, link in sorted(arcs, key=lambda arc: arc[0])), directed=True)


def read_gnpy_services(table: Table) -> None:
    parsed, at = table.parsed, _places(table)
    parsed.measure, parsed.unit, table.numeric = "volume", "Gb/s", [at["pathbandwidth"]]
    volume = table.volumes(at["pathbandwidth"])
    for line, cells in _records(table):
        source, target = (cells[at[end]].removeprefix("trx ") for end in ("source", "destination"))
        try:
            parsed.add_traffic(source, target, volume(cells[at["pathbandwidth"]]), line)
        except CellError as error:
            raise parsed.error(line, f"path bandwidth: {error}") from None
        if any(cells[at[name]] for name in ("routingpath", "routingdisjointfrom") if name in at):
            parsed.note(CONSTRAINTS_NOT_KEPT)


def _records(table: Table) -> Iterator[Line]:
    totals = []
    for line, cells in table.records():
        if plain(cells[0]) in ("total", "totals", "grandtotal"):
            totals.append(line)
        else:
            yield line, cells
    note_skipped(table.parsed, totals, "totals are")


def _places(table: Table) -> dict[str, int]:
    return {plain(heading): index for index, heading in reversed(list(enumerate(table.headings)))}


def _spans(table: Table) -> _Spans:
    """The first distance is from A to Z. The second is the way back, and is the same if it is blank."""
    parsed = table.parsed
    at, spans, blank = _places(table), defaultdict(list), 0
    table.numeric = columns = [index for index, heading in enumerate(table.headings) if plain(heading) == "distancekm"]
    lengths = [table.lengths(column, "km") for column in columns]
    for line, cells in _records(table):
        a, z = cells[at["nodea"]], cells[at["nodez"]]
        if not a or not z or a == z:
            raise parsed.error(line, "expected two different sites")
        with parsed.at(line):
            east, west = (lengths[side](cells[columns[side]]) for side in (0, -1))
        blank += east is None
        east = _DEFAULT_KM if east is None else east
        spans[a].append((line, z, east))
        spans[z].append((line, a, east if west is None else west))
    if blank:
        parsed.note(f"{blank} span(s) without a distance have GNPy's {_DEFAULT_KM:g} km")
    return dict(spans)


def _sites(table: Table) -> dict[str, tuple[NodeEntry, str]]:
    at, sites = _places(table), {}
    table.numeric = axes = [at[axis] for axis in ("longitude", "latitude") if axis in at]
    number = table.numbers(None, -math.inf)
    for line, cells in _records(table):
        if not (name := cells[at.get("city", 0)]) or name in sites:
            raise table.parsed.error(line, f'the city "{name}" is listed twice' if name else "the city is missing")
        with table.parsed.at(line):
            point = [number(cells[axis]) for axis in axes if cells[axis]]
        if (kind := plain(cells[at["type"]]).upper() if "type" in at else "") not in ("", *_TYPES):
            raise table.parsed.error(line, unknown("type", cells[at["type"]], _TYPES))
        sites[name] = NodeEntry(name, "", (point[0], point[1]) if len(point) == 2 else None), kind
    return sites
