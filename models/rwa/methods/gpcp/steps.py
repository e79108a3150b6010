"""The thesis's procedures. docs/methods.md says what was chosen where it leaves a choice."""

from typing import NamedTuple

import numpy as np

from wavecol.models.rwa.methods.gpcp.colouring import (
    Candidates,
    Colouring,
    accept,
    conflicts,
    conflicts_in,
    copy_lightpath,
    occupy,
    part_hops,
    reject,
)
from wavecol.pricing.arrays import copy_into
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.random import RandomState, below, uniform

_PATIENCE = 30  # recolourings without a gain
_TENURE = 4  # iterations for which a removed path is forbidden, at the most
_SAMPLE = 4  # lightpaths from which the most saturated is removed
_WORSE = 0.002  # the chance of going on from a solution with one request fewer


class Memory(NamedTuple):
    """A path is tabu until the iteration ``forbidden[path]``, and a colour until the recolouring ``tabu[i, c]``.

    ``current`` is the last solution that was accepted, to which the search returns after a worse one.
    """

    forbidden: Ints
    tabu: Ints
    iteration: Ints
    recolouring: Ints
    current: Colouring
    best: Colouring
    random: RandomState


@inline
def _free_colours(candidates: Candidates, colouring: Colouring, path: int) -> int:
    """The colours that a path can take with no conflict; -1 if one of its links is full."""
    low, high, wavelengths = candidates.start[path], candidates.start[path + 1], colouring.use.shape[1]
    for hop in range(low, high):
        if colouring.load[candidates.span[hop]] >= wavelengths * candidates.fibres[candidates.span[hop]]:
            return -1
    count = 0
    for colour in range(wavelengths):
        hop = low
        while hop < high and colouring.use[candidates.span[hop], colour] < candidates.fibres[candidates.span[hop]]:
            hop += 1
        count += hop == high
    return count


@hot_loop
def select(candidates: Candidates, colouring: Colouring, memory: Memory, least: int, may_convert: bool) -> bool:
    """LIGHT_SELECT: of each unserved pair's path with the most free colours, accept the one with the fewest.

    INIT_GPCP asks for ``least`` = 1 free colour. The searches ask for 0, and so accept conflicts.
    """
    chosen, tightest = -1, np.inf
    for pair in range(len(candidates.demand)):
        path, most = -1, least - 1
        unserved = colouring.accepted[pair] < candidates.demand[pair]
        for each in range(candidates.first[pair], candidates.first[pair + 1] if unserved else 0):
            if memory.forbidden[each] <= memory.iteration[0]:
                free = _free_colours(candidates, colouring, each)
                if free > most:
                    path, most = each, free
        if path >= 0:
            rank = most + (candidates.start[path + 1] - candidates.start[path] + 2 * uniform(memory.random)) / 1024
            if rank < tightest:
                chosen, tightest = path, rank
    if chosen >= 0:
        accept(candidates, colouring, chosen, may_convert, memory.random)
    return chosen >= 0


@hot_loop
def add_converting(candidates: Candidates, colouring: Colouring, paths: Ints, random: RandomState) -> None:
    """After INIT_GPCP, accept what fits on each of the paths in turn by converting once."""
    for path in paths:
        pair = candidates.pair[path]
        while colouring.accepted[pair] < candidates.demand[pair]:
            index = colouring.size[0]
            accept(candidates, colouring, path, True, random)
            if conflicts(candidates, colouring, index, 0) + conflicts(candidates, colouring, index, 1):
                reject(candidates, colouring, index)
                break


@inline
def _in_conflict(candidates: Candidates, colouring: Colouring, random: RandomState) -> int:
    """Twice the index of a lightpath in conflict, plus the part of it that is; -1 if there is none."""
    parts = 2 * colouring.size[0]
    start = below(random, parts)
    for offset in range(parts):
        place = start + offset - parts * (start + offset >= parts)
        if conflicts(candidates, colouring, place >> 1, place & 1):
            return int(place)
    return -1


