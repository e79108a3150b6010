"""Which row of a table is its header, and which column has each role."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from wavecol.instances.readers.headings import (
    EXACT,
    LIKELY,
    OF_LENGTHS,
    OF_RATES,
    SURE,
    fit,
    plain,
    suggestion,
    unit_in,
    unit_in_prose,
    words_of,
)
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.protection_cells import protection_in, ranges_in, risks_in
from wavecol.instances.readers.table import Table
from wavecol.instances.reading import ENDS
from wavecol.instances.units import CellError

_WIDTHS = "slots", "mode_width"
_WITH_UNITS = *OF_LENGTHS, *OF_RATES
_NUMERIC = *_WIDTHS, *_WITH_UNITS, "fibres", "count", "size", "lon", "lat", "x", "y"
_LABELS = {"id", "ref", "index", "row", "priority", "year", "date", "code", "class", "type", "name", "unnamed"}


class Columns(NamedTuple):
    """By role, a column's index and the unit in its heading; and the columns that have no role."""

    at: dict[str, int]
    units: dict[str, str | None]
    unread: list[int]


def has_role(cells: Sequence[str], role: str, parsed: ParsedFile) -> bool:
    named = parsed.named("headings", role, cells)
    return named >= 0 if named is not None else any(fit(cell, role) >= LIKELY for cell in cells[:200] if cell)


def names_ends(cells: list[str], parsed: ParsedFile) -> bool:
    """Whether a row is a header with both ends. One may be misspelt, so that it is reported as such."""
    missing = [end for end in ENDS if not has_role(cells, end, parsed)]
    if len(missing) == 2 and all(any(fit(cell, end) for cell in cells[:50]) for end in ENDS):
        return any(has_role(cells, role, parsed) for role in ("km", "count", "volume"))
    if len(missing) == 1 and sum(map(bool, cells)) > 1:
        return any(len(words_of(cell)) == 1 and suggestion(cell, missing) for cell in cells[:50])
    return not missing


def find_columns(table: Table, roles: Sequence[str], needed: Sequence[str] = ENDS) -> Columns:
    """The user's word comes first. Two equal candidates are refused, and so is a misspelling of a missing role."""
    parsed, headings = table.parsed, table.headings
    named = {role: index for role in roles if (index := parsed.named("headings", role, headings)) is not None}
    at = {role: index for role, index in named.items() if index >= 0}
    for role in roles:
        if role not in named and (index := _best(table, role, at.values())) is not None:
            at[role] = index
    unread = [index for index, heading in enumerate(headings) if plain(heading) and index not in at.values()]
    missing = [role for role in roles if role not in at and role not in named]
    if at.keys() & {"count", "volume"}:
        missing = [role for role in missing if role not in ("count", "volume")]
    for index in unread:
        if (close := suggestion(headings[index], missing)) and _could_hold(table, index, close[0]):
            role, heading = close[0], headings[index]
            advice = f'Say --heading "{role}={heading}" to read it, or --heading {role}= to pass it over'
            raise parsed.error(table.line, f'unknown column "{heading}"; did you mean "{close[1]}"? {advice}')
    for role in needed:
        if role not in at:
            what = role.removeprefix("mode_")
            raise parsed.error(table.line, f"no column gives the {what}; name it with --heading {role}=HEADING")
    table.numeric = [index for role, index in at.items() if role in _NUMERIC]
    units = {role: unit_in(headings[index], role) for role, index in at.items()}
    units |= {role: unit_in_prose(table.title, role) for role in _WITH_UNITS if role in at and not units[role]}
    return Columns(at, units, unread)


def note_unread(table: Table, unread: Sequence[int]) -> None:
    if unread:
        listed = ", ".join(f'"{table.headings[index]}"' for index in sorted(unread))
        table.parsed.note(f"the column(s) {listed} are not read")


def may_be_amount(table: Table, index: int) -> bool:
    """Whether a column holds numbers that are not just labels."""
    words = set(words_of(table.headings[index]))
    return table.holds_numbers(index) and not words & _LABELS and not _numbers_the_rows(table, index)


def _numbers_the_rows(table: Table, index: int) -> bool:
    """A first column that runs 1, 2, 3 is no amount, even under the heading "Demand"."""
    cells = [cell for cell in table.sample(index) if cell.isdecimal()]
    runs = ([str(number) for number in range(start, start + len(cells))] for start in (0, 1))
    return not any(table.headings[:index]) and len(cells) > 1 and cells in runs


def _best(table: Table, role: str, taken: Collection[int]) -> int | None:
    fits = {index: fit(heading, role) for index, heading in enumerate(table.headings) if index not in taken and heading}
    found = [index for index, score in fits.items() if score]
    found = [i for i in found if not (plain(table.headings[i]) == "demand" and _numbers_the_rows(table, i))]
    if role in _NUMERIC:  # a column "Demand" may hold names, such as D1
        numeric = list(filter(table.holds_widths if role in _WIDTHS else table.holds_numbers, found))
        labels = ("demand", "traffic", "value")
        # A column that is clearly headed but has no numbers is kept, so that its cells are reported as wrong.
        least = LIKELY if role.endswith("reach") else SURE if role in ("km", "lon", "lat") else EXACT
        found = numeric or [i for i in found if fits[i] >= least and plain(table.headings[i]) not in labels]
    best = [index for index in found if fits[index] == max(fits[other] for other in found)]
    if role == "volume":  # rates, counts and years are too alike for one to win by its wording
        best = [index for index in found if fits[index] >= SURE or unit_in(table.headings[index], role)] or found
    if len(best) > 1 and role not in ("id", "mode"):
        raise table.clash(role, best[0], best[1], f'choose with --heading "{role}={table.headings[best[0]]}"')
    return best[0] if best else None


def _could_hold(table: Table, index: int, role: str) -> bool:
    """Whether a column looks enough like those of a role for its heading to be a misspelling."""
    words = len(words_of(table.headings[index]))
    if role in _NUMERIC:
        return may_be_amount(table, index) and words <= (2 if role in OF_LENGTHS else 1)
    if reader := {"protection": protection_in, "unusable": ranges_in, "risks": risks_in}.get(role):
        try:
            return words == 1 and any(list(map(reader, table.sample(index))))
        except CellError:
            return False
    return role in (*ENDS, "id", "mode") or table.holds_truths(index)
