"""A table with a row for each lightpath in service, as `wavecol lightpaths` writes it or a planner retypes it."""

import re
from collections.abc import Iterator
from itertools import islice

from wavecol.instances.elements import Backup, Lightpath
from wavecol.instances.errors import unknown
from wavecol.instances.in_service import links_between
from wavecol.instances.instance import Instance
from wavecol.instances.readers.columns import note_unread
from wavecol.instances.readers.headings import LIKELY, fit, plain, words_of
from wavecol.instances.readers.lightpath_blocks import BLOCK_PARTS, BlockReader
from wavecol.instances.readers.names import NodeNames
from wavecol.instances.readers.protection_cells import is_blank, protection_in
from wavecol.instances.readers.skipped_rows import is_total, note_skipped
from wavecol.instances.readers.table import BLANKS, Table
from wavecol.instances.reading import ENDS
from wavecol.instances.units import CellError

_PARTS = {
    "nodes": ("nodes", "route", "path", "sites"),
    "wavelengths": ("wavelengths", "wavelength", "channels", "channel", "lambdas", "lambda", "wave", "\u03bb"),
    "links": ("links",),
    "slots": ("slots",),
}
_OF_BACKUP = {"backup", "protection", "protect", "secondary", "spare"}
_FILLERS = {"working", "primary", "main", "no", "nr", "number", "index", "id", "ids", "of", "the", "s"}
_WITHOUT_USE = "lightpath", "hops", "existing", "demand", "carriers", "backupcarriers"  # in wavecol's own table
_MARK = r"(?:-*>|=>|<->|[\u2192\u2194\u2013\u2014,;/|-])"
_SEPARATOR = re.compile(rf"\s*{_MARK}\s*|\s+")


def role_of(heading: str, flexible: bool = False) -> str | None:
    """
    >>> role_of("Backup route"), role_of("Channel no."), role_of("From")
    ('backup nodes', 'wavelengths', 'source')
    """
    if fit(heading, "protection"):
        return "protection"
    words = [word for word in words_of(heading) if word not in _FILLERS]
    rest = [word for word in words if word not in _OF_BACKUP]
    for part, spellings in (*_PARTS.items(), *(BLOCK_PARTS.items() if flexible else ())):
        if "".join(rest) in spellings or (part == "nodes" and words == ["backup"]):
            return "backup " * (rest != words) + part
    if flexible and fit(heading, "mode_rate"):
        return "gbps"
    return next((end for end in ENDS if fit(heading, end) >= LIKELY), None)


def names_lightpaths(cells: list[str], flexible: bool) -> bool:
    roles = {role_of(cell, flexible) for cell in cells[:200]}
    return "nodes" in roles and not roles.isdisjoint(("wavelengths", "n", "centre"))


def read_lightpaths(table: Table, instance: Instance, names: NodeNames) -> Iterator[tuple[int, Lightpath]]:
    """Each with its line."""
    flexible = instance.spectrum is not None
    at, routes, skipped = _columns(table, flexible), _RouteReader(instance, names), []
    blocks = None if instance.spectrum is None else BlockReader(table, at, instance.spectrum)
    for line, cells in table.records():
        row = {role: cells[column] for role, column in at.items()}
        if names_lightpaths(cells, flexible) or _is_remark([cell for cell in cells if cell], row["nodes"], names):
            skipped.append(line)
            continue
        with table.parsed.at(line):
            path = _lightpath(row, routes, blocks)
        yield line, path
    note_skipped(table.parsed, skipped, "totals, notes and repeated headers are")


def _is_remark(filled: list[str], route: str, names: NodeNames) -> bool:
    """A total or a note. Neither has a route, though its words may stand in that column."""
    if route and (route != filled[0] or ">" in route or any(names[word] for word in re.split(rf"{_MARK}|\s", route))):
        return False
    return is_total(filled[0]) or (len(filled) == 1 and " " in filled[0])


def _columns(table: Table, flexible: bool) -> dict[str, int]:
    at: dict[str, int] = {}
    unread = []
    for column, heading in enumerate(table.headings):
        if (role := role_of(heading, flexible)) is None:
            if "backup" in plain(heading) and "backup nodes" not in map(role_of, table.headings):
                advice = 'a backup has the columns "backup nodes" and "backup wavelengths"'
                raise table.parsed.error(table.line, f'unknown column "{heading}"; {advice}')
            if plain(heading) not in ("", *_WITHOUT_USE):
                unread.append(column)
        elif at.setdefault(role, column) != column:
            raise table.clash(role, at[role], column, "rename one")
    note_unread(table, unread)
    return at


