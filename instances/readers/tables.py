"""Spreadsheets of links, of nodes, of demands, and traffic matrices."""

import math
import re
from difflib import get_close_matches

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link
from wavecol.instances.readers.grid import Grid, plain
from wavecol.instances.readers.sheet import Load, Sheet, Site

_ENDS = {
    "source": ("source", "src", "from", "origin", "nodea", "node1", "sourcenode", "aend"),
    "target": ("target", "dst", "dest", "to", "destination", "nodeb", "nodez", "node2", "targetnode", "zend"),
}
_LINKS = _ENDS | {
    "km": ("km", "length", "distance", "dist", "lengthkm", "distancekm"),
    "fibres": ("fibres", "fibers"),
    "one_way": ("oneway",),
}
_VOLUMES = "volume", "traffic", "demand", "bandwidth", "value"
_DEMANDS = _ENDS | {
    "count": ("count", "requests", "lightpaths", "connections", "channels"),
    "volume": (
        "gbps",
        "mbps",
        "tbps",
        *(word + unit for word in _VOLUMES for unit in ("", "gbps", "gbs", "gbits", "mbps", "tbps")),
    ),
    "size": ("size",),
}
_NODES = {
    "id": ("id", "node", "name", "site"),
    "lon": ("lon", "long", "lng", "longitude"),
    "lat": ("lat", "latitude"),
    "x": ("x",),
    "y": ("y",),
    "converter": ("converter",),
}
_TRUTH = dict.fromkeys(("1", "true", "yes", "y", "x"), True) | dict.fromkeys(("", "0", "false", "no", "n"), False)


def _names_ends(cells: list[str]) -> bool:
    """Nearly is enough, so that a misspelt heading is reported as one."""
    words = [plain(cell) for cell in cells[:50]]
    found = [any(word in known for word in words) for known in _ENDS.values()]
    near = (
        [any(get_close_matches(word, known, 1, 0.76) for word in words) for known in _ENDS.values()]
        if any(found)
        else ()
    )
    return bool(cells[0] or len(cells) > 2) and bool(near) and all(near)


def _truth(sheet: Sheet, cell: str, line: int) -> bool:
    if cell.casefold() not in _TRUTH:
        raise sheet.error(line, f'expected yes or no, found "{cell:.40}"')
    return _TRUTH[cell.casefold()]


def _ends(sheet: Sheet, cells: list[str], at: dict[str, int], line: int) -> tuple[str, str]:
    source, target = cells[at["source"]], cells[at["target"]]
    if not source or not target or source == target:
        raise sheet.error(line, f'source and target are both "{source}"' if source and target else "a node is missing")
    return source, target


def links(text: str, path: PathLike) -> Sheet:
    sheet = Sheet(path, "table of links")
    grid = Grid(text, sheet, _names_ends)
    if grid.header is None:
        raise InputError(
            f"{path}: the format is not recognised. A table of links needs a header with source and target, "
            "and a table of demands or a traffic matrix goes with --traffic"
        )
    if {plain(cell) for cell in grid.header[1]} & {*_DEMANDS["count"], *_DEMANDS["volume"]}:
        raise sheet.error(grid.header[0], "this lists demands, not links: give it with --traffic, after the network")
    for heading in grid.header[1]:
        if re.fullmatch(r"(length|distance)?(in)?(m|mi|miles|metres|meters)", plain(heading)):
            raise sheet.error(grid.header[0], f'"{heading}": lengths are read in km; convert them')
    at, found = grid.columns(_LINKS), []
    for line, cells in grid.records():
        km, fibres, one_way = (cells[at[name]] if name in at else "" for name in ("km", "fibres", "one_way"))
        length, count = grid.number(km, line) if km else None, grid.whole(fibres or "1", line, 1)
        found.append(Link(*_ends(sheet, cells, at, line), length, count, _truth(sheet, one_way, line)))
    if not found:
        raise sheet.error(grid.header[0], "no links follow this header")
    sheet.add_sites([Site(name) for name in dict.fromkeys(end for link in found for end in (link.source, link.target))])
    sheet.add_links(found, directed=False if "one_way" in at else None)
    return sheet


