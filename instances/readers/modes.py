"""Transceiver modes from a table with a row for each, and their reaches from a table of their own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from wavecol.instances.errors import unknown
from wavecol.instances.grid import Mode
from wavecol.instances.readers.columns import find_columns, has_role, note_unread
from wavecol.instances.readers.grid_cells import rates, reaches, widths
from wavecol.instances.readers.headings import plain
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.names import folded
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.skipped_rows import is_total, note_skipped
from wavecol.instances.readers.table import BLANKS, Rows, Table, find_table
from wavecol.instances.reading import MODE_ROLES
from wavecol.instances.units import CellError

_OF_A_MODE, _OF_A_REACH = ("mode_rate", "mode_width"), ("mode", "mode_reach")


def find_mode_table(content: str | Rows, parsed: ParsedFile) -> Table | None:
    return find_table(content, parsed, partial(_has_roles, _OF_A_MODE, parsed))


def find_reach_table(content: str | Rows, parsed: ParsedFile) -> Table | None:
    return find_table(content, parsed, partial(_has_roles, _OF_A_REACH, parsed))


def _has_roles(roles: Sequence[str], parsed: ParsedFile, cells: list[str]) -> bool:
    return all(has_role(cells, role, parsed) for role in roles)


def read_modes(table: Table) -> list[Mode]:
    """A mode that has no name, or shares it, is told apart by its rate and its width."""
    parsed = table.parsed
    at, units, unread = find_columns(table, MODE_ROLES, needed=_OF_A_MODE)
    note_unread(table, unread)
    rate_in, width_in = rates(table, at["mode_rate"], units["mode_rate"]), widths(table, at["mode_width"])
    reach_in = reaches(table, at.get("mode_reach", 0), units.get("mode_reach"))
    modes: dict[int, Mode] = {}
    for line, cells in _records(table):
        row = {role: cells[column] for role, column in at.items()}
        with parsed.at(line):
            if (gbps := rate_in(row["mode_rate"])) is None or (slots := width_in(row["mode_width"])) is None:
                raise CellError("a mode needs a rate and a width")
            name = "" if row.get("mode", "") in BLANKS else " ".join(row["mode"].split())
            modes[line] = Mode(name, gbps, slots, reach_in(row.get("mode_reach", "")))
    if not modes:
        raise parsed.error(table.line, "no modes follow this header")
    return _named_apart(modes, parsed)


def _named_apart(modes: dict[int, Mode], parsed: ParsedFile) -> list[Mode]:
    """The modes are given by their lines."""
    uses, lines, named = Counter(mode.name for mode in modes.values()), dict[str, int](), []
    for line, mode in modes.items():
        name = mode.name
        if not name or uses[name] > 1:
            name = f"{name} {mode.gbps:g}G-{mode.ghz:g}GHz".strip()
        if (first := lines.setdefault(name, line)) != line:
            raise parsed.error(line, f'the mode "{name}" is in row {first} too; remove one, or name them apart')
        named.append(replace(mode, name=name))
    if renamed := [mode.name for mode in named if mode.name not in uses]:
        parsed.note(f'{len(renamed)} mode(s) with no name of their own get one, such as "{renamed[0]}"')
    return named


def with_reaches(table: Table, modes: Sequence[Mode]) -> list[Mode]:
    """The modes that the table lists, with its reaches. One from GNPy may go without its transceiver's name."""
    parsed = table.parsed
    at, units, unread = find_columns(table, _OF_A_REACH, needed=_OF_A_REACH)
    note_unread(table, unread)
    reach_in, chosen = reaches(table, at["mode_reach"], units["mode_reach"]), dict[str, Mode]()
    for line, cells in _records(table, modes):
        with parsed.at(line):
            mode = _mode_called(cells[at["mode"]], modes)
            if mode.name in chosen:
                raise CellError(f'the mode "{mode.name}" is listed twice')
            chosen[mode.name] = replace(mode, reach=reach_in(cells[at["mode_reach"]]))
    if not chosen:
        raise parsed.error(table.line, "no modes follow this header")
    if left := len(modes) - len(chosen):
        parsed.note(f"{left} mode(s) that the table of reaches does not list are left out")
    return list(chosen.values())


def _matches(name: str, modes: Sequence[Mode]) -> list[Mode]:
    return (
        [mode for mode in modes if mode.name == name]
        or [mode for mode in modes if folded(mode.name) == folded(name)]
        or [mode for mode in modes if folded(mode.name).endswith(f"/{folded(name)}")]
    )


def _mode_called(name: str, modes: Sequence[Mode]) -> Mode:
    if not (found := _matches(name, modes)):
        raise CellError(unknown("mode", name, (mode.name for mode in modes)))
    if len(found) > 1:
        raise CellError(f'"{name}" may be "{found[0].name}" or "{found[1].name}"; write its whole name')
    return found[0]


def _records(table: Table, known: Sequence[Mode] = ()) -> Iterator[Line]:
    """The rows that are no totals, repeated headers, or notes below the table."""
    rows, header, skipped = list(table.records()), [*map(plain, table.headings)], []
    last = max((line for line, cells in rows if sum(map(bool, cells)) > 1), default=table.line)
    for line, cells in rows:
        first = next(filter(None, cells))
        is_note = line > last > table.line and len(first.split()) > 2 and not _matches(first, known)
        if is_note or is_total(first) or [*map(plain, cells)] == header:
            skipped.append(line)
        else:
            yield line, cells
    note_skipped(table.parsed, skipped, "totals, notes and repeated headers are")
