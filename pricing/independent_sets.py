"""Heavy independent sets, by branch and bound. A cover by cliques bounds what is left: one vertex of each at most."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats, Ints, hot_loop, inline

_STEPS = 2_000_000  # of looking at an edge, between two yields


class _Stack(NamedTuple):
    """Level d has the candidates ``vertex[start[d]:end[d]]``, clique by clique, and takes them from the end.

    ``bound`` is the most weight that a candidate and those before it can add, and ``gained[d]`` the weight of the
    vertices ``taken[:d]``. ``uncovered`` holds vertices that are not in a clique yet.
    """

    start: Ints
    end: Ints
    gained: Floats
    taken: Ints
    vertex: Ints
    bound: Floats
    uncovered: Ints
    best: Ints
    best_weight: Floats
    depth: Ints
    best_size: Ints


def heavy_sets(adjacent: NDArray[np.bool_], weight: Floats, least: float) -> Iterator[Ints | None]:
    """Ever heavier sets of more than the weight ``least``, with None now and then. The last is the heaviest."""
    order = np.argsort(-weight, kind="stable")[: np.count_nonzero(weight > 0)]
    adjacent, weight, count = np.ascontiguousarray(adjacent[np.ix_(order, order)]), weight[order], len(order)
    start, end, taken, best, uncovered = ints(5, count + 2)
    uncovered[:count] = np.arange(count)
    vertex, bound = np.empty(count * (count + 1) // 2, dtype=np.int64), np.empty(count * (count + 1) // 2)
    stack = _Stack(
        start, end, np.zeros(count + 2), taken, vertex, bound, uncovered, best, np.full(1, least), *ints(2, 1)
    )
    _cover(adjacent, weight, stack, 0, count)
    while stack.depth[0] >= 0:
        yield order[stack.best[: stack.best_size[0]]] if _branch(adjacent, weight, stack, _STEPS) else None


@hot_loop
def _cover(adjacent: NDArray[np.bool_], weight: Floats, stack: _Stack, depth: int, count: int) -> None:
    """Make the first ``count`` uncovered vertices, which fall in weight, the candidates of a level."""
    place, total = stack.start[depth], 0.0
    while count:
        clique, left = place, 0
        total += weight[stack.uncovered[0]]
        for index in range(count):
            vertex, member = stack.uncovered[index], clique
            while member < place and adjacent[vertex, stack.vertex[member]]:
                member += 1
            if member == place:
                stack.vertex[place], stack.bound[place] = vertex, total
                place += 1
            else:
                stack.uncovered[left] = vertex
                left += 1
        count = left
    stack.end[depth] = place


@inline
def _compatible(adjacent: NDArray[np.bool_], stack: _Stack, depth: int, vertex: int) -> int:
    """Put the level's candidates that are not adjacent to a vertex in ``uncovered``, by weight, and count them."""
    count = 0
    for index in range(stack.start[depth], stack.end[depth]):
        other, place = stack.vertex[index], count
        if not adjacent[vertex, other]:
            while place and stack.uncovered[place - 1] > other:
                stack.uncovered[place] = stack.uncovered[place - 1]
                place -= 1
            stack.uncovered[place] = other
            count += 1
    return count


@hot_loop
def _branch(adjacent: NDArray[np.bool_], weight: Floats, stack: _Stack, steps: int) -> bool:
    """Go on until a heavier set is found, the steps are spent, or the depth is -1."""
    depth, found = stack.depth[0], False
    while depth >= 0 and steps > 0 and not found:
        last = stack.end[depth] - 1
        if last < stack.start[depth] or stack.gained[depth] + stack.bound[last] <= stack.best_weight[0]:
            depth -= 1
            continue
        stack.end[depth], stack.taken[depth] = last, stack.vertex[last]
        count = _compatible(adjacent, stack, depth, stack.taken[depth])
        depth += 1
        stack.start[depth], stack.gained[depth] = last, stack.gained[depth - 1] + weight[stack.taken[depth - 1]]
        _cover(adjacent, weight, stack, depth, count)
        steps -= 20 + count * count // 4
        if not count and stack.gained[depth] > stack.best_weight[0]:
            found, stack.best_weight[0], stack.best_size[0] = True, stack.gained[depth], depth
            for level in range(depth):
                stack.best[level] = stack.taken[level]
    stack.depth[0] = depth
    return found
