"""Link prices from cuts, for min-RWA.

Where the bottleneck is a cut, as in a long thin network, the best prices are 1 on the cut and 0 elsewhere.
Subgradient steps and the LP approach these slowly, but even rough prices show where the cut lies.
"""

import numpy as np

from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import shortest_trees

_CENTRES = 100


def tightest_cut(rwa: Rwa, prices: Floats) -> Floats:
    """Of the cuts around a ball of nodes under these prices, the one with the most requests for each fibre."""
    network, graph = rwa.network, rwa.network.graph
    centres = np.unique(np.linspace(0, graph.nodes - 1, _CENTRES).astype(np.int64))
    lengths = (prices + 1e-3 * prices.mean())[network.span]
    source, target, count = rwa.source, rwa.target, rwa.count
    if rwa.instance.symmetric:
        source, target, count = np.append(source, target), np.append(target, source), np.tile(count, 2)

    best, cut = 0.0, np.zeros(network.spans)
    for side, sign in ((graph, 1), (graph.reversed(), -1)):  # balls that traffic leaves, and that it enters
        for distance in shortest_trees(side, lengths, centres).cost:
            rank = np.argsort(np.argsort(sign * distance, kind="stable"))
            fibres = _leaving(rank, graph.tail, graph.head, network.fibres[network.span])
            ratio = _leaving(rank, source, target, count) / np.maximum(fibres, 1)
            if ratio[last := ratio.argmax()] > best:
                best, cut = ratio[last], np.zeros(network.spans)
                cut[network.span[(rank[graph.tail] <= last) & (rank[graph.head] > last)]] = 1.0
    return cut


def _leaving(rank: Ints, tail: Ints, head: Ints, amount: Ints) -> Floats:
    """For each r, the amount that goes from a node of rank at most r to one of a higher rank."""
    low, high = rank[tail], rank[head]
    outward = amount * (low < high)
    return np.cumsum(np.bincount(low, outward, len(rank)) - np.bincount(high, outward, len(rank)), dtype=float)
