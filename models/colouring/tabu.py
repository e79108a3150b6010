"""TabuCol (Hertz and de Werra 1987), in which a move may also change which vertex stands for its group."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours, Matrix, packed
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.graph import offsets
from wavecol.pricing.random import RandomState, below, random_state

_WORK = 3_000_000  # roughly, the array reads in a batch of moves


class _State(NamedTuple):
    """Group g has the vertices ``members[first[g]:first[g + 1]]``, of which ``chosen[g]`` has ``colour[g]``.

    ``neighbours[c, v]`` counts those of v that have the colour c. v may not take c before the move ``tabu[c, v]``.
    """

    adjacent: Matrix
    first: Ints
    members: Ints
    chosen: Ints
    colour: Ints
    neighbours: NDArray[np.int32]
    tabu: Ints
    random: RandomState


def search(graph: Colouring, run: ColouringRun) -> Iterator[None]:
    """Keep trying for one colour fewer than the run's plan, a batch of moves at a time."""
    adjacent = graph.adjacent & (graph.group[:, None] != graph.group)
    moves = max(50, _WORK // (20 * len(graph.group)))
    while run.plan is not None and (k := int(run.cost) - 1) > 0:
        state, move, remaining = _one_colour_fewer(graph, adjacent, run.plan, k, run.rng), 0, 1
        while remaining and k < run.cost:
            remaining, move = _recolour(state, move, move + moves), move + moves
            run.statistics.count(moves=moves)
            if not remaining:
                colours = np.full(len(graph.group), -1)
                colours[state.chosen] = state.colour
                run.offer(packed(colours))
            yield


def _one_colour_fewer(graph: Colouring, adjacent: Matrix, plan: Colours, k: int, rng: np.random.Generator) -> _State:
    chosen = np.flatnonzero(plan >= 0)
    chosen = chosen[np.argsort(graph.group[chosen])]
    colour = np.where(plan[chosen] < k, plan[chosen], rng.integers(k, size=len(chosen)))
    neighbours = np.array([adjacent[chosen[colour == each]].sum(axis=0) for each in range(k)], dtype=np.int32)
    first, members = offsets(np.bincount(graph.group)), np.argsort(graph.group, kind="stable")
    return _State(adjacent, first, members, chosen, colour, neighbours, ints(*neighbours.shape), random_state(rng))


@inline
def _best_move(state: _State, move: int) -> tuple[int, int, int, int]:
    """The groups in conflict, and the group, vertex and colour of the best move that is allowed."""
    conflicts, best, ties, group, vertex, colour = 0, 1 << 30, 0, -1, -1, -1
    for g in range(len(state.chosen)):
        now = state.neighbours[state.colour[g], state.chosen[g]]
        conflicts += now > 0
        for index in range(state.first[g], state.first[g + 1] if now else 0):
            v = state.members[index]
            for c in range(len(state.neighbours)):
                change = state.neighbours[c, v] - now
                if change <= best and state.tabu[c, v] <= move and (v != state.chosen[g] or c != state.colour[g]):
                    ties, best = 1 if change < best else ties + 1, change
                    if not below(state.random, ties):
                        group, vertex, colour = g, v, c
    return conflicts, group, vertex, colour


@hot_loop
def _recolour(state: _State, first_move: int, last_move: int) -> int:
    """Move until no group is in conflict, and return how many last were."""
    conflicts = 1
    for move in range(first_move, last_move):
        conflicts, group, vertex, colour = _best_move(state, move)
        if not conflicts:
            break
        if group >= 0:
            old, old_colour = state.chosen[group], state.colour[group]
            state.tabu[old_colour, old] = move + 2 + below(state.random, 10) + 6 * conflicts // 10
            state.chosen[group], state.colour[group] = vertex, colour
            for other in range(len(state.members)):
                state.neighbours[old_colour, other] -= state.adjacent[old, other]
                state.neighbours[colour, other] += state.adjacent[vertex, other]
    return conflicts
