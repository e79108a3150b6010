"""The constants of the ejection search that differ between the two grids."""

from typing import NamedTuple

from wavecol.models.optical.placement.state import Tuning


class Schedule(NamedTuple):
    """Blocks fit in far fewer places than wavelengths do, so their weights must rise and fall much faster.

    Attributes:
        first_weight: A request's least weight, as a share of the cost of its cheapest way.
        decay: The share of its gained weight that it loses in the time of one move for each request.
        episode: The moves for each request on one list of candidates.
        draws: The random changes of the costs, each of which gives every pair a candidate.
        priced: The share of a link's cost that follows its price.
        detour: The share of a way's cost above the cheapest that the search charges.
        splinter: What a block pays on an average link for each end that touches no neighbour.
        stride: The share of the gap to the bound that it first tries to close at once.
    """

    tuning: Tuning
    first_weight: float
    decay: float
    episode: int
    draws: int
    priced: float
    detour: float = 1.0
    splinter: float = 0.0
    stride: float = 0.0


WAVELENGTHS = Schedule(
    Tuning(evicting=8, waiting=4, temperature=80, opening=40, conversion=50),
    first_weight=0.15,
    decay=0.018,
    episode=100,
    draws=12,
    priced=0.75,
)
BLOCKS = Schedule(
    Tuning(evicting=110, waiting=110, temperature=80, opening=8, conversion=0),
    first_weight=0.05,
    decay=0.15,
    episode=35,
    draws=9,
    priced=0.6,
    detour=0.45,
    splinter=15,
    stride=0.25,
)
