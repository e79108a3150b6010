"""Sequential colouring: each group in turn takes the lowest colour that any of its vertices can have."""

from collections.abc import Iterable

import numpy as np

from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours
from wavecol.pricing.compiler import Ints


class _PartialColouring:
    """``forbidden[colour, vertex]`` says that a neighbour has the colour. ``saturation`` counts those by vertex."""

    def __init__(self, graph: Colouring) -> None:
        self._graph = graph
        self.degree = graph.adjacent.sum(axis=1)
        self.colours = np.full(len(graph.group), -1)
        self.forbidden = np.zeros((self.degree.max() + 2, len(graph.group)), dtype=np.bool_)
        self.saturation = np.zeros(len(graph.group), dtype=np.int64)

    def colour(self, group: int) -> int:
        """Colour a group's vertex, and return it."""
        members = np.flatnonzero(self._graph.group == group)
        lowest = self.forbidden[:, members].argmin(axis=0)
        best = np.lexsort((self.degree[members], lowest))[0]
        vertex, colour = int(members[best]), lowest[best]
        self.colours[vertex] = colour
        self.saturation += self._graph.adjacent[vertex] & ~self.forbidden[colour]
        self.forbidden[colour] |= self._graph.adjacent[vertex]
        return vertex


def _least(graph: Colouring, values: Ints) -> Ints:
    """By group, the least value of its vertices."""
    least = np.full(graph.groups, np.iinfo(np.int64).max)
    np.minimum.at(least, graph.group, values)
    return least


def _in_order(graph: Colouring, groups: Iterable[int]) -> Colours:
    partial = _PartialColouring(graph)
    for group in groups:
        partial.colour(group)
    return partial.colours


def largest_first(graph: Colouring) -> Colours:
    return _in_order(graph, np.argsort(-_least(graph, graph.adjacent.sum(axis=1)), kind="stable").tolist())


def smallest_last(graph: Colouring) -> Colours:
    """The last to be coloured has the least degree, the one before it the least in what is left, and so on."""
    degree, removed = graph.adjacent.sum(axis=1), []
    for _ in range(graph.groups):
        removed.append(int(graph.group[degree.argmin()]))
        members = graph.group == removed[-1]
        degree -= graph.adjacent[members].sum(axis=0)
        degree[members] = 2**40
    return _in_order(graph, reversed(removed))


def dsatur(graph: Colouring) -> Colours:
    """Next is the group whose least saturated vertex is the most saturated; ties go by uncoloured neighbours."""
    partial, done = _PartialColouring(graph), np.zeros(graph.groups, dtype=np.bool_)
    open_degree = partial.degree.copy()
    for _ in range(graph.groups):
        priority = _least(graph, partial.saturation * len(graph.group) + open_degree)
        done[group := int(np.where(done, -1, priority).argmax())] = True
        partial.colour(group)
        open_degree -= graph.adjacent[graph.group == group].sum(axis=0)
    return partial.colours


def start(graph: Colouring, run: ColouringRun) -> None:
    """Offer DSATUR's colouring, and prove the bound of a greedy clique among the vertices that must be coloured."""
    run.offer(dsatur(graph))
    candidates, degree, size = np.bincount(graph.group)[graph.group] == 1, graph.adjacent.sum(axis=1), 0
    while candidates.any():
        candidates &= graph.adjacent[np.where(candidates, degree, -1).argmax()]
        size += 1
    run.prove(max(1, size, graph.least), "clique")