@inline
def _recolour(candidates: Candidates, colouring: Colouring, memory: Memory) -> None:
    """TABU_GPCP: a part in conflict takes its best other colour that is not tabu."""
    level = lowest = idle = 0
    while idle < _PATIENCE and colouring.use.shape[1] > 1:
        place = _in_conflict(candidates, colouring, memory.random)
        if place < 0:
            return
        index, part = place >> 1, place & 1
        low, high = part_hops(candidates, colouring, index, part)
        old, before = colouring.colour[index, part], conflicts(candidates, colouring, index, part)
        best, fewest = old, np.inf
        for colour in range(colouring.use.shape[1]):
            if colour != old and memory.tabu[index, colour] <= memory.recolouring[0]:
                count = conflicts_in(candidates, colouring, low, high, colour, 0) + uniform(memory.random)
                if count < fewest:
                    best, fewest = colour, count
        memory.recolouring[0] += 1
        idle += 1
        if best != old:
            memory.tabu[index, old] = memory.recolouring[0] + 2 + below(memory.random, 8)
            occupy(candidates, colouring, index, part, -1)
            colouring.colour[index, part] = best
            occupy(candidates, colouring, index, part, 1)
            level += int(fewest) - before
            if level < lowest:
                lowest, idle = level, 0


@inline
def _eliminate(candidates: Candidates, colouring: Colouring, random: RandomState) -> None:
    """CONFLICT_ELIM: reject the request with the most conflicts, until none is left."""
    while True:
        worst, most = -1, 0.0
        for index in range(colouring.size[0]):
            count = conflicts(candidates, colouring, index, 0) + conflicts(candidates, colouring, index, 1)
            if count:
                rank = count + uniform(random)
                if rank > most:
                    worst, most = index, rank
        if worst < 0:
            return
        reject(candidates, colouring, worst)


@inline
def _remove_some(candidates: Candidates, colouring: Colouring, memory: Memory) -> None:
    """Remove a few lightpaths whose paths meet the most colours, and forbid those paths for a while."""
    for _ in range(min(colouring.size[0], 1 + below(memory.random, 3))):
        worst, most = 0, -1
        for _ in range(1 + below(memory.random, _SAMPLE)):
            index, met = below(memory.random, colouring.size[0]), 0
            path = colouring.path[index]
            for hop in range(candidates.start[path], candidates.start[path + 1]):
                met += colouring.load[candidates.span[hop]]
            if met > most:
                worst, most = index, met
        memory.forbidden[colouring.path[worst]] = memory.iteration[0] + below(memory.random, _TENURE + 1)
        reject(candidates, colouring, worst)


@inline
def _copy(source: Colouring, target: Colouring) -> None:
    target.size[0] = source.size[0]
    for index in range(source.size[0]):
        copy_lightpath(source, index, target, index)
    copy_into(source.load, target.load)
    for span in range(len(source.load)):
        for colour in range(source.use.shape[1]):
            target.use[span, colour] = source.use[span, colour]
    copy_into(source.accepted, target.accepted)


@hot_loop
def iterate(candidates: Candidates, colouring: Colouring, memory: Memory, iterations: int, may_convert: bool) -> None:
    """RWA_GPCP_SH or, if lightpaths may convert, RWA_GPCP_MH."""
    for _ in range(iterations):
        loss = memory.current.size[0] - colouring.size[0]
        if loss <= 0 or uniform(memory.random) < _WORSE**loss:
            _copy(colouring, memory.current)
        else:
            _copy(memory.current, colouring)
        if colouring.size[0] > memory.best.size[0]:
            _copy(colouring, memory.best)
        if colouring.size[0] == len(colouring.path):
            return
        memory.iteration[0] += 1
        _remove_some(candidates, colouring, memory)
        while select(candidates, colouring, memory, 0, may_convert):
            pass
        _recolour(candidates, colouring, memory)
        _eliminate(candidates, colouring, memory.random)
