"""The ways that the baselines choose from: each pair's few shortest routes."""

from itertools import pairwise

import numpy as np

from wavecol.instances import InputError
from wavecol.models.optical.placement.candidates import cheapest_ways, joined
from wavecol.models.optical.route_model import Way, ways_over
from wavecol.models.optical.simple_routes import Segments
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.options import ShortestRoutesSettings
from wavecol.models.rsa.statement import Rsa
from wavecol.pricing.k_shortest import k_shortest_paths

_MOST_WAYS = 1_000_000


def shortest_ways(rsa: Rsa, run: LightpathRun) -> tuple[list[Way], bool]:
    """The ways, and whether there are no others. A protected pair also has two routes that it is sure to get."""
    network, most = rsa.network, run.settings(ShortestRoutesSettings).routes
    length, ways = rsa.lengths[network.span], None
    run.enter("listing routes")
    if most * rsa.pairs <= 10 * _MOST_WAYS:
        first, paths = k_shortest_paths(network.graph, length, rsa.source, rsa.target, most + 1, network.resources)
        listed = [range(low, min(high, low + most)) for low, high in pairwise(first.tolist())]
        routes: list[dict[Segments, None]] = [{(tuple(paths.path(i).tolist()),): None for i in each} for each in listed]
        sure = joined(list(cheapest_ways(rsa, length)))
        for i in np.flatnonzero(sure.backup.hops).tolist():
            routes[sure.pair[i]] |= {(tuple(part.path(i).tolist()),): None for part in sure[1:]}
        ways = ways_over(rsa, [list(each) for each in routes], _MOST_WAYS)
    if ways is None:
        raise InputError(f"routes: {most:,} for each request make too many ways to list; give fewer")
    beyond = np.flatnonzero(np.diff(first) > most)  # pairs with a further route, which may be out of reach
    return ways, not rsa.router.slots(beyond, paths.take(first[beyond] + most)).any()
