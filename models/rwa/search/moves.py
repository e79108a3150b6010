"""The ejection move: place a waiting request on its cheapest route, and make those in its way wait instead."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.search.candidate_arcs import CandidateArcs, build
from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.limits import clear_surcharges, fall_back, surcharge
from wavecol.models.rwa.search.occupancy import Occupancy, occupy, unpack, vacate
from wavecol.models.rwa.search.routing import Labels, begin, explore, least, sweep, trace
from wavecol.models.rwa.search.simd import TAG, TAG_BITS, extend
from wavecol.models.rwa.search.tuning import UNIT, Tuning
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import RandomState, below, uniform

BATCH = 1_000  # moves between two looks at the clock

HEAVIEST = 1 << 18
_ATTEMPTS = 4  # at a route within the limits
_SHORT_BIAS = 2  # how much a trade favours the shorter request, in first weights


class RequestPool(NamedTuple):
    """The requests ``items[:size[0]]``, in no order."""

    items: Ints
    size: Ints

    @property
    def members(self) -> Ints:
        return self.items[: self.size[0]]

    def transfer(self, chosen: Ints, other: "RequestPool") -> None:
        """Move the members at the chosen places to another pool."""
        moving, staying = self.members[chosen], np.delete(self.members, chosen)
        other.items[other.size[0] : other.size[0] + len(moving)] = moving
        self.items[: len(staying)] = staying
        other.size[0], self.size[0] = other.size[0] + len(moving), len(staying)


def pool_of(inside: NDArray[np.bool_]) -> RequestPool:
    return RequestPool(np.argsort(~inside, kind="stable"), np.array([inside.sum()]))


class State(NamedTuple):
    """Each request is placed, waiting to be placed, or set aside as refused.

    Attributes:
        barred: By request, the wavelength that it was last evicted from, to which it may not return at once.
        base: By request, the weight that it started with.
    """

    occupancy: Occupancy
    labels: Labels
    candidates: CandidateArcs
    waiting: RequestPool
    refused: RequestPool
    barred: Ints
    base: Ints
    random: RandomState
    tuning: Tuning


@inline
def _put(pool: RequestPool, request: int) -> None:
    pool.items[pool.size[0]] = request
    pool.size[0] += 1


@inline
def take(pool: RequestPool, index: int) -> int:
    request: int = pool.items[index]
    pool.size[0] -= 1
    pool.items[index] = pool.items[pool.size[0]]
    return request


@inline
def _route_cost(fibre_graph: FibreGraph, state: State, steps: int) -> int:
    """The length and the eviction costs of ``labels.route``."""
    label = 0
    for index in range(steps):
        arc, w = unpack(state.labels.route[index])
        label = extend(label, state.occupancy.eviction_cost[fibre_graph.fibre[arc], w], fibre_graph.hop[arc])
    return label >> TAG_BITS


@inline
def find_route(fibre_graph: FibreGraph, state: State, request: int, width: int, wide: bool) -> tuple[int, int]:
    """Put a request's cheapest route within the limits in ``labels.route``, with its steps and its cost."""
    occupancy, labels, pair = state.occupancy, state.labels, state.occupancy.pair[request]
    barred, offset = state.barred[request] if width > 1 else -1, below(state.random, width)
    if not state.candidates.end[pair]:
        build(fibre_graph, state.candidates, pair, state.random)
    steps = surcharges = 0
    while surcharges < _ATTEMPTS:
        begin(labels, fibre_graph.source[pair], width, barred)
        sweep(fibre_graph, occupancy, labels, state.candidates, pair, width)
        if wide or surcharges or not labels.reached[fibre_graph.target[pair]]:
            explore(fibre_graph, occupancy, labels, pair, width)
        steps = trace(fibre_graph, occupancy, labels, pair, width, offset)
        if not surcharge(fibre_graph, labels, steps, least(labels, fibre_graph.target[pair], width)):
            break
        steps, surcharges = 0, surcharges + 1
    if surcharges:
        clear_surcharges(fibre_graph, labels)
    if not steps:
        begin(labels, fibre_graph.source[pair], width, barred)
        steps = fall_back(fibre_graph, occupancy, labels, pair, width, offset)
    return steps, _route_cost(fibre_graph, state, steps)


