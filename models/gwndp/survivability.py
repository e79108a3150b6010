"""Whether a topology survives the cut of any one link.

A route crosses a link in one direction only, so cutting the link does to it what cutting that arc does.
"""

from typing import NamedTuple

import numpy as np

from wavecol.pricing import Graph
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
def _reaches_all(graph: Graph, fibres: Ints, volume: Ints, source: int, cut: int, reach: Reachability) -> bool:
    for node in range(len(reach.entry)):
        reach.entry[node] = -1
    reach.entry[source], reach.queue[0] = len(fibres), source
    done, size = 0, 1
    while done < size:
        node = reach.queue[done]
        done += 1
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            if fibres[arc] and arc != cut and reach.entry[graph.head[arc]] < 0:
                reach.entry[graph.head[arc]], reach.queue[size] = arc, graph.head[arc]
                size += 1
    missed = False
    for node in range(len(reach.entry)):
        missed |= (volume[source, node] > 0) & (reach.entry[node] < 0)
    return not missed


@hot_loop
def survives(graph: Graph, fibres: Ints, volume: Ints, reach: Reachability) -> bool:
    """Whether every demand keeps a route after any cut. If not, ``reach.entry >= 0`` is a node set that shows it."""
    for source in range(len(reach.entry)):
        if not _reaches_all(graph, fibres, volume, source, -1, reach):
            return False
        for node in range(len(reach.entry)):
            reach.tree[node] = reach.entry[node]
        for node in range(len(reach.entry)):  # only the cut of an arc of the tree can matter
            cut = reach.tree[node]
            if node != source and cut >= 0 and not _reaches_all(graph, fibres, volume, source, cut, reach):
                return False
    return True
