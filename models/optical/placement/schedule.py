"""The constants of the ejection search that differ between the two grids."""

from typing import NamedTuple

from wavecol.models.optical.placement.moves import Tuning


class Schedule(NamedTuple):
    """Blocks fit in far fewer places than wavelengths do, so their weights must rise and fall much faster.

    Attributes:
        first_weight: A request's least weight, as a share of the cost of its cheapest way.
        decay: The share of its gained weight that it loses in the time of one move for each request.
        episode: The moves for each request on one list of candidates.
        detour: The share of a way's cost above the cheapest that the search charges.
        splinter: What a block pays on an average link for each end that touches no neighbour.
        stride: The share of the spectrum that it first tries to save at once.
    """

    tuning: Tuning
    first_weight: float
    decay: float
    episode: int
    detour: float = 1.0
    splinter: float = 0.0
    stride: float = 0.0


WAVELENGTHS = Schedule(Tuning(evicting=8, waiting=4, temperature=80, opening=40, conversion=50), 0.15, 0.018, 100)
BLOCKS = Schedule(
    Tuning(evicting=80, waiting=80, temperature=80, opening=8, conversion=0), 0.05, 0.12, 60, 0.7, 20, 0.02
)
