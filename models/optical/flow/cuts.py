"""Link prices from cuts, for min-RWA.

Where the bottleneck is a cut, as in a long thin network, the best prices are 1 on the cut and 0 elsewhere.
Subgradient steps and the LP approach these slowly, but even rough prices show where the cut lies.
"""

import numpy as np
from numpy.typing import NDArray

from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.routing import DEDICATED
from wavecol.pricing.compiler import Floats, Ints, hot_loop
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.random import RandomState, below

Sides = NDArray[np.bool_]

_CENTRES = 100
_STARTS, _MOVES = 50, 2_000
_MOST_NODES = 2_000  # for reshaping, which keeps node-to-node tables


def tightest_cut(rows: Relaxation, prices: Floats, random: RandomState) -> Floats:
    """A cut with many requests for each fibre: the best around a ball under these prices, or one reshaped from it."""
    problem = rows.problem
    network, graph = problem.network, problem.network.graph
    working = ~problem.failures.closed([] if rows.failure is None else [rows.failure])
    centres = np.unique(np.linspace(0, graph.nodes - 1, _CENTRES).astype(np.int64))
    lengths = (prices + 1e-3 * prices.mean())[network.span]
    slots = problem.shortest_slots * (1 + (problem.protection == DEDICATED))
    source, target, count = problem.source, problem.target, problem.count * slots
    if problem.instance.symmetric:
        source, target, count = np.append(source, target), np.append(target, source), np.tile(count, 2)

    balls, fibres_by_arc = [], network.fibres[network.span] * working
    for side, sign in ((graph, 1), (graph.reversed(), -1)):  # balls that traffic leaves, and that it enters
        for distance in shortest_trees(side, lengths, centres).cost:
            rank = np.argsort(np.argsort(sign * distance, kind="stable"))
            fibres = _leaving(rank, graph.tail, graph.head, fibres_by_arc)
            ratio = _leaving(rank, source, target, count) / np.maximum(fibres, 1)
            balls.append((float(ratio.max()), rank <= ratio.argmax()))
    balls.sort(key=lambda ball: -ball[0])
    if graph.nodes <= _MOST_NODES:
        requests, capacity = np.zeros((2, graph.nodes, graph.nodes))
        np.add.at(requests, (source, target), count)
        np.add.at(capacity, (graph.tail, graph.head), fibres_by_arc)
        both = np.stack((requests + requests.T, capacity + capacity.T))
        for _, inside in [*balls[:5], *balls[5 :: 1 + len(balls) // _STARTS]]:
            # What a node's joining adds to the requests and to the fibres that leave, and those totals.
            gain = np.stack(
                [np.einsum("ij,j", each, ~inside) - np.einsum("i,ij", inside, each) for each in (requests, capacity)]
            )
            total = np.array(
                [
                    (count * (inside[source] > inside[target])).sum(),
                    (fibres_by_arc * (inside[graph.tail] > inside[graph.head])).sum(),
                ],
                float,
            )
            best, free_at = inside.copy(), np.zeros(graph.nodes, dtype=np.int64)
            balls.append((_reshape(both, gain, total, inside.copy(), best, free_at, random), best))
    inside, cut = max(balls, key=lambda ball: ball[0])[1], np.zeros(len(rows))
    cut[network.span[inside[graph.tail] & ~inside[graph.head] & working]] = 1.0
    return cut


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


def _leaving(rank: Ints, tail: Ints, head: Ints, amount: Ints) -> Floats:
    """For each r, the amount that goes from a node of rank at most r to one of a higher rank."""
    low, high = rank[tail], rank[head]
    outward = amount * (low < high)
    return np.cumsum(np.bincount(low, outward, len(rank)) - np.bincount(high, outward, len(rank)), dtype=float)