def nodes(text: str, path: PathLike) -> Sheet:
    sheet = Sheet(path, "table of nodes")
    grid = Grid(text, sheet, lambda cells: sum(any(plain(c) in words for c in cells) for words in _NODES.values()) > 1)
    if grid.header is None or "id" not in (at := grid.columns(_NODES)):
        raise InputError(f"{path}: a table of nodes needs a header with id, and lon and lat, x and y, or converter")
    axes = [axis for axis in (("lon", "lat") if at.keys() & {"lon", "lat"} else ("x", "y")) if axis in at]
    if len(axes) == 1:
        raise sheet.error(grid.header[0], f"{axes[0]} needs the other coordinate beside it")
    sites = []
    for line, cells in grid.records():
        if not cells[at["id"]]:
            raise sheet.error(line, "the id is missing")
        given = [cells[at[axis]] for axis in axes]
        position = (
            (grid.number(given[0], line, -math.inf), grid.number(given[1], line, -math.inf)) if any(given) else None
        )
        sites.append(
            Site(cells[at["id"]], "", position, "converter" in at and _truth(sheet, cells[at["converter"]], line))
        )
    sheet.add_sites(sites, geographic="lon" in at)
    return sheet


def traffic(text: str, path: PathLike, network: Sheet) -> Sheet:
    """A matrix is known by its header, which names nodes of the network."""
    sheet, known = Sheet(path, "table of demands"), {*network.aliases, *(node.id for node in network.nodes)}
    spelt = {name.casefold(): name for name in known}

    def names_nodes(cells: list[str]) -> bool:
        named = [cell for cell in cells[1:] if cell]
        return len(set(named)) == len(named) > 1 and 2 * sum(cell.casefold() in spelt for cell in named) > len(named)

    grid = Grid(text, sheet, lambda cells: names_nodes(cells) or _names_ends(cells))
    if grid.header is None:
        raise InputError(
            f"{path}: the format is not recognised. A table of demands needs a header with source and target, "
            "and a traffic matrix the network's nodes along its top and down its side"
        )
    if names_nodes(grid.header[1]):
        for heading in grid.header[1][1:]:
            if heading and heading.casefold() not in spelt:
                raise sheet.error(grid.header[0], unknown("node", heading, (node.id for node in network.nodes)))
        certain = len(spelt) == len(known)  # that a heading in another case means that node
        return _matrix(
            sheet, grid, [spelt.get(cell.casefold(), cell) if certain else cell for cell in grid.header[1][1:]]
        )
    at = grid.columns(_DEMANDS)
    if "volume" in at and at.keys() & {"count", "size"}:
        raise sheet.error(grid.header[0], "give either a volume, or a count with or without a size")
    sheet.measure = "volume" if "volume" in at else "count"
    sheet.assumed += ["each row is one request"] * (not at.keys() & {"count", "volume"})
    count, volume, size = at.get("count"), at.get("volume"), at.get("size")
    for line, cells in grid.records():
        amount = 1 if count is None else grid.whole(cells[count], line, 0)
        each = None if size is None else grid.number(cells[size], line, 1e-12)
        total = amount if volume is None else grid.number(cells[volume], line)
        sheet.loads.append(Load(*_ends(sheet, cells, at, line), total, line, each))
    return sheet


def _matrix(sheet: Sheet, grid: Grid, targets: list[str]) -> Sheet:
    sheet.format, sheet.measure = "traffic matrix", "either"
    sheet.assumed.append("the matrix has sources down its side")
    seen = set()
    for line, (source, *cells) in grid.records():
        if source in seen or not source:
            raise sheet.error(line, f'the row "{source}" appears twice' if source else "the row has no node")
        seen.add(source)
        for target, cell in zip(targets, cells, strict=False):
            if cell not in ("", "-", "0") and (amount := grid.number(cell, line)):
                if source == target:
                    raise sheet.error(line, f'"{cell}" is on the diagonal, but a node sends no traffic to itself')
                sheet.loads.append(Load(source, target, amount, line))
    return sheet
