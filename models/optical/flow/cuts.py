"""Link prices from cuts, for min-RWA.

Where the bottleneck is a cut, as in a long thin network, the best prices are 1 on the cut and 0 elsewhere.
Subgradient steps and the LP approach these slowly, but even rough prices show where the cut lies.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.routing import DEDICATED
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints, hot_loop
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.random import RandomState, below

Sides = NDArray[np.bool_]

_CENTRES = 100
_STARTS, _MOVES = 50, 2_000
_MOST_NODES = 2_000  # for reshaping, which keeps node-to-node tables


class _Crossings(NamedTuple):
    """What a cut may separate: ``amount[i]`` goes from the node ``tail[i]`` to ``head[i]``."""

    tail: Ints
    head: Ints
    amount: Ints

    def leaving(self, inside: Sides) -> float:
        return float((self.amount * (inside[self.tail] > inside[self.head])).sum())

    def leaving_by_rank(self, rank: Ints) -> Floats:
        """For each r, the amount that goes from a node of rank at most r to one of a higher rank."""
        low, high = rank[self.tail], rank[self.head]
        outward = self.amount * (low < high)
        return np.cumsum(np.bincount(low, outward, len(rank)) - np.bincount(high, outward, len(rank)), dtype=float)

    def matrix(self, nodes: int) -> Floats:
        matrix = np.zeros((nodes, nodes))
        np.add.at(matrix, (self.tail, self.head), self.amount)
        return matrix


class _Cut(NamedTuple):
    """``ratio`` is the traffic that leaves the nodes ``inside``, for each fibre that does."""

    ratio: float
    inside: Sides


def tightest_cut(rows: Relaxation, prices: Floats, random: RandomState) -> Floats:
    """A cut with many requests for each fibre: the best around a ball under these prices, or one reshaped from it."""
    problem = rows.problem
    network, graph = problem.network, problem.network.graph
    working = ~problem.failures.closed([] if rows.failure is None else [rows.failure])
    fibres = _Crossings(graph.tail, graph.head, network.fibres[network.span] * working)
    slots = problem.count * problem.shortest_slots * (1 + (problem.protection == DEDICATED))
    traffic = _Crossings(problem.source, problem.target, slots)
    if problem.instance.symmetric:
        traffic = _Crossings(np.append(*traffic[:2]), np.append(traffic.head, traffic.tail), np.tile(slots, 2))

    balls = _balls(graph, (prices + 1e-3 * prices.mean())[network.span], traffic, fibres)
    cuts = sorted(balls, key=lambda cut: -cut.ratio)
    if graph.nodes <= _MOST_NODES:
        cuts += _reshaped([*cuts[:5], *cuts[5 :: 1 + len(cuts) // _STARTS]], traffic, fibres, random)
    inside, on_the_cut = max(cuts, key=lambda cut: cut.ratio).inside, np.zeros(len(rows))
    on_the_cut[network.span[inside[graph.tail] & ~inside[graph.head] & working]] = 1.0
    return on_the_cut


def _balls(graph: Graph, lengths: Floats, traffic: _Crossings, fibres: _Crossings) -> Iterator[_Cut]:
    """Around each of some centres, the best ball that traffic leaves, and the best that it enters."""
    centres = np.unique(np.linspace(0, graph.nodes - 1, _CENTRES).astype(np.int64))
    for side, sign in ((graph, 1), (graph.reversed(), -1)):
        for distance in shortest_trees(side, lengths, centres).cost:
            rank = np.argsort(np.argsort(sign * distance, kind="stable"))
            ratio = traffic.leaving_by_rank(rank) / np.maximum(fibres.leaving_by_rank(rank), 1)
            yield _Cut(float(ratio.max()), rank <= ratio.argmax())


def _reshaped(starts: list[_Cut], traffic: _Crossings, fibres: _Crossings, random: RandomState) -> Iterator[_Cut]:
    nodes = len(starts[0].inside)
    matrices = traffic.matrix(nodes), fibres.matrix(nodes)
    both = np.stack([matrix + matrix.T for matrix in matrices])
    for _, inside in starts:
        # What a node's joining adds to the traffic and to the fibres that leave, and those totals.
        gain = np.stack([np.einsum("ij,j", each, ~inside) - np.einsum("i,ij", inside, each) for each in matrices])
        total = np.array([traffic.leaving(inside), fibres.leaving(inside)])
        best, free_at = inside.copy(), np.zeros(nodes, dtype=np.int64)
        yield _Cut(_reshape(both, gain, total, inside.copy(), best, free_at, random), best)


@hot_loop
def _reshape(
    both: Floats, gain: Floats, total: Floats, inside: Sides, best: Sides, free_at: Ints, random: RandomState
) -> float:
    """Tabu search that moves one node across the cut at a time. It returns the ratio of the ``best`` set."""
    record, nodes = 0.0, len(inside)
    for move in range(min(_MOVES, 20 * nodes)):
        chosen, highest = -1, -1.0
        for node in range(nodes):
            sign = 1 - 2 * inside[node]
            fibres = total[1] + sign * gain[1, node]
            if free_at[node] <= move and fibres > 0.5 and total[0] + sign * gain[0, node] > highest * fibres:
                chosen, highest = node, (total[0] + sign * gain[0, node]) / fibres
        if chosen >= 0:
            sign = 1 - 2 * inside[chosen]
            inside[chosen], free_at[chosen] = not inside[chosen], move + 3 + below(random, 4 + min(nodes // 4, 40))
            for kind in range(2):
                total[kind] += sign * gain[kind, chosen]
                for node in range(nodes):
                    gain[kind, node] -= sign * both[kind, chosen, node]
            if highest > record:
                record = highest
                for node in range(nodes):
                    best[node] = inside[node]
    return record
