"""The cells that a flexible grid adds to tables: rates, widths and reaches. Each reader gives None for a blank."""

import math
from collections.abc import Callable
from functools import cache

from wavecol.instances.grid import SLOT_GHZ, slots_for
from wavecol.instances.readers.headings import width_unit_in
from wavecol.instances.readers.table import BLANKS, Table
from wavecol.instances.units import GBPS, CellError, rate_unit, width_unit, with_unit
from wavecol.instances.validation import LEAST_GBPS, MAX_COUNT, MAX_GBPS, MAX_KM

_UNLIMITED = {"inf", "infinite", "infinity", "\u221e", "unlimited", "no limit", "none", "any", "nan"}


def rates(table: Table, column: int, unit: str | None) -> Callable[[str], float | None]:
    """In Gb/s. A cell's own unit wins over its heading's."""
    number = table.numbers(column)

    def rate(cell: str) -> float | None:
        if cell in BLANKS:
            return None
        digits, own = with_unit(cell, rate_unit)
        if not (own or unit):
            table.parsed.note("rates that state no unit are taken to be in Gb/s")
        gbps = number(digits) * GBPS[own or unit or "Gb/s"]
        if not LEAST_GBPS <= gbps <= MAX_GBPS:
            raise CellError(f"expected a rate from {LEAST_GBPS:g} to {MAX_GBPS:,.0f} Gb/s, found {cell!r:.40}")
        return round(gbps, 9)

    return rate


def widths(table: Table, column: int) -> Callable[[str], int | None]:
    """In slots, from slots or GHz. A cell's own unit wins over its heading's."""
    number, heading = table.numbers(column), table.headings[column]

    @cache
    def likely_unit() -> str:
        """Transceivers are 25 GHz wide or more, and none is as wide as 25 slots."""
        bare = [number(cell) for cell in table.sample(column) if with_unit(cell, width_unit)[1] is None]
        if all(value >= 2 * SLOT_GHZ and not value % (SLOT_GHZ / 2) for value in bare):
            unit = "GHz"
        elif all(value < 2 * SLOT_GHZ and not value % 1 for value in bare):
            unit = "slots"
        else:
            raise CellError(f'the column "{heading}" may be in slots or in GHz; add its unit to the heading')
        table.parsed.note(f'the column "{heading}" is taken to be in {unit}')
        return unit

    def width(cell: str) -> int | None:
        if cell in BLANKS:
            return None
        digits, own = with_unit(cell, width_unit)
        if not (value := number(digits)):
            raise CellError("expected a width above 0")
        if (own or width_unit_in(heading) or likely_unit()) == "GHz":
            if not math.isclose(slots_for(value) * SLOT_GHZ, value):
                table.parsed.note(f"widths are rounded up to whole slots of {SLOT_GHZ:g} GHz")
            value = slots_for(value)
        if value % 1 or value > MAX_COUNT:
            raise CellError(f"expected a whole number of slots, up to {MAX_COUNT:,}, found {cell!r:.40}")
        return int(value)

    return width


def reaches(table: Table, column: int, unit: str | None) -> Callable[[str], float | None]:
    """In km."""
    length = table.lengths(column, unit)

    def reach(cell: str) -> float | None:
        km = None if cell.casefold() in _UNLIMITED else length(cell)
        if km is not None and not 0 < km <= MAX_KM:
            raise CellError(f"expected a reach above 0 and up to {MAX_KM:g} km, or a blank, found {cell!r:.40}")
        return km

    return reach
