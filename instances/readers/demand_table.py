"""A table with a row for each demand."""

from functools import lru_cache

from wavecol.instances.readers.columns import DEMAND_ROLES, Columns, find_columns, may_be_amount, note_unread
from wavecol.instances.readers.headings import plain
from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.names import NodeNames, is_total, note_skipped, sort_out_rows
from wavecol.instances.readers.protection_cells import protection_in
from wavecol.instances.readers.table import Table
from wavecol.instances.units import GBPS, CellError, rate_unit
from wavecol.instances.validation import MAX_REQUESTS


def read_demands(table: Table, names: NodeNames) -> None:
    parsed = table.parsed
    at, units, unread = _columns(table)
    parsed.measure, parsed.sized = "volume" if "volume" in at else "count", "size" in at
    parsed.unit = units.get("volume") or units.get("size")
    own_unit = next((i for i in unread if plain(table.headings[i]) in ("unit", "units") and "volume" in at), None)
    note_unread(table, [index for index in unread if index != own_unit])
    if own_unit is not None:
        parsed.unit = parsed.unit or "Gb/s"
    first, second, size, protection = at["source"], at["target"], at.get("size"), at.get("protection")
    column = at.get("volume", at.get("count"))
    amount_in = table.volumes(column) if "volume" in at else table.counts(column or 0, 0)
    size_in, times_in = table.volumes(size), table.counts(at.get("count", 0), 0)
    times = at.get("count") if "volume" in at else None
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
            if own_unit is not None:
                amount *= _gbps(cells[own_unit]) / GBPS[parsed.unit or "Gb/s"]
            if times is not None:
                amount *= times_in(cells[times])
            if (each := None if size is None else size_in(cells[size])) == 0:
                raise CellError("expected a size above 0")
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


@lru_cache(maxsize=256)
def _protection(cell: str) -> str | None:
    try:
        return protection_in(cell)
    except CellError as error:
        raise CellError(f"{error}; or pass the column over with --heading protection=") from None


def _gbps(cell: str) -> float:
    if (unit := rate_unit(cell)) is None:
        raise CellError(f"expected a unit such as Gbps or Mbps, found {cell!r:.40}")
    return GBPS[unit]


def _columns(table: Table) -> Columns:
    """A row is one request only if nothing in it could be its amount."""
    parsed, headings = table.parsed, table.headings
    at, _, unread = columns = find_columns(table, DEMAND_ROLES)
    named = [role for role in ("count", "volume") if parsed.named("headings", role, headings) is not None]
    chosen = [role for role in named if role in at]
    if len(chosen) == 2 and "size" not in at:
        parsed.assumed.append("a row's volume is multiplied by its count")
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
        for index in () if named else unread:
            if may_be_amount(table, index):
                heading = headings[index]
                raise parsed.error(
                    table.line,
                    f'the column "{heading}" may be the amount: say --heading "count={heading}" if it counts '
                    f'lightpaths, --heading "volume={heading}" for volumes, or --heading count= for one request a row',
                )
        parsed.assumed.append("each row is one request")
    return columns
