"""Whether a topology survives the cut of any one link.

A route crosses a link in one direction only, so cutting the link does to it what cutting that arc does.
"""

from typing import NamedTuple

import numpy as np

from wavecol.pricing import Graph
from wavecol.pricing.compiler import Ints, hot_loop, inline


class Scout(NamedTuple):
    """By node: the arc that entered it in the last search (-1 if none did), the same with no cut, and a queue."""

    entry: Ints
    tree: Ints
    queue: Ints


def make_scout(nodes: int) -> Scout:
    return Scout(*np.zeros((3, nodes), dtype=np.int64))


@inline
def _reaches_all(graph: Graph, fibres: Ints, volume: Ints, source: int, cut: int, scout: Scout) -> bool:
    for node in range(len(scout.entry)):
        scout.entry[node] = -1
    scout.entry[source], scout.queue[0] = len(fibres), source
    done, size = 0, 1
    while done < size:
        node = scout.queue[done]
        done += 1
        for index in range(graph.first[node], graph.first[node + 1]):
            arc = graph.leaving[index]
            if fibres[arc] and arc != cut and scout.entry[graph.head[arc]] < 0:
                scout.entry[graph.head[arc]], scout.queue[size] = arc, graph.head[arc]
                size += 1
    missed = False
    for node in range(len(scout.entry)):
        missed |= (volume[source, node] > 0) & (scout.entry[node] < 0)
    return not missed


@hot_loop
def survives(graph: Graph, fibres: Ints, volume: Ints, scout: Scout) -> bool:
    """If not, the nodes that the scout last entered send traffic out over one arc at the most."""
    for source in range(len(scout.entry)):
        if not _reaches_all(graph, fibres, volume, source, -1, scout):
            return False
        for node in range(len(scout.entry)):
            scout.tree[node] = scout.entry[node]
        for node in range(len(scout.entry)):  # only the cut of an arc of the tree can matter
            cut = scout.tree[node]
            if node != source and cut >= 0 and not _reaches_all(graph, fibres, volume, source, cut, scout):
                return False
    return True
