"""Rows of a table that are no records: totals, and notes below it."""

import re
from collections.abc import Collection, Iterable
from functools import lru_cache

from wavecol.instances.readers.lines import Line
from wavecol.instances.readers.parsed import ParsedFile, first_few

_SUMS = r"(grand |sub-? ?|row |column )?(totals?|sums?|summe|gesamt|totale|totaal|somme|average|mean|\u03a3|\u2211)"
_TOTAL = re.compile(rf"{_SUMS}([\s:(].*)?|.* (sub)?total:?|all", re.IGNORECASE)


@lru_cache(maxsize=1 << 17)
def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell) is not None


def note_skipped(parsed: ParsedFile, lines: Collection[int], what: str) -> None:
    if lines:
        parsed.note(f"{what} left out ({'line' if parsed.sheet is None else 'row'} {first_few(sorted(lines))})")


def sort_out_rows(
    parsed: ParsedFile, rows: Iterable[Line], ends: tuple[int, int], known: Collection[str], last: int
) -> None:
    """Leave out rows of totals, and notes below the table. Any other row without two proper ends is refused.

    ``last`` is the line of the last proper row.
    """
    totals, notes = [], []
    for line, cells in rows:
        source, target = (cells[end] for end in ends)
        says_total = any(map(is_total, cells)) and not (source in known and target in known)
        if says_total or (line > last and not source and not target):
            totals.append(line)
        elif line > last and sum(map(bool, cells)) == 1 and " " in source + target and source + target not in known:
            notes.append(line)
        else:
            raise parsed.error(
                line, f'source and target are both "{source}"' if source and target else "a node is missing"
            )
    note_skipped(parsed, totals, "totals are")
    note_skipped(parsed, notes, "notes below the table are")
