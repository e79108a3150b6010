"""Packing the most valuable set of paths into capacities, by simulated annealing.

A candidate takes one unit of each of its rows. Row r has the slots ``first_slot[r]:first_slot[r + 1]``, and
``holder`` has the candidate in each slot, or -1. Copies of a candidate are alike, so evicting one frees any one of
its slots in each of its rows.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline
from wavecol.pricing.graph import offsets
from wavecol.pricing.random import RandomState, below, random_state, uniform
from wavecol.pricing.workers import run_all, worker_count


class Candidates(NamedTuple):
    """Candidate c is worth ``value[c]``, above 0, and takes the rows ``rows[start[c]:start[c + 1]]``."""

    value: Floats
    start: Ints
    rows: Ints


class _Packing(NamedTuple):
    first_slot: Ints
    holder: Ints
    best: Ints  # the holders of the best packing so far
    evicted: Ints


def pack(
    candidates: Candidates, capacity: Ints, starts: list[Ints], moves: int, rng: np.random.Generator, jobs: int | None
) -> list[Ints]:
    """From each start, a list of candidates, the best packing found in so many moves, as such a list again."""
    chains = [partial(_chain, candidates, capacity, start, moves, rng.uniform(), random_state(rng)) for start in starts]
    workers = worker_count(jobs, 10 * moves * len(chains))
    blocks = [chains[low::workers] for low in range(workers)]
    found = run_all([partial(_run_block, block) for block in blocks], workers)
    return [found[index % workers][index // workers] for index in range(len(chains))]


def _run_block(chains: list["partial[Ints]"]) -> list[Ints]:
    return [chain() for chain in chains]


def _chain(candidates: Candidates, capacity: Ints, start: Ints, moves: int, draw: float, random: RandomState) -> Ints:
    holder, best = np.full((2, capacity.sum()), -1)
    packing = _Packing(offsets(capacity), holder, best, np.empty(len(capacity), dtype=np.int64))
    _anneal(candidates, packing, start, moves, (0.03 + 0.2 * draw) * float(candidates.value.mean()), random)
    slots = np.bincount(best[best >= 0], minlength=len(candidates.value))
    return np.repeat(np.arange(len(slots)), slots // np.diff(candidates.start))


@inline
def _slot_of(packing: _Packing, row: int, holder: int) -> int:
    for slot in range(packing.first_slot[row], packing.first_slot[row + 1]):
        if packing.holder[slot] == holder:
            return slot
    return -1


@inline
def _hand_over(candidates: Candidates, packing: _Packing, candidate: int, old: int, new: int) -> None:
    for index in range(candidates.start[candidate], candidates.start[candidate + 1]):
        packing.holder[_slot_of(packing, candidates.rows[index], old)] = new


@inline
def _try(candidates: Candidates, packing: _Packing, candidate: int, tolerated: float, random: RandomState) -> float:
    """Insert a candidate, evicting a holder of each full row, unless that loses too much. Return the gain."""
    gain, count = candidates.value[candidate], 0
    for index in range(candidates.start[candidate], candidates.start[candidate + 1]):
        row = candidates.rows[index]
        room = _slot_of(packing, row, -1) >= 0
        for known in range(count):
            room = room or _slot_of(packing, row, packing.evicted[known]) >= 0
        if not room:
            low, high = packing.first_slot[row], packing.first_slot[row + 1]
            packing.evicted[count] = packing.holder[low + below(random, high - low)]
            gain -= candidates.value[packing.evicted[count]]
            count += 1
            if gain < -tolerated:
                return 0.0
    for known in range(count):
        _hand_over(candidates, packing, packing.evicted[known], packing.evicted[known], -1)
    _hand_over(candidates, packing, candidate, -1, candidate)
    return float(gain)


@hot_loop
def _anneal(
    candidates: Candidates, packing: _Packing, start: Ints, moves: int, temperature: float, random: RandomState
) -> None:
    value = best_value = 0.0
    for move in range(-len(start), moves):
        candidate = start[move] if move < 0 else below(random, len(candidates.value))
        tolerated = temperature * (move / moves - 1) * math.log(1 - uniform(random))
        value += _try(candidates, packing, candidate, tolerated, random)
        if move >= 0 and value > best_value + 1e-12:
            best_value = value
            for slot in range(len(packing.holder)):
                packing.best[slot] = packing.holder[slot]
