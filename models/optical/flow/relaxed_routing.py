"""What a relaxation hands to the search."""

from typing import NamedTuple

from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints


class RelaxedRouting(NamedTuple):
    """Link prices, and the requests to carry (by their ``pair``), each with a route but no wavelength yet."""

    prices: Floats
    pair: Ints
    paths: Paths
