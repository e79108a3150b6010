"""The flexible grid: its slots, the transceiver modes, and the widths that they give a demand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

SLOT_GHZ = 12.5
ANCHOR_THZ, STEP_THZ = 193.1, 0.00625  # ITU-T G.694.1 counts frequencies from the first, in steps of the second
LOWEST_THZ = 191.35


@dataclass(frozen=True, slots=True)
class Mode:
    """One carrier of a transceiver: ``gbps`` on ``slots`` slots, over up to ``reach`` km, or any distance."""

    name: str
    gbps: float
    slots: int
    reach: float | None = None

    @property
    def ghz(self) -> float:
        return self.slots * SLOT_GHZ


# A long-haul transponder. docs/flexible-grid.md has the source of these figures.
DEFAULT_MODES = (
    Mode("800G-100GHz", 800, 8, 150),
    Mode("700G-100GHz", 700, 8, 400),
    Mode("600G-100GHz", 600, 8, 700),
    Mode("500G-100GHz", 500, 8, 1300),
    Mode("400G-100GHz", 400, 8, 2500),
    Mode("300G-100GHz", 300, 8, 4700),
    Mode("300G-50GHz", 300, 4, 100),
    Mode("200G-50GHz", 200, 4, 900),
    Mode("100G-50GHz", 100, 4, 3000),
)


class FrequencySlot(NamedTuple):
    """A range of frequencies as ITU-T G.694.1 names it: centred on 193.1 THz + n * 6.25 GHz, and m * 12.5 GHz wide."""

    n: int
    m: int

    @property
    def centre_thz(self) -> float:
        return round(ANCHOR_THZ + self.n * STEP_THZ, 5)


@dataclass(frozen=True, slots=True)
class FlexGrid:
    """A spectrum of slots of 12.5 GHz. A lightpath takes a block of adjacent ones, the same on every hop.

    Attributes:
        slots: Those on each fibre, if that is known.
        guard: The slots at the top of each block that keep it apart from the next.
        modes: What a demand in Gb/s may be carried in. It takes as many carriers of one mode as it needs.
        lowest_frequency: The lower edge of slot 0, in THz. It is 191.35 if not given, and no plan depends on it.

    >>> grid = FlexGrid(guard=1, modes=[Mode("16QAM", gbps=200, slots=3, reach=800)])
    >>> grid.width(400, grid.modes[0])
    7
    >>> slot = grid.frequency_slot(first=0, slots=6)
    >>> slot, slot.centre_thz
    (FrequencySlot(n=-274, m=6), 191.3875)
    """

    slots: int | None = None
    guard: int = 0
    modes: Sequence[Mode] = ()
    lowest_frequency: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))

    def width(self, gbps: float, mode: Mode) -> int:
        """The slots that a rate takes in a mode, with the guard."""
        return int(-(-megabits(gbps) // megabits(mode.gbps)) * mode.slots + self.guard)

    def frequency(self, slot: float) -> float:
        """The lower edge of a slot, in THz."""
        return round((self.lowest_frequency or LOWEST_THZ) + 2 * slot * STEP_THZ, 5)

    def frequency_slot(self, first: int, slots: int) -> FrequencySlot:
        """The frequencies of some adjacent slots."""
        return FrequencySlot(round(steps_to(self.frequency(first))) + slots, slots)


def steps_to(thz: float) -> float:
    """How many steps a frequency is above the anchor: a whole number if it is on the grid."""
    return round((thz - ANCHOR_THZ) / STEP_THZ, 6)


def slots_for(ghz: float) -> int:
    return math.ceil(ghz / SLOT_GHZ * (1 - 1e-12))


def megabits(gbps: float) -> int:
    """Rates count in whole Mb/s, so that sums and quotients are exact."""
    return round(1000 * gbps)
