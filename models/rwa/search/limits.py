"""Keeping routes within the limits on hops, length and conversions.

Labels have no room for resources. So a route that breaks a limit is sought again with that resource made dearer,
and in the end the request takes the pair's fallback route, which is known to be within the limits.
"""

from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.occupancy import Occupancy, unpack
from wavecol.models.rwa.search.routing import CONVERSION, Labels, cheapest_wavelength, cross
from wavecol.models.rwa.search.simd import TAG, TAG_BITS
from wavecol.pricing.compiler import inline

_DEAREST = 1 << 17 + TAG_BITS


@inline
def surcharge(fibre_graph: FibreGraph, labels: Labels, steps: int, cost: int) -> bool:
    """Make each resource that the route overuses dearer, in proportion to its cost. Was there any?"""
    usage, limit = fibre_graph.resources
    broken = False
    for r in range(len(limit)):
        used = 0
        for index in range(steps):
            used += usage[unpack(labels.route[index])[0], r]
        if used > limit[r]:
            broken = True
            for arc in range(len(labels.hop)):
                extra = int(min(2.0 * cost * usage[arc, r] / used, _DEAREST)) & ~TAG
                labels.hop[arc] = min(labels.hop[arc] + extra, _DEAREST)
    if fibre_graph.max_conversions < steps - 1:
        conversions = 0
        for index in range(1, steps):
            conversions += unpack(labels.route[index])[1] != unpack(labels.route[index - 1])[1]
        if conversions > fibre_graph.max_conversions:
            broken = True
            labels.conversion[0] = min(labels.conversion[0] + (cost & ~TAG), _DEAREST)
    return broken


@inline
def clear_surcharges(fibre_graph: FibreGraph, labels: Labels) -> None:
    labels.conversion[0] = CONVERSION
    for arc in range(len(labels.hop)):
        labels.hop[arc] = fibre_graph.hop[arc]


@inline
def fall_back(fibre_graph: FibreGraph, occupancy: Occupancy, labels: Labels, pair: int, width: int, offset: int) -> int:
    """Put the fallback route, on its cheapest wavelength, in ``labels.route``, and count its steps."""
    paths = fibre_graph.fallback
    low, high = paths.start[pair], paths.start[pair + 1]
    for hop in range(low, high):
        for arc in range(fibre_graph.copies[paths.arcs[hop]], fibre_graph.copies[paths.arcs[hop] + 1]):
            cross(fibre_graph, occupancy, labels, arc, width, 0)
    w = cheapest_wavelength(labels, fibre_graph.target[pair], width, offset)
    for hop in range(low, high):
        best = fibre_graph.copies[paths.arcs[hop]]
        for arc in range(best + 1, fibre_graph.copies[paths.arcs[hop] + 1]):
            if occupancy.eviction_cost[fibre_graph.fibre[arc], w] < occupancy.eviction_cost[fibre_graph.fibre[best], w]:
                best = arc
        labels.route[high - 1 - hop] = best << 32 | w
    return int(high - low)
