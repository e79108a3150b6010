"""Who holds which wavelength on which fibre.

A cell is a (fibre, wavelength), with at most one occupant, so an occupancy is always a valid partial plan. A step is
``arc << 32 | wavelength``. A placed request's route is a chain of steps: ``first[request]``, and then the
``following`` entry of each step's cell, until -1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.optical.plan import Plan
from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.simd import BLOCK, TAG, TAG_BITS
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.graph import offsets


class Occupancy(NamedTuple):
    """``following``, ``occupant`` (-1 if free) and ``eviction_cost`` are by cell; the others are by request."""

    first: Ints
    following: Ints
    occupant: NDArray[np.int32]
    eviction_cost: NDArray[np.int32]
    pair: Ints
    weight: Ints


def empty_occupancy(fibre_graph: FibreGraph, pair: Ints, weight: Ints, wavelengths: int) -> Occupancy:
    shape = fibre_graph.fibre.max() + 1, -(-wavelengths // BLOCK) * BLOCK
    occupant, eviction_cost = np.full(shape, -1, dtype=np.int32), np.zeros(shape, dtype=np.int32)
    return Occupancy(np.full(len(pair), -1), np.full(shape, -1), occupant, eviction_cost, pair, weight)


@inline
def unpack(step: int) -> tuple[int, int]:
    """A step's arc and wavelength."""
    return step >> 32, step & 0xFFFFFFFF


@inline
def occupy(fibre_graph: FibreGraph, occupancy: Occupancy, request: int, step: int, tag: int) -> None:
    """Put a step, whose cell is free, at the front of a request's route."""
    arc, w = unpack(step)
    fibre = fibre_graph.fibre[arc]
    occupancy.occupant[fibre, w], occupancy.eviction_cost[fibre, w] = (
        request,
        occupancy.weight[request] << TAG_BITS | tag,
    )
    occupancy.following[fibre, w], occupancy.first[request] = occupancy.first[request], step


@inline
def vacate(fibre_graph: FibreGraph, occupancy: Occupancy, request: int) -> None:
    step, occupancy.first[request] = occupancy.first[request], -1
    while step >= 0:
        arc, w = unpack(step)
        fibre = fibre_graph.fibre[arc]
        occupancy.occupant[fibre, w], occupancy.eviction_cost[fibre, w] = -1, 0
        step = occupancy.following[fibre, w]


def refresh_eviction_costs(occupancy: Occupancy) -> None:
    """Bring the eviction costs in line with the weights."""
    occupancy.eviction_cost[:] = np.where(
        occupancy.occupant < 0, 0, occupancy.weight[occupancy.occupant] << TAG_BITS | occupancy.eviction_cost & TAG
    )


@hot_loop
def place_plan(fibre_graph: FibreGraph, occupancy: Occupancy, plan: Plan, requests: Ints) -> None:
    """Place a valid plan on an empty occupancy, each hop on the first fibre that has its wavelength free."""
    for lightpath in range(len(requests)):
        for hop in range(plan.start[lightpath + 1] - 1, plan.start[lightpath] - 1, -1):
            arc, w = fibre_graph.copies[plan.arcs[hop]], plan.wavelengths[hop]
            while occupancy.occupant[fibre_graph.fibre[arc], w] >= 0:
                arc += 1
            occupy(fibre_graph, occupancy, requests[lightpath], arc << 32 | w, 1 + lightpath % TAG)


def read_plan(fibre_graph: FibreGraph, occupancy: Occupancy) -> Plan:
    placed = np.flatnonzero(occupancy.first >= 0)
    placed = placed[np.argsort(occupancy.first[placed] & 0xFFFFFFFF, kind="stable")]  # neighbours share cache lines
    steps, hops = np.empty(occupancy.following.size, dtype=np.int64), np.zeros(len(placed), dtype=np.int64)
    _unchain(fibre_graph.fibre, occupancy, placed, steps, hops)
    steps = steps[: hops.sum()]
    return Plan(occupancy.pair[placed], offsets(hops), fibre_graph.original[steps >> 32], steps & 0xFFFFFFFF)


@hot_loop
def _unchain(fibre: Ints, occupancy: Occupancy, placed: Ints, steps: Ints, hops: Ints) -> None:
    count = 0
    for lightpath in range(len(placed)):
        step = occupancy.first[placed[lightpath]]
        while step >= 0:
            steps[count] = step
            count += 1
            hops[lightpath] += 1
            arc, w = unpack(step)
            step = occupancy.following[fibre[arc], w]
