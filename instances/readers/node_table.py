"""A table with a row for each node. It adds to what the network's own file says, and erases nothing."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from wavecol.instances.elements import Node
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.readers.columns import Columns, find_columns, has_role, note_unread
from wavecol.instances.readers.headings import fit, words_of
from wavecol.instances.readers.names import NodeNames, note_respelt, unify_spellings
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.skipped_rows import is_total, note_skipped
from wavecol.instances.readers.table import BLANKS, Rows, Table, find_table, truth
from wavecol.instances.reading import NODE_ROLES
from wavecol.instances.units import KM
from wavecol.instances.validation import MAX_NODES

_DEGREES = re.compile(r"(.*\d)\s*\u00b0?\s*([NSEW]?)")


class _Row(NamedTuple):
    """None is a blank cell, which changes nothing."""

    line: int
    name: str
    other_names: list[str]
    position: tuple[float, float] | None
    converter: bool | None


def find_node_table(content: str | Rows, parsed: ParsedFile) -> Table | None:
    def is_header(cells: list[str]) -> bool:
        return sum(has_role(cells, role, parsed) for role in NODE_ROLES) > 1

    return find_table(content, parsed, is_header)


def apply_nodes(table: Table, network: ParsedFile) -> None:
    """A table that lists every node also gives their order, and may add nodes that have no links yet."""
    parsed, columns = table.parsed, find_columns(table, NODE_ROLES, needed=["id"])
    rows = _rows(table, columns, NodeNames(network))
    unify_spellings(network, [row.name for row in rows])
    place = _placing(table, columns, [row.position for row in rows if row.position], network)
    names, old = NodeNames(network), {node.id: node for node in network.nodes}
    if network.order is None and (exact := {row.name for row in rows}).issuperset(old):
        names.update({name: name for name in exact})
    new: dict[str, Node] = {}
    for row in rows:
        if (name := names[row.name] or row.name) in new:
            raise parsed.error(row.line, f'the node "{name}" is listed twice')
        changes = place(row.position) if row.position else {}
        changes |= {} if row.converter is None else {"converter": row.converter}
        new[name] = replace(old.get(name, Node(name)), **changes)
        for other in row.other_names:
            network.aliases.setdefault(other, name)
    note_respelt(parsed, names.respelt)
    unlisted, added = [name for name in old if name not in new], [name for name in new if name not in old]
    unplaced = [name for name in unlisted if old[name].x is None and old[name].lon is None]
    if unplaced and any(row.position for row in rows):
        raise InputError(f"{network.path}: {unknown('node', unplaced[0], new)} ({parsed.path} lists the nodes)")
    if unlisted and added:
        raise parsed.error(rows[list(new).index(added[0])].line, unknown("node", added[0], old))
    if added and network.links:
        parsed.note(f'{len(added)} listed node(s) have no links, such as "{added[0]}"')
    network.nodes = list((old | new if unlisted else new).values())
    if not unlisted:
        network.order = [*network.order, *added] if network.order else list(new)


def _rows(table: Table, columns: Columns, names: NodeNames) -> list[_Row]:
    parsed, at = table.parsed, columns.at
    axes = [axis for axis in (("lon", "lat") if at.keys() & {"lon", "lat"} else ("x", "y")) if axis in at]
    if len(axes) == 1:
        raise parsed.error(table.line, f"{axes[0]} needs the other coordinate beside it")
    # Beside an id there may be a name. The links use one of them, and the traffic may use the other.
    naming = [at["id"], *(index for index in columns.unread if fit(table.headings[index], "id"))]
    if parsed.named("headings", "id", table.headings) is None:
        naming.sort(key=lambda index: -len({names[cell] for cell in table.sample(index)} - {None}))
    naming[1:] = [index for index in naming[1:] if len(set(table.sample(index))) == len(table.sample(index))]
    note_unread(table, [index for index in columns.unread if index not in naming])
    numbers = [table.numbers(at[axis], -math.inf) for axis in axes]
    rows, totals = [], []
    for line, cells in table.records():
        name, *others = (cells[index] for index in naming)
        is_note = bool(name) and sum(map(bool, cells)) == 1 and (len(name.split()) > 3 or not name[0].isalnum())
        if (is_total(name) or is_note) and names[name] is None:
            totals.append(line)
            continue
        if not name:
            raise parsed.error(line, "the id is missing")
        given, mark = [cells[at[axis]] for axis in axes], cells[at["converter"]] if "converter" in at else ""
        with parsed.at(line):
            point = () if BLANKS.issuperset(given) else tuple(map(_coordinate, given, numbers))
            position = (point[0], point[1]) if point else None
            rows.append(_Row(line, name, list(filter(None, others)), position, truth(mark) if mark else None))
        if len(rows) > MAX_NODES:
            raise parsed.past_limit(line, "nodes", MAX_NODES)
    if not rows:
        raise parsed.error(table.line, "no nodes follow this header")
    note_skipped(parsed, totals, "totals and notes are")
    return rows


def _coordinate(cell: str, number: Callable[[str], float]) -> float:
    """Also with a degree sign or a point of the compass, as in 3.7 W."""
    if not cell[-1:].isdecimal() and (found := _DEGREES.fullmatch(cell)):
        return -abs(number(found[1])) if found[2] in ("S", "W") else number(found[1])
    return number(cell)


def _placing(
    table: Table, columns: Columns, positions: list[tuple[float, float]], network: ParsedFile
) -> Callable[[tuple[float, float]], dict[str, Any]]:
    """The fields of a node at a position. Under x and y, whole numbers are likelier to be km, and others degrees."""
    unit = columns.units.get("x")
    on_plane = "x" in columns.at and "lon" not in columns.at
    if not on_plane or {"deg", "degrees"} & {*words_of(table.headings[columns.at["x"]])}:
        degrees = True
    elif unit is not None:
        degrees = False
    else:
        likely = any(x % 1 or y % 1 for x, y in positions) and all(node.x is None for node in network.nodes)
        degrees = table.parsed.are_degrees(positions, likely)
    if degrees:
        return lambda point: {"lon": point[0], "lat": point[1], "x": None, "y": None}
    scale = KM[unit or "km"]
    return lambda point: {"x": point[0] * scale, "y": point[1] * scale, "lon": None, "lat": None}
