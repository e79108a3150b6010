"""The ejection move: place a waiting request on its cheapest route, and make those in its way wait instead."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.board import Board, occupy, unpack, vacate
from wavecol.models.rwa.search.corridors import Corridors, build
from wavecol.models.rwa.search.limits import fall_back, lift_surcharges, surcharge
from wavecol.models.rwa.search.routing import Labels, begin, explore, least, sweep, trace
from wavecol.models.rwa.search.terrain import Terrain
from wavecol.models.rwa.search.tuning import UNIT, Tuning
from wavecol.models.rwa.search.vector import TAG, TAG_BITS, extend
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import Dice, below, uniform

BATCH = 1_000  # moves between two looks at the clock

_HEAVIEST = 1 << 18
_ATTEMPTS = 4  # at a route within the limits
_THRIFT = 2  # how much a trade favours the shorter request, in first weights


class Bag(NamedTuple):
    """The requests ``items[:size[0]]``, in no order."""

    items: Ints
    size: Ints

    @property
    def members(self) -> Ints:
        return self.items[: self.size[0]]

    def give(self, chosen: Ints, other: "Bag") -> None:
        """Move the members at the chosen places to another bag."""
        moving, staying = self.members[chosen], np.delete(self.members, chosen)
        other.items[other.size[0] : other.size[0] + len(moving)] = moving
        self.items[: len(staying)] = staying
        other.size[0], self.size[0] = other.size[0] + len(moving), len(staying)


def bag_of(inside: NDArray[np.bool_]) -> Bag:
    return Bag(np.argsort(~inside, kind="stable"), np.array([inside.sum()]))


class State(NamedTuple):
    """Each request is on the board, waiting to be placed, or set aside as refused.

    Attributes:
        barred: By request, the wavelength that it was last evicted from, to which it may not return at once.
        base: By request, the weight that it started with.
    """

    board: Board
    labels: Labels
    corridors: Corridors
    waiting: Bag
    refused: Bag
    barred: Ints
    base: Ints
    dice: Dice
    tuning: Tuning


@inline
def _put(bag: Bag, request: int) -> None:
    bag.items[bag.size[0]] = request
    bag.size[0] += 1


@inline
def take(bag: Bag, index: int) -> int:
    request: int = bag.items[index]
    bag.size[0] -= 1
    bag.items[index] = bag.items[bag.size[0]]
    return request


@inline
def _route_cost(terrain: Terrain, state: State, steps: int) -> int:
    """The length and the tolls of ``labels.route``."""
    label = 0
    for index in range(steps):
        arc, w = unpack(state.labels.route[index])
        label = extend(label, state.board.toll[terrain.lane[arc], w], terrain.hop[arc])
    return label >> TAG_BITS


@inline
def find_route(terrain: Terrain, state: State, request: int, width: int, wide: bool) -> tuple[int, int]:
    """Put a request's cheapest route within the limits in ``labels.route``, with its steps and its cost."""
    board, labels, pair = state.board, state.labels, state.board.pair[request]
    barred, offset = state.barred[request] if width > 1 else -1, below(state.dice, width)
    if not state.corridors.end[pair]:
        build(terrain, state.corridors, pair, state.dice)
    steps = surcharges = 0
    while surcharges < _ATTEMPTS:
        begin(labels, terrain.source[pair], width, barred)
        sweep(terrain, board, labels, state.corridors, pair, width)
        if wide or surcharges or not labels.reached[terrain.target[pair]]:
            explore(terrain, board, labels, pair, width)
        steps = trace(terrain, board, labels, pair, width, offset)
        if not surcharge(terrain, labels, steps, least(labels, terrain.target[pair], width)):
            break
        steps, surcharges = 0, surcharges + 1
    if surcharges:
        lift_surcharges(terrain, labels)
    if not steps:
        begin(labels, terrain.source[pair], width, barred)
        steps = fall_back(terrain, board, labels, pair, width, offset)
    return steps, _route_cost(terrain, state, steps)


@inline
def _gain(state: State, request: int, gain: float) -> None:
    """Make a request heavier. Random rounding keeps small gains."""
    weight = state.board.weight[request] + int(UNIT * gain + uniform(state.dice))
    state.board.weight[request] = min(weight, _HEAVIEST)


@inline
def place(terrain: Terrain, state: State, request: int, steps: int) -> None:
    """Put a request on ``labels.route``. If it evicts, it grows heavier, and so dearer to evict in its turn."""
    board, waiting = state.board, state.waiting.size[0]
    for index in range(steps):
        arc, w = unpack(state.labels.route[index])
        victim = board.occupant[terrain.lane[arc], w]
        if victim >= 0:
            vacate(terrain, board, victim)
            state.barred[victim] = w
            _put(state.waiting, victim)
    if state.waiting.size[0] > waiting:
        _gain(state, request, state.tuning.evicting)
    tag = 1 + below(state.dice, TAG)
    for index in range(steps):
        occupy(terrain, board, request, state.labels.route[index], tag)


@inline
def _challenger(state: State) -> int:
    """The place among the refused of the shorter of two requests drawn from them."""
    refused = state.refused
    one, other = below(state.dice, refused.size[0]), below(state.dice, refused.size[0])
    return one if state.base[refused.items[one]] <= state.base[refused.items[other]] else other


@inline
def _move(terrain: Terrain, state: State, width: int, trading: float) -> None:
    """Take a waiting request. Place it if what it would evict and detour is not much above its own weight."""
    board, tuning, dice = state.board, state.tuning, state.dice
    request = take(state.waiting, below(dice, state.waiting.size[0]))
    wide = uniform(dice) < tuning.wide * board.weight[request] / state.base[request]
    steps, cost = find_route(terrain, state, request, width, wide)
    if state.refused.size[0] and uniform(dice) < trading:
        index = _challenger(state)
        rival = state.refused.items[index]
        steps, rival_cost = find_route(terrain, state, rival, width, False)
        if rival_cost + _THRIFT * state.base[rival] < cost + _THRIFT * state.base[request]:
            state.refused.items[index] = request
            place(terrain, state, rival, steps)
            return
        steps, cost = find_route(terrain, state, request, width, wide)
    excess = cost - terrain.fallback.cost[board.pair[request]] - board.weight[request]
    if excess <= -UNIT * tuning.temperature * math.log(1 - uniform(dice)):
        place(terrain, state, request, steps)
    else:
        _gain(state, request, tuning.waiting)
        _put(state.waiting, request)


@hot_loop
def make_moves(terrain: Terrain, state: State, width: int, moves: int, goal: int, trading: float) -> int:
    """Move on the first ``width`` wavelengths until no more than ``goal`` requests wait. Count the moves."""
    for move in range(moves):
        if state.waiting.size[0] <= goal:
            return move
        _move(terrain, state, width, trading)
    return moves


@hot_loop
def lift(terrain: Terrain, state: State, requests: Ints) -> None:
    """Take placed requests off the board, and make them wait."""
    for request in requests:
        vacate(terrain, state.board, request)
        _put(state.waiting, request)
