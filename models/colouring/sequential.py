"""Sequential colouring: each group in turn takes the lowest colour that any of its vertices can have."""

from collections.abc import Iterable

import numpy as np

from wavecol.models.colouring.statement import Colouring, Colours
from wavecol.pricing.compiler import Ints


class _Palette:
    """``barred[colour, vertex]`` says that a neighbour has the colour. ``saturation`` counts those by vertex."""

    def __init__(self, graph: Colouring) -> None:
        self._graph = graph
        self.degree = graph.adjacent.sum(axis=1)
        self.colours = np.full(len(graph.group), -1)
        self.barred = np.zeros((self.degree.max() + 2, len(graph.group)), dtype=np.bool_)
        self.saturation = np.zeros(len(graph.group), dtype=np.int64)

    def colour(self, group: int) -> int:
        """Colour a group's vertex, and return it."""
        members = np.flatnonzero(self._graph.group == group)
        lowest = self.barred[:, members].argmin(axis=0)
        best = np.lexsort((self.degree[members], lowest))[0]
        vertex, colour = int(members[best]), lowest[best]
        self.colours[vertex] = colour
        self.saturation += self._graph.adjacent[vertex] & ~self.barred[colour]
        self.barred[colour] |= self._graph.adjacent[vertex]
        return vertex


def _least(graph: Colouring, values: Ints) -> Ints:
    """By group, the least value of its vertices."""
    least = np.full(graph.groups, np.iinfo(np.int64).max)
    np.minimum.at(least, graph.group, values)
    return least


def _in_order(graph: Colouring, groups: Iterable[int]) -> Colours:
    palette = _Palette(graph)
    for group in groups:
        palette.colour(group)
    return palette.colours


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
    """Next is the group whose freest vertex sees the most colours, and of those the most uncoloured neighbours."""
    palette, done = _Palette(graph), np.zeros(graph.groups, dtype=np.bool_)
    open_degree = palette.degree.copy()
    for _ in range(graph.groups):
        urgency = _least(graph, palette.saturation * len(graph.group) + open_degree)
        done[group := int(np.where(done, -1, urgency).argmax())] = True
        palette.colour(group)
        open_degree -= graph.adjacent[graph.group == group].sum(axis=0)
    return palette.colours
