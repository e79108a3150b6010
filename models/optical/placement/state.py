"""What the kernel of the search works on, and its constants."""

from typing import NamedTuple

from wavecol.models.optical.placement.cells import Cells, Requests, Weights
from wavecol.pricing.compiler import Ints
from wavecol.pricing.random import RandomState

HEAVIEST = 1 << 17


class Tuning(NamedTuple):
    """In the unit of the ways' costs.

    Attributes:
        evicting, waiting: What a request's weight gains when it evicts, and when a move leaves it waiting.
        temperature: The mean of the random excess that a move may cost over the request's own weight.
        opening: What a shared backup pays for a cell that no other has opened.
        conversion: What a change of wavelength costs.
        value: If above 0, requests may be refused: one weighs this times its worth, less its way's cost.
        height: What a block pays for each slot below its top.
    """

    evicting: float
    waiting: float
    temperature: float
    opening: float
    conversion: float
    value: float = 0.0
    height: float = 0.0


class State(NamedTuple):
    """The requests ``waiting[:size[0]]`` look for a place, and the first ``width`` wavelengths may be used.

    Attributes:
        lost: In its one entry, what the requests without a place are worth.
        barred: By request, the wavelength that it was last evicted from, to which it may not return at once.
        victims, clash: Those in the way of the request in hand, each with the wavelength on which it is.
        table: By hop and wavelength, the least cost of the route in hand up to that hop.
        rows: Two more rows like those: the cost of one hop on one fibre, and the least over its fibres.
        blocks, sums: Whether the grid is flexible; and then two sets of the sums of `blocks`.
    """

    cells: Cells
    requests: Requests
    waiting: Ints
    size: Ints
    lost: Ints
    barred: Ints
    victims: Ints
    clash: Ints
    table: Weights
    rows: Weights
    blocks: bool
    sums: Weights
    random: RandomState
    width: int
    max_conversions: int
    tuning: Tuning
