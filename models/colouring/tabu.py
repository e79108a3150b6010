"""TabuCol (Hertz and de Werra 1987), in which a move may also change which vertex stands for its group."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours, Matrix, packed
from wavecol.pricing.compiler import Ints, hot_loop, inline
from wavecol.pricing.graph import offsets
from wavecol.pricing.random import RandomState, below, random_state

_WORK = 3_000_000  # in a batch, about


class _Board(NamedTuple):
    """Group g has the vertices ``members[first[g]:first[g + 1]]``, of which ``chosen[g]`` has ``colour[g]``.

    ``seen[c, v]`` counts the neighbours of v with the colour c, and v may not take c before the move ``tabu[c, v]``.
    """

    adjacent: Matrix
    first: Ints
    members: Ints
    chosen: Ints
    colour: Ints
    seen: NDArray[np.int32]
    tabu: Ints
    random: RandomState


def search(graph: Colouring, run: ColouringRun) -> Iterator[None]:
    """Keep trying for one colour fewer than the run's plan, a batch of moves at a time."""
    adjacent = graph.adjacent & (graph.group[:, None] != graph.group)
    moves = max(50, _WORK // (20 * len(graph.group)))
    while run.plan is not None and (width := int(run.cost) - 1) > 0:
        board, clock, left = _one_colour_fewer(graph, adjacent, run.plan, width, run.rng), 0, 1
        while left and width < run.cost:
            left, clock = _recolour(board, clock, clock + moves), clock + moves
            run.statistics.count(moves=moves)
            if not left:
                colours = np.full(len(graph.group), -1)
                colours[board.chosen] = board.colour
                run.offer(packed(colours))
            yield


def _one_colour_fewer(
    graph: Colouring, adjacent: Matrix, plan: Colours, width: int, rng: np.random.Generator
) -> _Board:
    chosen = np.flatnonzero(plan >= 0)
    chosen = chosen[np.argsort(graph.group[chosen])]
    colour = np.where(plan[chosen] < width, plan[chosen], rng.integers(width, size=len(chosen)))
    seen = np.array([adjacent[chosen[colour == each]].sum(axis=0) for each in range(width)], dtype=np.int32)
    first, members = offsets(np.bincount(graph.group)), np.argsort(graph.group, kind="stable")
    return _Board(adjacent, first, members, chosen, colour, seen, np.zeros(seen.shape, np.int64), random_state(rng))


@inline
def _best_move(board: _Board, move: int) -> tuple[int, int, int, int]:
    """The groups in conflict, and the group, vertex and colour of the best move that is allowed."""
    troubled, best, ties, group, vertex, colour = 0, 1 << 30, 0, -1, -1, -1
    for g in range(len(board.chosen)):
        now = board.seen[board.colour[g], board.chosen[g]]
        troubled += now > 0
        for index in range(board.first[g], board.first[g + 1] if now else 0):
            v = board.members[index]
            for c in range(len(board.seen)):
                change = board.seen[c, v] - now
                if change <= best and board.tabu[c, v] <= move and (v != board.chosen[g] or c != board.colour[g]):
                    ties, best = 1 if change < best else ties + 1, change
                    if not below(board.random, ties):
                        group, vertex, colour = g, v, c
    return troubled, group, vertex, colour


@hot_loop
def _recolour(board: _Board, first_move: int, last_move: int) -> int:
    """Move until no group is in conflict, and return how many last were."""
    troubled = 1
    for move in range(first_move, last_move):
        troubled, group, vertex, colour = _best_move(board, move)
        if not troubled:
            break
        if group >= 0:
            old, old_colour = board.chosen[group], board.colour[group]
            board.tabu[old_colour, old] = move + 2 + below(board.random, 10) + 6 * troubled // 10
            board.chosen[group], board.colour[group] = vertex, colour
            for other in range(len(board.members)):
                board.seen[old_colour, other] -= board.adjacent[old, other]
                board.seen[colour, other] += board.adjacent[vertex, other]
    return troubled
