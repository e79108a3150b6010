"""The arrays that change during a simulation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import InputError
from wavecol.models.simulation.bits import masks_of
from wavecol.models.simulation.options import ALL_ASSIGNMENTS, ROUTINGS
from wavecol.models.simulation.routes import MOST_CELLS
from wavecol.models.simulation.tables import Tables
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints, inline
from wavecol.pricing.random import RandomState


class Labels(NamedTuple):
    """Adaptive routing's search. A label is a node with the wavelengths that reach it at one cost."""

    node: Ints
    arc: Ints
    parent: Ints
    mask: Ints
    settled: Ints  # by node, a mask
    heap_costs: Floats
    heap_items: Ints


class State(NamedTuple):
    """A connection is a row of ``hops``, ``width``, ``arcs`` and ``wavelengths``, which has each hop's first slot.

    Attributes:
        active, rows: The number of connections in progress, and from there on in ``rows``, the rows that are vacant.
        departures, leaving: A heap of the times at which they end, with their rows. No policy reads it.
        spare: By span and slot, the fibres that have it idle. ``free`` is the mask of those above 0.
        idle: By span, its idle channels.
        usage: By slot, the channels that are not idle.
        price, priced_at: By span, priced routing's price, and the idle channels for which that holds.
        mask, score: For the choice of a block.
        chosen: By hop, the first slot of priced routing's best block.
        spans, converts: By hop of the current route, its span, and whether a conversion may come before it.
        tried: By route, whether the current arrival has tried it.
        route_stamp, span_stamp: The last choice of a wavelength that looked at each. ``stamp`` numbers the choices.
    """

    active: Ints
    rows: Ints
    departures: Floats
    leaving: Ints
    hops: Ints
    width: Ints
    arcs: NDArray[np.int32]
    wavelengths: NDArray[np.int32]
    spare: Ints
    free: Ints
    idle: Ints
    usage: Ints
    price: Floats
    priced_at: Ints
    mask: Ints
    score: Floats
    chosen: Ints
    spans: Ints
    converts: NDArray[np.bool_]
    tried: NDArray[np.bool_]
    stamp: Ints
    route_stamp: Ints
    span_stamp: Ints
    labels: Labels
    random: RandomState


class Decisions(NamedTuple):
    """By arrival, the hops of its lightpath; 0 if it is blocked. For a trace, ``channels`` has room for those hops.

    They lie end to end there, each as its arc and its first slot.
    """

    hops: Ints
    channels: NDArray[np.int32]


def make_state(tables: Tables, load: float, random: RandomState) -> State:
    nodes, (spans, slots), words = tables.graph.nodes, tables.usable.shape, tables.allowed.shape[2]
    adaptive = ROUTINGS[tables.routing] == "adaptive"
    # The connections in progress are at most Poisson: the chance of passing this many is below 1e-80.
    rows = 1 + int(min(tables.usable.sum(), load + 20 * load**0.5 + 200))
    if adaptive:  # after a conversion, a route may pass a node again
        longest = nodes * (1 + int(tables.converter.sum()))
    else:
        longest = nodes - 1 if ALL_ASSIGNMENTS[tables.assignment] == "own" else int(np.diff(tables.start).max())
    labels = (len(tables.span) * slots + nodes + 2) * adaptive
    if max(rows * longest, spans * slots, labels * words) > MOST_CELLS:
        raise InputError(
            f"the simulation would need a table of over {MOST_CELLS:,} cells; lower the load or the wavelengths"
        )

    node, arc, parent = ints(3, labels)
    return State(
        active=ints(1),
        rows=np.arange(rows),
        departures=np.zeros(rows),
        leaving=ints(rows),
        hops=ints(rows),
        width=ints(rows),
        arcs=np.zeros((rows, longest), dtype=np.int32),
        wavelengths=np.zeros((rows, longest), dtype=np.int32),
        spare=tables.usable.copy(),
        free=masks_of(tables.usable > 0),
        idle=tables.usable.sum(axis=1),
        usage=tables.fibres.sum() - tables.usable.sum(axis=0),
        price=np.zeros(spans),
        priced_at=ints(spans, fill=-1),
        mask=ints(words),
        score=np.zeros(slots),
        chosen=ints(longest),
        spans=ints(longest),
        converts=np.zeros(longest + 1, dtype=np.bool_),
        tried=np.zeros(len(tables.start), dtype=np.bool_),
        stamp=ints(1),
        route_stamp=ints(len(tables.start)),
        span_stamp=ints(spans),
        labels=Labels(node, arc, parent, ints(labels, words), ints(nodes, words), np.zeros(labels), ints(labels)),
        random=random,
    )


@inline
def write_route(tables: Tables, state: State, route: int, row: int, width: int) -> None:
    """Make a listed route the current one, and write it into a connection's row."""
    state.hops[row], state.width[row] = tables.start[route + 1] - tables.start[route], width
    for hop in range(state.hops[row]):
        place = tables.start[route] + hop
        state.arcs[row, hop] = tables.arcs[place]
        state.spans[hop], state.converts[hop] = tables.spans[place], tables.converts[place]


@inline
def meets_threshold(tables: Tables, state: State, route: int) -> bool:
    first = tables.start[route]
    return bool(tables.start[route + 1] > first + 1 or state.idle[tables.spans[first]] >= tables.threshold)


@inline
def segment_end(converts: NDArray[np.bool_], low: int) -> int:
    """The next hop after ``low`` before which a route may convert, or else its number of hops."""
    high = low + 1
    while high < len(converts) and not converts[high]:
        high += 1
    return high