@inline
def _gain(state: State, request: int, gain: float) -> None:
    """Make a request heavier. Random rounding keeps small gains."""
    weight = state.occupancy.weight[request] + int(UNIT * gain + uniform(state.random))
    state.occupancy.weight[request] = min(weight, HEAVIEST)


@inline
def _evict(fibre_graph: FibreGraph, state: State, steps: int) -> bool:
    """Make those on ``labels.route`` wait. Were there any?"""
    waiting = state.waiting.size[0]
    for index in range(steps):
        arc, w = unpack(state.labels.route[index])
        victim = state.occupancy.occupant[fibre_graph.fibre[arc], w]
        if victim >= 0:
            vacate(fibre_graph, state.occupancy, victim)
            state.barred[victim] = w
            _put(state.waiting, victim)
    return bool(state.waiting.size[0] > waiting)


@inline
def place(fibre_graph: FibreGraph, state: State, request: int, steps: int, gain: float) -> None:
    """Put a request on ``labels.route``. If it evicts, it gains weight, and so is dearer to evict in its turn."""
    if _evict(fibre_graph, state, steps) and gain:
        _gain(state, request, gain)
    tag = 1 + below(state.random, TAG)
    for index in range(steps):
        occupy(fibre_graph, state.occupancy, request, state.labels.route[index], tag)


@inline
def _refused_rival(state: State) -> int:
    """The place among the refused of the shorter of two requests drawn from them."""
    refused = state.refused
    one, other = below(state.random, refused.size[0]), below(state.random, refused.size[0])
    return one if state.base[refused.items[one]] <= state.base[refused.items[other]] else other


@inline
def _move(fibre_graph: FibreGraph, state: State, width: int, trading: float) -> None:
    """Take a waiting request. Place it if what it would evict and detour is not much above its own weight."""
    occupancy, tuning, random = state.occupancy, state.tuning, state.random
    request = take(state.waiting, below(random, state.waiting.size[0]))
    wide = uniform(random) < tuning.wide * occupancy.weight[request] / state.base[request]
    steps, cost = find_route(fibre_graph, state, request, width, wide)
    if state.refused.size[0] and uniform(random) < trading:
        index = _refused_rival(state)
        rival = state.refused.items[index]
        steps, rival_cost = find_route(fibre_graph, state, rival, width, False)
        if rival_cost + _SHORT_BIAS * state.base[rival] < cost + _SHORT_BIAS * state.base[request]:
            state.refused.items[index] = request
            place(fibre_graph, state, rival, steps, tuning.evicting)
            return
        steps, cost = find_route(fibre_graph, state, request, width, wide)
    excess = cost - fibre_graph.fallback.cost[occupancy.pair[request]] - occupancy.weight[request]
    if excess <= -UNIT * tuning.temperature * math.log(1 - uniform(random)):
        place(fibre_graph, state, request, steps, tuning.evicting)
    else:
        _gain(state, request, tuning.waiting)
        _put(state.waiting, request)


@hot_loop
def make_moves(fibre_graph: FibreGraph, state: State, width: int, moves: int, goal: int, trading: float) -> int:
    """Move on the first ``width`` wavelengths until no more than ``goal`` requests wait. Count the moves."""
    for move in range(moves):
        if state.waiting.size[0] <= goal:
            return move
        _move(fibre_graph, state, width, trading)
    return moves


@hot_loop
def unplace(fibre_graph: FibreGraph, state: State, requests: Ints) -> None:
    """Free the cells of placed requests, and make them wait."""
    for request in requests:
        vacate(fibre_graph, state.occupancy, request)
        _put(state.waiting, request)
