"""Whether a topology survives the cut of any one link.

A route crosses a link in one direction only, so cutting the link does to it what cutting that arc does.
"""

from typing import NamedTuple

import numpy as np

from wavecol.pricing import Graph
from wavecol.pricing.arrays import copy_into
from wavecol.pricing.compiler import Ints, hot_loop, inline


class Reachability(NamedTuple):
    """A breadth-first search: by node, the arc by which it was reached, or -1.

    ``entry`` is that of the last search, and ``tree`` that of the search with no arc cut.
    """

    entry: Ints
    tree: Ints
    queue: Ints


def make_reachability(nodes: int) -> Reachability:
    return Reachability(*np.zeros((3, nodes), dtype=np.int64))


@inline
def _search(graph: Graph, fibres: Ints, source: int, cut: int, reach: Reachability) -> None:
    for node in range(len(reach.entry)):
        reach.entry[node] = -1
    reach.entry[source], reach.queue[0] = len(fibres), source
    done, size = 0, 1
    while done < size < len(reach.entry):
        node = reach.queue[done]
        done += 1
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            if fibres[arc] and arc != cut and reach.entry[graph.head[arc]] < 0:
                reach.entry[graph.head[arc]], reach.queue[size] = arc, graph.head[arc]
                size += 1


@inline
def _reaches_all(graph: Graph, fibres: Ints, volume: Ints, source: int, cut: int, reach: Reachability) -> bool:
    _search(graph, fibres, source, cut, reach)
    missed = False
    for node in range(len(reach.entry)):
        missed |= (volume[source, node] > 0) & (reach.entry[node] < 0)
    return not missed


@inline
def has_two_detours(graph: Graph, fibres: Ints, arc: int, reach: Reachability) -> bool:
    """Whether an arc's tail reaches its head after any cut. Then losing that arc has left a survivable design so."""
    source, target = graph.tail[arc], graph.head[arc]
    _search(graph, fibres, source, -1, reach)
    copy_into(reach.entry, reach.tree)
    node = target
    while node != source and reach.entry[target] >= 0:
        _search(graph, fibres, source, reach.tree[node], reach)
        node = graph.tail[reach.tree[node]]
    return bool(reach.entry[target] >= 0)


@hot_loop
def survives(graph: Graph, fibres: Ints, volume: Ints, reach: Reachability) -> bool:
    """Whether every demand keeps a route after any cut. If not, ``reach.entry >= 0`` is a node set that shows it."""
    for source in range(len(reach.entry)):
        if not _reaches_all(graph, fibres, volume, source, -1, reach):
            return False
        copy_into(reach.entry, reach.tree)
        for node in range(len(reach.entry)):  # only the cut of an arc of the tree can matter
            cut = reach.tree[node]
            if node != source and cut >= 0 and not _reaches_all(graph, fibres, volume, source, cut, reach):
                return False
    return True
