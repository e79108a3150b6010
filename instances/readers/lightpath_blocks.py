"""The block of a lightpath in a table: by its slots, by the n and m of ITU-T G.694.1, or by its frequencies."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from wavecol.instances.grid import FlexGrid, steps_to
from wavecol.instances.readers.grid_cells import rates, widths
from wavecol.instances.readers.headings import unit_in
from wavecol.instances.readers.names import folded
from wavecol.instances.readers.table import BLANKS, Table
from wavecol.instances.units import CellError, parse_frequency, split_unit

# The headings of each part, without their spaces. "slots" counts the guard, and "m" and "ghz" do not.
BLOCK_PARTS = {
    "wavelengths": ("firstslot", "startslot", "slot", "lowestslot", "startingslot"),
    "slots": ("widthslots", "slotcount", "frequencyslots"),
    "mode": ("mode", "modulation", "format", "modulationformat", "transceivermode"),
    "n": ("n",),
    "m": ("m",),
    "ghz": ("ghz", *(f"{word}ghz" for word in ("width", "slotwidth", "bandwidth", "spacing"))),
    "centre": tuple(
        f"{word}{noun}{unit}"
        for word in ("centre", "center", "central", "")
        for noun in ("frequency", "freq", "")
        for unit in ("thz", "ghz", "")
        if word or noun or unit == "thz"
    ),
}


class Block(NamedTuple):
    """``first`` has one slot, or one for each hop. ``guard`` is None if it is the grid's."""

    first: tuple[int, ...]
    slots: int
    guard: int | None
    mode: str | None


class BlockReader:
    """``at`` has the column of each role. The roles of a backup start with ``whose``."""

    def __init__(self, table: Table, at: Mapping[str, int], grid: FlexGrid) -> None:
        self._table, self._at, self._grid = table, at, grid
        self._modes = {folded(mode.name): mode for mode in grid.modes} | {mode.name: mode for mode in grid.modes}

    def gbps(self, row: Mapping[str, str]) -> float | None:
        if (column := self._at.get("gbps")) is None:
            return None
        return rates(self._table, column, unit_in(self._table.headings[column], "mode_rate"))(row["gbps"])

    def block(self, row: Mapping[str, str], whose: str, first: tuple[int, ...]) -> Block:
        """Any description that is whole will do, but two must agree."""
        grid, name = self._grid, row.get(f"{whose}mode", "")
        mode = self._modes.get(name) or self._modes.get(folded(name.removeprefix("'")))
        slots, signal = self._whole(row, f"{whose}slots", 1), self._signal(row, whose)
        if slots is None and signal is not None:
            slots = signal + grid.guard
        elif slots is None and mode is not None:
            slots = grid.width(self.gbps(row) or mode.gbps, mode)
        if slots is None:
            raise CellError(f"its {whose}width is missing: give its slots, its m or its GHz, or a mode of the grid")
        if (signal := signal or max(1, slots - grid.guard)) > slots:
            raise CellError(f"its {whose}m of {signal} is more than its {slots} slots")
        if (n := self._n(row, whose)) is not None:
            first = self._first(n, signal, first, whose)
        guard = None if signal == max(1, slots - grid.guard) else slots - signal
        return Block(first, slots, guard, mode.name if mode else None if name in BLANKS else name)

    def _whole(self, row: Mapping[str, str], role: str, least: int) -> int | None:
        cell = row.get(role, "")
        return None if cell in BLANKS else self._table.counts(self._at[role], least)(cell.removeprefix("'"))

    def _signal(self, row: Mapping[str, str], whose: str) -> int | None:
        m, role = self._whole(row, f"{whose}m", 1), f"{whose}ghz"
        from_ghz = widths(self._table, self._at[role])(row[role]) if role in row else None
        if m and from_ghz and m != from_ghz:
            raise CellError(f"its {whose}m is {m}, but its width in GHz makes that {from_ghz}")
        return m or from_ghz

    def _n(self, row: Mapping[str, str], whose: str) -> int | None:
        n, cell = self._whole(row, f"{whose}n", -(10**6)), row.get(f"{whose}centre", "")
        if cell in BLANKS:
            return n
        centre = parse_frequency(cell) if split_unit(cell)[1] else self._table.numbers(self._at[f"{whose}centre"])(cell)
        steps = steps_to(centre / 1000 if centre > 1000 else centre)  # no fibre carries 1,000 THz, so it is in GHz
        if not math.isclose(steps, round(steps), abs_tol=0.1):  # a spreadsheet may show three decimals
            raise CellError(f"its {whose}centre frequency {cell} is not on the grid of 6.25 GHz")
        if n not in (None, round(steps)):
            raise CellError(f"its {whose}n is {n}, but its centre frequency makes that {round(steps)}")
        return round(steps)

    def _first(self, n: int, m: int, stated: tuple[int, ...], whose: str) -> tuple[int, ...]:
        """The first slot of the frequencies n and m."""
        grid = self._grid
        first = (n - grid.frequency_slot(0, m).n) / 2
        if stated and set(stated) != {first}:
            raise CellError(
                f"its {whose}first slot {stated[0]} is at its frequency only with --lowest-frequency "
                f"{grid.frequency(first - stated[0])}; give that, or remove either from the table"
            )
        if first < 0 or first % 1:
            raise CellError(
                f"its {whose}block starts at {grid.frequency(first)} THz, where no slot does; "
                f"they count from {grid.frequency(0)} THz, unless you give --lowest-frequency"
            )
        return stated or (int(first),)