def _lightpath(row: dict[str, str], routes: "_RouteReader", blocks: BlockReader | None) -> Lightpath:
    source, target = (routes.node(row[end]) if row.get(end) else None for end in ENDS)
    nodes = routes.nodes(row["nodes"], source, target)
    source, target = source or nodes[0], target or nodes[-1]
    backup = None
    if not all(is_blank(row.get(f"backup {part}", "")) for part in ("nodes", "wavelengths", "n", "centre")):
        spare = routes.nodes(row.get("backup nodes", ""), source, target, "backup's route")
        backup = _route(spare, row, "backup ", blocks)[0]
    kind = protection_in(row.get("protection", ""))
    if kind == "none" and backup is not None:
        raise CellError("its protection is none, but it has a backup")
    route, guard = _route(nodes, row, "", blocks)
    return Lightpath(
        source,
        target,
        nodes,
        route.wavelengths,
        route.links,
        protection="shared" if kind == "shared" else "dedicated" if kind == "dedicated" else None,
        backup=backup,
        slots=route.slots,
        mode=route.mode,
        gbps=blocks.gbps(row) if blocks else None,
        guard=guard,
    )


def _route(
    nodes: tuple[str, ...], row: dict[str, str], prefix: str, blocks: BlockReader | None
) -> tuple[Backup, int | None]:
    """A working route or a backup, and the guard in its block. One wavelength stands for all the hops."""
    whose = "backup's " * bool(prefix)
    first, slots, guard, mode = _numbers(row.get(f"{prefix}wavelengths", ""), f"{whose}wavelengths"), None, None, None
    if blocks is not None:
        first, slots, guard, mode = blocks.block(row, prefix, first)
    elif row.get("slots", "").isdecimal():
        raise CellError("it has slots, but the network has a fixed grid; give --modes, or remove that column")
    if not first:
        raise CellError(f"its {whose}{'first slot or frequency' if blocks else 'wavelength'} is missing")
    links = _numbers(row.get(f"{prefix}links", ""), f"{whose}links") or None
    return Backup(nodes, first * (len(nodes) - 1 if len(first) == 1 else 1), links, slots, mode), guard


def _numbers(cell: str, what: str) -> tuple[int, ...]:
    parts = [] if cell in BLANKS else re.findall(r"[^\s,;>|/]+", cell)
    if not all(re.fullmatch(r"\d{1,9}(\.0)?", part) for part in parts):
        raise CellError(f'expected its {what} as whole numbers from 0, such as "3 3 4", found "{cell:.40}"')
    return tuple(int(part.removesuffix(".0")) for part in parts)


class _RouteReader:
    """A name may hold any separator, so a route is split wherever that gives nodes which links join."""

    def __init__(self, instance: Instance, names: NodeNames) -> None:
        self._names, self._ids = names, instance.node_index
        self._joined = links_between(instance.links, instance.symmetric)
        self._longest = 2 * max(map(len, self._ids), default=0) + 8  # with room for stray spaces

    def node(self, cell: str) -> str:
        if (node := self._known(cell)) is None:
            raise CellError(unknown("node", cell, self._ids))
        return node

    def _known(self, text: str) -> str | None:
        """A CSV file has an apostrophe before a name that looks like a formula."""
        return self._names[text] or (self._names[text[1:]] if text.startswith("'") else None)

    def nodes(self, cell: str, source: str | None, target: str | None, what: str = "route") -> tuple[str, ...]:
        if cell in BLANKS:
            raise CellError(f"its {what} is missing")
        found = list(islice(self._splits(cell, source, target), 2))
        if len(found) == 1:
            return found[0]
        pieces = next((p for mark in (r"\s>\s", r"-*>|\u2192", _MARK) if len(p := re.split(mark, cell)) > 1), None)
        parts = [piece.strip() for piece in pieces or cell.split()]
        if found and tuple(map(self._known, parts)) not in found:
            raise CellError(f'the {what} "{cell:.60}" can be read in two ways; put " > " between its nodes')
        return tuple(map(self.node, parts))  # if it is no route, placing it says why

    def _splits(self, cell: str, source: str | None, target: str | None) -> Iterator[tuple[str, ...]]:
        gaps = sorted({found.span() for at in range(1, len(cell)) if (found := _SEPARATOR.match(cell, at))})
        gaps += [(end, end + 1) for end, letter in enumerate(cell) if letter == " "]  # before a name such as "-1"
        # For each place where a name may start, by the node before it: two routes up to there at most.
        routes: dict[int, dict[str | None, dict[tuple[str, ...], None]]] = {0: {None: {(): None}}}
        for end, following in [*sorted(gaps), (len(cell), -1)]:
            for start in [start for start in routes if 0 < end - start <= self._longest and start >= 0]:
                node = self._known(cell[start:end].strip())
                for last, before in list(routes[start].items()):
                    if node is not None and (source in (None, node) if last is None else (last, node) in self._joined):
                        longer = routes.setdefault(following, {}).setdefault(node, {})
                        longer.update(((*route, node), None) for route in islice(before, 2))
        for last, whole in routes.get(-1, {}).items():
            yield from (route for route in whole if target in (None, last) and len(route) > 1)
