"""A table with a row for each demand."""

from collections.abc import Callable
from functools import lru_cache

from wavecol.instances.readers.columns import Columns, find_columns, may_be_amount, note_unread
from wavecol.instances.readers.demands import ONE_REQUEST_A_ROW
from wavecol.instances.readers.grid_cells import reaches, widths
from wavecol.instances.readers.headings import SURE, fit, plain
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.names import NodeNames
from wavecol.instances.readers.protection_cells import protection_in
from wavecol.instances.readers.skipped_rows import is_total, note_skipped, sort_out_rows
from wavecol.instances.readers.table import BLANKS, Table
from wavecol.instances.reading import DEMAND_ROLES, FLEXIBLE_DEMAND_ROLES
from wavecol.instances.units import GBPS, CellError, rate_unit, with_unit
from wavecol.instances.validation import MAX_REQUESTS


def read_demands(table: Table, names: NodeNames) -> None:
    parsed = table.parsed
    if not parsed.flexible and parsed.options.line_rate is None and _has_slots(table):
        parsed.flexible = True
        parsed.note("the demands have slots, so the grid is flexible (or say --heading slots=)")
    at, units, unread = columns = _flexible_columns(table) if parsed.flexible else _columns(table)
    parsed.measure, parsed.sized = "volume" if "volume" in at else "count", "size" in at
    has_rates = "volume" in at or (parsed.flexible and "size" in at)
    unit_column = next((i for i in unread if plain(table.headings[i]) in ("unit", "units") and has_rates), None)
    parsed.unit = units.get("volume") or units.get("size") or (None if unit_column is None else "Gb/s")
    note_unread(table, [index for index in unread if index != unit_column])
    _read_rows(table, columns, unit_column, names)


def _read_rows(table: Table, columns: Columns, unit_column: int | None, names: NodeNames) -> None:
    """There may be millions, so the usual row calls no function of ours."""
    parsed, at = table.parsed, columns.at
    first, second, size, protection = at["source"], at["target"], at.get("size"), at.get("protection")
    column = at.get("volume", at.get("count"))
    amount_in = table.volumes(column) if "volume" in at else table.counts(column or 0, 0)
    size_in, times_in = table.volumes(size), table.counts(at.get("count", 0), 0)
    times = at.get("count") if "volume" in at else None
    request_in = _flexible_request(table, columns, unit_column) if parsed.flexible else None
    header, known, add = (table.headings[first], table.headings[second]), dict(names), parsed.traffic.append
    aside: list[Line] = []
    plain_amounts: dict[str, float] = {str(number): number for number in range(1001)}  # most cells need no parsing
    headers, line, last, requests, counted = [], 0, 0, 0.0, "volume" not in at
    try:
        for line, cells in table.records():
            source, target = known.get(cells[first]), known.get(cells[second])
            if source is None or target is None or source is target:
                source, target = ends = cells[first], cells[second]
                if ends == header:
                    headers.append(line)
                    continue
                strangers = [name for name in (*ends, cells[0]) if names[name] is None]
                if not source or not target or source == target or any(map(is_total, strangers)):
                    aside.append((line, cells))
                    continue
            if (amount := plain_amounts.get(cell := "1" if column is None else cells[column])) is None:
                amount = amount_in(cell)
            if request_in is not None:
                amount, each = request_in(line, cells, amount)
            elif (each := None if size is None else size_in(cells[size])) == 0:
                raise CellError("expected a size above 0")
            elif unit_column is not None:
                amount *= _unit_factor(cell, cells[unit_column], parsed.unit)
            if times is not None:
                amount *= times_in(cells[times])
            add((source, target, amount, line, each))
            if protection is not None and (kind := _protection(cells[protection])):
                parsed.protection[line] = kind
            last = line
            if (requests := requests + (amount if counted else 1)) > MAX_REQUESTS:
                raise parsed.past_limit(line, "requests", MAX_REQUESTS)
    except CellError as error:
        raise parsed.error(line, str(error)) from None
    note_skipped(parsed, headers, "repeated headers are")
    sort_out_rows(parsed, aside, (first, second), names, last)


