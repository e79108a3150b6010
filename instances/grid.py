"""The flexible grid: its slots, the transceiver modes, and the widths that they give a demand."""

from collections.abc import Sequence
from dataclasses import dataclass

SLOT_GHZ = 12.5


@dataclass(frozen=True, slots=True)
class Mode:
    """One carrier of a transceiver: ``gbps`` on ``slots`` slots, over up to ``reach`` km, or any distance."""

    name: str
    gbps: float
    slots: int
    reach: float | None = None


@dataclass(frozen=True, slots=True)
class FlexGrid:
    """A spectrum of slots of 12.5 GHz. A lightpath takes a block of adjacent ones, the same on every hop.

    Attributes:
        slots: Those on each fibre, if that is known.
        guard: The slots at the top of each block that keep it apart from the next.
        modes: What a demand in Gb/s may be carried in. It takes as many carriers of one mode as it needs.

    >>> grid = FlexGrid(guard=1, modes=[Mode("16QAM", gbps=200, slots=3, reach=800)])
    >>> grid.width(400, grid.modes[0])
    7
    """

    slots: int | None = None
    guard: int = 0
    modes: Sequence[Mode] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "modes", tuple(self.modes))

    def width(self, gbps: float, mode: Mode) -> int:
        """The slots that a rate takes in a mode, with the guard."""
        return int(-(-megabits(gbps) // megabits(mode.gbps)) * mode.slots + self.guard)


def megabits(gbps: float) -> int:
    """Rates count in whole Mb/s, so that sums and quotients are exact."""
    return round(1000 * gbps)
