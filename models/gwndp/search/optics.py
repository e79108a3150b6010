"""The lightpaths behind the units of the lightpath layer, and the fibres that they need.

A lightpath of one hop takes whichever wavelength is left, so only the longer ones hold one here.
"""

from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.search.state import BUILT, TOLLS, Draft, Small
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.dijkstra import Trees, grow_tree
from wavecol.pricing.random import RandomState, below

ANY = -1  # the wavelength of a lightpath of one hop


class Lights(NamedTuple):
    """Lightpath i takes the arcs ``route[i, :hops[i]]``, from its last to its first. An unused one has no hops."""

    route: Small
    hops: Ints
    wavelength: Ints
    fibres: Ints


class Optics(NamedTuple):
    """The fibre layer under the lightpaths.

    Attributes:
        hop_cost: A small toll, which keeps lightpaths short.
        total, lit: By arc, all its lightpaths, and by wavelength the longer ones.
        top, under: By pair, a stack of its lightpaths. The last entry of ``top`` starts that of the unused ones.
        moved: By change of the move in progress, the lightpath that it took down or set up.
    """

    arcs: Graph
    least: Ints
    most: Ints
    cost: Floats
    hop_cost: float
    lights: Lights
    total: Ints
    lit: Ints
    top: Ints
    under: Ints
    moved: Ints
    length: Floats
    tree: Trees
    heap_costs: Floats
    heap_items: Ints


@inline
def push_light(optics: Optics, stack: int, light: int) -> None:
    optics.under[light], optics.top[stack] = optics.top[stack], light


@inline
def pop_light(optics: Optics, stack: int) -> int:
    light = optics.top[stack]
    optics.top[stack] = optics.under[light]
    return int(light)


@inline
def shine(optics: Optics, draft: Draft, light: int, step: int) -> None:
    """Switch a lightpath on (1) or off (-1), and keep just the fibres that are needed."""
    lights, wavelengths = optics.lights, optics.lit.shape[1]
    for hop in range(lights.hops[light]):
        arc = lights.route[light, hop]
        optics.total[arc] += step
        if lights.wavelength[light] != ANY:
            optics.lit[arc, lights.wavelength[light]] += step
        fibres = max(optics.least[arc], (optics.total[arc] + wavelengths - 1) // wavelengths)
        for wavelength in range(wavelengths):
            fibres = max(fibres, optics.lit[arc, wavelength])
        draft.sums[BUILT] += optics.cost[arc, fibres] - optics.cost[arc, lights.fibres[arc]]
        draft.sums[TOLLS] += step * optics.hop_cost
        lights.fibres[arc] = fibres


@inline
def _extra(optics: Optics, arc: int, wavelength: int) -> float:
    """What one more lightpath on an arc costs in fibres."""
    fibres = optics.lights.fibres[arc]
    if optics.total[arc] < fibres * optics.lit.shape[1] and (wavelength == ANY or optics.lit[arc, wavelength] < fibres):
        return 0.0
    return float(optics.cost[arc, fibres + 1] - optics.cost[arc, fibres]) if fibres < optics.most[arc] else np.inf


@inline
def trace(optics: Optics, light: int, source: int, target: int, budget: float, random: RandomState) -> bool:
    """Give an unused lightpath a route and a wavelength, if some cost no more than the budget in fibres.

    The route is the cheapest on any mix of wavelengths or, if no one wavelength serves that, on a random one.
    """
    lights, wavelengths = optics.lights, optics.lit.shape[1]
    start = below(random, wavelengths)
    for attempt in range(2):
        for arc in range(len(optics.length)):
            extra = _extra(optics, arc, start if attempt else ANY)
            optics.length[arc] = extra + optics.hop_cost if extra <= budget else np.inf
        for node in range(optics.tree.cost.shape[1]):
            optics.tree.cost[0, node], optics.tree.hops[0, node] = np.inf, 0
        grow_tree(optics.arcs, optics.length, source, optics.tree, 0, optics.heap_costs, optics.heap_items)
        if optics.tree.cost[0, target] == np.inf:
            return False
        node, hops = target, optics.tree.hops[0, target]
        for hop in range(hops):
            lights.route[light, hop] = optics.tree.arc[0, node]
            node = optics.arcs.tail[optics.tree.arc[0, node]]
        for offset in range(wavelengths):
            wavelength, cost = (start + offset) % wavelengths if hops > 1 else ANY, 0.0
            for hop in range(hops):
                cost += _extra(optics, lights.route[light, hop], wavelength)
            if cost <= budget and cost < np.inf:
                lights.hops[light], lights.wavelength[light] = hops, wavelength
                return True
    return False