def _flexible_request(
    table: Table, columns: Columns, unit_column: int | None
) -> Callable[[int, list[str], float], tuple[float, float | None]]:
    """A reader that takes a row and its count, notes its slots and reach, and gives its count and each one's rate."""
    parsed, (at, units, _) = table.parsed, columns
    rate_in, width_in = table.volumes(at.get("size")), widths(table, at.get("slots", 0))
    reach_in = reaches(table, at.get("reach", 0), units.get("reach"))

    def request(line: int, cells: list[str], count: float) -> tuple[float, float | None]:
        rate, width, reach = (cells[at[role]] if role in at else "" for role in ("size", "slots", "reach"))
        if (block := (width_in(width), reach_in(reach))) != (None, None):
            parsed.blocks[line] = block
        if rate in BLANKS:
            return count, None
        factor = 1 if unit_column is None else _unit_factor(rate, cells[unit_column], parsed.unit)
        each = rate_in(rate) * factor
        return count if each or block[0] else 0, each or None

    return request


@lru_cache(maxsize=256)
def _protection(cell: str) -> str | None:
    try:
        return protection_in(cell)
    except CellError as error:
        raise CellError(f"{error}; or pass the column over with --heading protection=") from None


def _unit_factor(rate: str, cell: str, file_unit: str | None) -> float:
    """From the unit in a row's cell to the file's. A rate that states its own, such as 100G, is converted already."""
    if with_unit(rate, rate_unit)[1]:
        return 1
    if (unit := rate_unit(cell)) is None:
        raise CellError(f"expected a unit such as Gbps or Mbps, found {cell!r:.40}")
    return GBPS[unit] / GBPS[file_unit or "Gb/s"]


def _columns(table: Table) -> Columns:
    """A row is one request only if nothing in it could be its amount."""
    parsed, headings = table.parsed, table.headings
    at, _, unread = columns = find_columns(table, DEMAND_ROLES)
    named = [role for role in ("count", "volume") if parsed.named("headings", role, headings) is not None]
    chosen = [role for role in named if role in at]
    if len(chosen) == 2 and "size" not in at:
        parsed.note("a row's volume is multiplied by its count")
    elif "volume" in at and at.keys() & {"count", "size"}:
        if chosen not in (["count"], ["volume"]):
            other = "count" if "count" in at else "size"
            choices = " or ".join(f'--heading "{role}={headings[at[role]]}"' for role in ("volume", other))
            advice = (
                f"choose with {choices}, or say both to multiply them"
                if other == "count"
                else "pass the sizes over with --heading size="
            )
            raise parsed.error(table.line, f"give either a volume, or a count with or without a size; {advice}")
        unread += [at.pop(role) for role in (["volume"] if chosen == ["count"] else ["count", "size"]) if role in at]
        table.numeric = [index for index in table.numeric if index not in unread]
    if not at.keys() & {"count", "volume"}:
        _one_request_a_row(table, unread)
    return columns


def _has_slots(table: Table) -> bool:
    if (named := table.parsed.named("headings", "slots", table.headings)) is not None:
        return named >= 0
    return any(
        fit(heading, "slots") >= SURE and table.holds_widths(index) for index, heading in enumerate(table.headings)
    )


def _flexible_columns(table: Table) -> Columns:
    """A row is ``count`` requests, and its volume is the size of each."""
    at, units, unread = columns = find_columns(table, FLEXIBLE_DEMAND_ROLES)
    if at.keys() >= {"volume", "size"}:
        raise table.clash("rate", at["volume"], at["size"], "pass one over with --heading volume= or --heading size=")
    if "volume" in at:
        at["size"], units["size"] = at.pop("volume"), units.pop("volume")
    if "count" not in at:
        _one_request_a_row(table, [] if at.keys() & {"size", "slots"} else unread)
    elif "size" in at:
        table.parsed.note(f'"{table.headings[at["size"]]}" is the rate of each of a row\'s requests')
    return columns


def _one_request_a_row(table: Table, unread: list[int]) -> None:
    parsed = table.parsed
    named = any(parsed.named("headings", role, table.headings) is not None for role in ("count", "volume"))
    if not named and (heading := next((table.headings[i] for i in unread if may_be_amount(table, i)), None)):
        raise parsed.error(
            table.line,
            f'the column "{heading}" may be the amount: say --heading "count={heading}" if it counts '
            f'lightpaths, --heading "volume={heading}" for volumes, or --heading count= for one request a row',
        )
    parsed.note(ONE_REQUEST_A_ROW)
