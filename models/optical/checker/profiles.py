"""What a request takes of the spectrum, by the length of its route, and what it is worth."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from wavecol.instances import Demand, FlexGrid

MEGABITS = 1000  # in a Gb/s, and in the value of a slot


class Block(NamedTuple):
    """So many slots, with the guard, on a route of at most ``reach`` metres."""

    width: int
    reach: float


class Profile:
    """The blocks that a request may take, by the name of their mode, or under None if it needs no mode.

    Attributes:
        value: What it adds to an objective that is maximised: Mb/s on a flexible grid, and otherwise 1.
        useful: The blocks that reach further than any narrower one, from the narrowest.
    """

    def __init__(self, blocks: Mapping[str | None, Block], value: int = 1) -> None:
        self.blocks, self.value = blocks, value
        self.useful: list[Block] = []
        for block in sorted(blocks.values(), key=lambda block: (block.width, -block.reach)):
            if not self.useful or block.reach > self.useful[-1].reach:
                self.useful.append(block)
        self.reach = self.useful[-1].reach

    def width(self, metres: int) -> int:
        """The least, on a route that is within reach."""
        for width, reach in self.useful:
            if metres <= reach:
                return width
        raise ValueError(f"no block reaches {metres} m")


def in_metres(reach: float | None) -> float:
    return math.inf if reach is None else round(reach * 1000)


def one_channel(reach: float) -> Profile:
    """That of every request on a fixed grid."""
    return Profile({None: Block(1, reach)})


def profile_on(grid: FlexGrid, demand: Demand, reach: float) -> Profile:
    """width = ceil(rate / the mode's rate) * the mode's slots + guard, unless the demand states its slots."""
    reach, guard = min(reach, in_metres(demand.reach)), int(grid.guard)
    value = round(MEGABITS * (demand.gbps or demand.slots or 0))
    if demand.slots is not None:
        return Profile({None: Block(int(demand.slots) + guard, reach)}, value)
    blocks: dict[str | None, Block] = {}
    for mode in grid.modes:
        carriers, rest = divmod(value, round(MEGABITS * mode.gbps))
        blocks[mode.name] = Block((carriers + bool(rest)) * int(mode.slots) + guard, min(reach, in_metres(mode.reach)))
    return Profile(blocks, value)
