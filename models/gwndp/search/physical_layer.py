"""The lightpaths behind the units of the lightpath layer, and the fibres that they need.

A lightpath of one hop takes whichever wavelength is left, so only the longer ones hold one here.
"""

from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.search.state import Lightpaths, Solution
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.dijkstra import Trees, grow_tree
from wavecol.pricing.random import RandomState, below

ANY = -1  # the wavelength of a lightpath of one hop


class PhysicalLayer(NamedTuple):
    """The fibre layer under the lightpaths.

    Attributes:
        lightpaths: Those of the current solution.
        hop_cost: A small cost, which keeps lightpaths short.
        total, usage: By arc, all its lightpaths, and by wavelength the longer ones.
        top, under: By pair, a stack of its lightpaths. The last entry of ``top`` starts that of the unused ones.
        moved: By change of the move in progress, the lightpath that it took down or set up.
    """

    arcs: Graph
    least: Ints
    most: Ints
    cost: Floats
    hop_cost: float
    lightpaths: Lightpaths
    total: Ints
    usage: Ints
    top: Ints
    under: Ints
    moved: Ints
    length: Floats
    tree: Trees
    heap_costs: Floats
    heap_items: Ints


@inline
def push_lightpath(physical: PhysicalLayer, stack: int, lightpath: int) -> None:
    physical.under[lightpath], physical.top[stack] = physical.top[stack], lightpath


@inline
def pop_lightpath(physical: PhysicalLayer, stack: int) -> int:
    lightpath = physical.top[stack]
    physical.top[stack] = physical.under[lightpath]
    return int(lightpath)


@inline
def switch_lightpath(physical: PhysicalLayer, solution: Solution, lightpath: int, step: int) -> None:
    """Switch a lightpath on (1) or off (-1), and keep just the fibres that are needed."""
    lightpaths, wavelengths = physical.lightpaths, physical.usage.shape[1]
    for hop in range(lightpaths.hops[lightpath]):
        arc = lightpaths.route[lightpath, hop]
        physical.total[arc] += step
        if lightpaths.wavelength[lightpath] != ANY:
            physical.usage[arc, lightpaths.wavelength[lightpath]] += step
        fibres = max(physical.least[arc], (physical.total[arc] + wavelengths - 1) // wavelengths)
        for wavelength in range(wavelengths):
            fibres = max(fibres, physical.usage[arc, wavelength])
        solution.build_cost[0] += physical.cost[arc, fibres] - physical.cost[arc, lightpaths.fibres[arc]]
        solution.routing_cost[0] += step * physical.hop_cost
        lightpaths.fibres[arc] = fibres


@inline
def _extra_fibre_cost(physical: PhysicalLayer, arc: int, wavelength: int) -> float:
    """What one more lightpath on an arc costs in fibres."""
    fibres = physical.lightpaths.fibres[arc]
    wavelength_free = wavelength == ANY or physical.usage[arc, wavelength] < fibres
    if wavelength_free and physical.total[arc] < fibres * physical.usage.shape[1]:
        return 0.0
    return float(physical.cost[arc, fibres + 1] - physical.cost[arc, fibres]) if fibres < physical.most[arc] else np.inf


@inline
def route_lightpath(
    physical: PhysicalLayer, lightpath: int, source: int, target: int, budget: float, random: RandomState
) -> bool:
    """Give an unused lightpath a route and a wavelength, if some cost no more than the budget in fibres.

    The route is the cheapest on any mix of wavelengths or, if no one wavelength serves that, on a random one.
    """
    lightpaths, wavelengths = physical.lightpaths, physical.usage.shape[1]
    start = below(random, wavelengths)
    for attempt in range(2):
        for arc in range(len(physical.length)):
            extra = _extra_fibre_cost(physical, arc, start if attempt else ANY)
            physical.length[arc] = extra + physical.hop_cost if extra <= budget else np.inf
        for node in range(physical.tree.cost.shape[1]):
            physical.tree.cost[0, node], physical.tree.hops[0, node] = np.inf, 0
        grow_tree(physical.arcs, physical.length, source, physical.tree, 0, physical.heap_costs, physical.heap_items)
        if physical.tree.cost[0, target] == np.inf:
            return False
        node, hops = target, physical.tree.hops[0, target]
        for hop in range(hops):
            lightpaths.route[lightpath, hop] = physical.tree.arc[0, node]
            node = physical.arcs.tail[physical.tree.arc[0, node]]
        for offset in range(wavelengths):
            wavelength, cost = (start + offset) % wavelengths if hops > 1 else ANY, 0.0
            for hop in range(hops):
                cost += _extra_fibre_cost(physical, lightpaths.route[lightpath, hop], wavelength)
            if cost <= budget and cost < np.inf:
                lightpaths.hops[lightpath], lightpaths.wavelength[lightpath] = hops, wavelength
                return True
    return False
