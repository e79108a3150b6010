"""A directed multigraph, and paths in it, as plain arrays."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecol.pricing.compiler import Floats, Ints


class Graph(NamedTuple):
    """Arcs keep the caller's numbering. ``leaving[first[v]:first[v + 1]]`` are those that leave node v."""

    tail: Ints
    head: Ints
    first: Ints
    leaving: Ints

    @property
    def nodes(self) -> int:
        return len(self.first) - 1

    def arcs_by_node(self) -> list[list[int]]:
        """The arcs that leave each node."""
        return [self.leaving[low:high].tolist() for low, high in pairwise(self.first)]

    def reversed(self) -> "Graph":
        """The same arcs, pointing the other way."""
        return make_graph(self.nodes, self.head, self.tail)


def make_graph(nodes: int, tail: ArrayLike, head: ArrayLike) -> Graph:
    """The graph on nodes ``0 .. nodes - 1`` whose arc a runs from ``tail[a]`` to ``head[a]``."""
    tails, heads = np.array(tail, dtype=np.int64), np.array(head, dtype=np.int64)
    require_nodes(nodes, tails, heads)
    return Graph(tails, heads, offsets(np.bincount(tails, minlength=nodes)), np.argsort(tails, kind="stable"))


def complete_graph(nodes: int) -> tuple[Graph, Ints]:
    """The graph with an arc from each node to each other, and by tail and head that arc, or -1."""
    graph = make_graph(nodes, *(~np.eye(nodes, dtype=np.bool_)).nonzero())
    arc = np.full((nodes, nodes), -1)
    arc[graph.tail, graph.head] = np.arange(len(graph.head))
    return graph, arc


def require_nodes(nodes: int, starts: Ints, ends: Ints) -> None:
    """Kernels do not check their indices, so the way in does."""
    if starts.ndim != 1 or starts.shape != ends.shape:
        raise ValueError(f"expected two equally long lists of nodes, found {starts.shape} and {ends.shape}")
    if len(starts) and not 0 <= min(starts.min(), ends.min()) <= max(starts.max(), ends.max()) < nodes:
        raise ValueError(f"nodes are numbered from 0 to {nodes - 1}")


def offsets(lengths: ArrayLike) -> Ints:
    """Where each run starts when runs of these lengths lie end to end, and then where the last ends."""
    return np.concatenate(([0], np.cumsum(lengths, dtype=np.int64)))


def positions(start: Ints, runs: Ints) -> Ints:
    """The indices that the chosen runs cover, end to end."""
    lengths = start[runs + 1] - start[runs]
    return np.repeat(start[runs] - offsets(lengths)[:-1], lengths) + np.arange(lengths.sum())


def ranks(keys: Ints) -> Ints:
    """For each of some keys, how many equal ones come before it.

    >>> ranks(np.array([7, 3, 7, 7, 3])).tolist()
    [0, 0, 1, 2, 1]
    """
    order = np.argsort(keys, kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return rank


class Resources(NamedTuple):
    """Limits on a path: over its arcs, ``usage[arc, r]`` sums to at most ``limit[r]`` for each r."""

    usage: Ints
    limit: Ints


class Paths(NamedTuple):
    """Path k is ``arcs[start[k]:start[k + 1]]``. Where there is none, it is empty at infinite ``cost``."""

    cost: Floats
    start: Ints
    arcs: Ints

    @property
    def hops(self) -> Ints:
        return np.diff(self.start)

    def path(self, k: int) -> Ints:
        return self.arcs[self.start[k] : self.start[k + 1]]

    def take(self, chosen: Ints) -> "Paths":
        """The chosen paths, in that order."""
        return Paths(self.cost[chosen], offsets(self.hops[chosen]), self.arcs[positions(self.start, chosen)])


def paths_of(routes: Sequence[Sequence[int]]) -> Paths:
    """Paths from lists of arcs, at no cost."""
    arcs = np.array([arc for route in routes for arc in route], dtype=np.int64)
    return Paths(np.zeros(len(routes)), offsets([len(route) for route in routes]), arcs)


def join(parts: Sequence[Paths]) -> Paths:
    """The paths of all the parts, one part after another."""
    return Paths(
        np.concatenate([part.cost for part in parts]),
        offsets(np.concatenate([part.hops for part in parts])),
        np.concatenate([part.arcs for part in parts]),
    )


def replaced(paths: Paths, chosen: Ints, others: Paths) -> Paths:
    """The paths, with the others in the chosen places."""
    place = np.arange(len(paths.cost))
    place[chosen] = len(place) + np.arange(len(chosen))
    return join([paths, others]).take(place)


def interleaved(first: Paths, second: Paths) -> Paths:
    """Path k of one set as path 2k, and of another as path 2k + 1."""
    count = len(first.cost)
    return join([first, second]).take(np.arange(2 * count).reshape(2, count).T.ravel())


def concatenated(first: Paths, second: Paths) -> Paths:
    """Each path of one set, followed by the same path of another."""
    both = interleaved(first, second)
    return Paths(first.cost + second.cost, both.start[::2].copy(), both.arcs)


def repeated(paths: Paths, times: Ints) -> Paths:
    """Each path with each of its arcs so many times in a row."""
    return Paths(paths.cost, offsets(paths.hops * times), np.repeat(paths.arcs, np.repeat(times, paths.hops)))


def sum_along(paths: Paths, by_arc: Floats | Ints) -> Floats:
    """By path, the sum of a value over its arcs."""
    count = len(paths.cost)
    return np.bincount(np.repeat(np.arange(count), paths.hops), by_arc[paths.arcs], count).astype(np.float64)
