"""Who holds which wavelength on which fibre.

A cell is a (lane, wavelength), with at most one occupant, so a board is always a valid partial plan. A step is
``arc << 32 | wavelength``. A placed request's route is a chain of steps: ``first[request]``, and then the
``following`` entry of each step's cell, until -1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.plan import Plan
from wavecol.models.rwa.search.terrain import Terrain
from wavecol.models.rwa.search.vector import BLOCK, TAG, TAG_BITS
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.graph import offsets


class Board(NamedTuple):
    """``following``, ``occupant`` (-1 if free) and ``toll`` are by cell; the others are by request."""

    first: Ints
    following: Ints
    occupant: NDArray[np.int32]
    toll: NDArray[np.int32]
    pair: Ints
    weight: Ints


def empty_board(terrain: Terrain, pair: Ints, weight: Ints, wavelengths: int) -> Board:
    shape = terrain.lane.max() + 1, -(-wavelengths // BLOCK) * BLOCK
    occupant, toll = np.full(shape, -1, dtype=np.int32), np.zeros(shape, dtype=np.int32)
    return Board(np.full(len(pair), -1), np.full(shape, -1), occupant, toll, pair, weight)


@inline
def unpack(step: int) -> tuple[int, int]:
    """A step's arc and wavelength."""
    return step >> 32, step & 0xFFFFFFFF


@inline
def occupy(terrain: Terrain, board: Board, request: int, step: int, tag: int) -> None:
    """Put a step, whose cell is free, at the front of a request's route."""
    arc, w = unpack(step)
    lane = terrain.lane[arc]
    board.occupant[lane, w], board.toll[lane, w] = request, board.weight[request] << TAG_BITS | tag
    board.following[lane, w], board.first[request] = board.first[request], step


@inline
def vacate(terrain: Terrain, board: Board, request: int) -> None:
    step, board.first[request] = board.first[request], -1
    while step >= 0:
        arc, w = unpack(step)
        lane = terrain.lane[arc]
        board.occupant[lane, w], board.toll[lane, w] = -1, 0
        step = board.following[lane, w]


def refresh_tolls(board: Board) -> None:
    """Bring the tolls in line with the weights."""
    board.toll[:] = np.where(board.occupant < 0, 0, board.weight[board.occupant] << TAG_BITS | board.toll & TAG)


@hot_loop
def lay(terrain: Terrain, board: Board, plan: Plan, requests: Ints) -> None:
    """Place a valid plan on an empty board, each hop on the first fibre that has its wavelength free."""
    for lightpath in range(len(requests)):
        for hop in range(plan.start[lightpath + 1] - 1, plan.start[lightpath] - 1, -1):
            arc, w = terrain.copies[plan.arcs[hop]], plan.wavelengths[hop]
            while board.occupant[terrain.lane[arc], w] >= 0:
                arc += 1
            occupy(terrain, board, requests[lightpath], arc << 32 | w, 1 + lightpath % TAG)


def read_plan(terrain: Terrain, board: Board) -> Plan:
    placed = np.flatnonzero(board.first >= 0)
    placed = placed[np.argsort(board.first[placed] & 0xFFFFFFFF, kind="stable")]  # neighbours share cache lines
    steps, hops = np.empty(board.following.size, dtype=np.int64), np.zeros(len(placed), dtype=np.int64)
    _unchain(terrain.lane, board, placed, steps, hops)
    steps = steps[: hops.sum()]
    return Plan(board.pair[placed], offsets(hops), terrain.original[steps >> 32], steps & 0xFFFFFFFF)


@hot_loop
def _unchain(lane: Ints, board: Board, placed: Ints, steps: Ints, hops: Ints) -> None:
    count = 0
    for lightpath in range(len(placed)):
        step = board.first[placed[lightpath]]
        while step >= 0:
            steps[count] = step
            count += 1
            hops[lightpath] += 1
            arc, w = unpack(step)
            step = board.following[lane[arc], w]
