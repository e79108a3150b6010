"""Local search over topologies. Annealing on the mean distance gives the starts, and the routing LP evaluates each."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.ltd.statement import Lightpath, Ltd, LtdRun, Topology
from wavecol.models.ltd.traffic_routing import route
from wavecol.pricing.dijkstra import cheapest_paths, shortest_trees

Adjacency = NDArray[np.bool_]  # whether there is a lightpath from one node to another


def search(ltd: Ltd, run: LtdRun, rounds: int, clock: Clock) -> None:
    """Each round routes one topology: a new start now and then, and otherwise a neighbour of the best."""
    run.enter("local search")
    nodes, starts = ltd.pairs.nodes, _starts(ltd, run.rng, clock)
    for number in run.loop(rounds, clock):
        if run.plan is None or number < 6 or number % 50 == 0:
            adjacent = next(starts)
        else:
            adjacent = np.isin(ltd.pair, list(run.plan.topology))
            # Most neighbours are plainly worse, and their distances show it.
            neighbours = [_neighbour(ltd, adjacent, run.rng) for _ in range(1 + nodes)]
            adjacent = min(neighbours, key=lambda each: _distance(ltd, each))
        ltd.offer(run, route(ltd, _route_lightpaths(ltd, adjacent, run.rng), clock, run.cost).plan)
        run.statistics.count(moves=1)


def _starts(ltd: Ltd, rng: np.random.Generator, clock: Clock) -> Iterator[Adjacency]:
    """First a ring, which is quick. Then the results of annealing, with a varying weight on the use of fibres."""
    nodes = ltd.pairs.nodes
    adjacent, ring = np.zeros((nodes, nodes), dtype=np.bool_), np.flatnonzero(ltd.transmitters * ltd.receivers)
    for ends in zip(ring.tolist(), np.roll(ring, -1).tolist(), strict=True):
        _add(ltd, adjacent, *ends)
    yield (adjacent := _use_spare_ports(ltd, adjacent, rng))
    for attempt in count():
        fibre_weight, moves = (0, 0.1, 0.3, 1, 10)[attempt % 5] * bool(ltd.wavelengths), min(20 * nodes**2, 5_000)
        value = _distance(ltd, adjacent, fibre_weight)
        for move in range(moves):
            other = _neighbour(ltd, adjacent, rng)
            found = _distance(ltd, other, fibre_weight)
            temperature = 0.1 / nodes * (1 - move / moves) ** 2  # relative to the value
            if found < value * (1 - temperature * math.log(1 - rng.random())):
                adjacent, value = other, found
            if clock.expired:
                break
        yield adjacent


def _distance(ltd: Ltd, adjacent: Adjacency, fibre_weight: float = 0.0) -> float:
    """The traffic's mean distance, in hops or in delay. ``fibre_weight`` penalises long lightpaths."""
    propagation = ltd.propagation
    mean_load = min(2 * ltd.demand.sum() / max(1, adjacent.sum()), 0.9 * ltd.scaled_capacity)
    hop = 1.0 if ltd.delay is None else propagation + ltd.scaled_capacity / (ltd.scaled_capacity - mean_load) ** 2
    length = np.where(adjacent, hop, np.inf)[ltd.pair >= 0]
    distance = shortest_trees(ltd.pairs, length, np.arange(len(adjacent))).cost
    longest = len(adjacent) * float(np.max(hop, initial=0, where=np.isfinite(hop)))
    used = 0.0
    if fibre_weight and adjacent.any():
        used = propagation[adjacent].mean() / (propagation[np.isfinite(propagation)].mean() or 1)
    return float((np.minimum(distance, 2 * longest) * ltd.demand).sum() * (1 + fibre_weight * used))


def _add(ltd: Ltd, adjacent: Adjacency, i: int, j: int) -> None:
    """Set up a lightpath from i to j, if the fibres lead there and both have a port to spare."""
    reachable = ltd.propagation[i, j] < math.inf and (not ltd.two_way or ltd.propagation[j, i] < math.inf)
    if i != j and reachable and adjacent[i].sum() < ltd.transmitters[i] and adjacent[:, j].sum() < ltd.receivers[j]:
        adjacent[i, j], adjacent[j, i] = True, adjacent[j, i] or ltd.two_way


def _use_spare_ports(ltd: Ltd, adjacent: Adjacency, rng: np.random.Generator) -> Adjacency:
    spare = np.outer(adjacent.sum(axis=1) < ltd.transmitters, adjacent.sum(axis=0) < ltd.receivers) & ~adjacent
    for i, j in rng.permutation(np.argwhere(spare)).tolist():
        _add(ltd, adjacent, i, j)
    return adjacent


def _neighbour(ltd: Ltd, adjacent: Adjacency, rng: np.random.Generator) -> Adjacency:
    """Take two or three lightpaths down, let them exchange their heads, and use any ports that are left."""
    adjacent, present = adjacent.copy(), np.argwhere(adjacent)
    tails, heads = present[rng.integers(len(present), size=rng.integers(2, 4))].T if len(present) else present.T
    adjacent[tails, heads] = False
    adjacent[heads, tails] &= not ltd.two_way
    for i, j in zip(tails.tolist(), np.roll(heads, 1).tolist(), strict=True):
        _add(ltd, adjacent, i, j)
    return _use_spare_ports(ltd, adjacent, rng)


def _route_lightpaths(ltd: Ltd, adjacent: Adjacency, rng: np.random.Generator) -> Topology:
    """The lightpaths that fit on the fibres, the shortest first, each on its shortest idle route."""
    if not ltd.wavelengths:
        return dict.fromkeys(ltd.pair[adjacent].tolist(), Lightpath())
    network, ends = ltd.network, np.argwhere(adjacent)
    layers = np.arange(min(ltd.wavelengths, len(ends)))
    spare, topology = np.tile(network.fibres[network.span], (len(layers), 1)), {}
    for i, j in ends[np.argsort(ltd.propagation[adjacent] * rng.uniform(1, 1.5, len(ends)))].tolist():
        length = np.where(spare > 0, ltd.length, np.inf)
        paths = cheapest_paths(network.graph, length, np.full(len(layers), i), layers, np.full(len(layers), j), layers)
        if np.isfinite(paths.cost[wavelength := int(paths.cost.argmin())]):
            spare[wavelength, paths.path(wavelength)] -= 1
            topology[int(ltd.pair[i, j])] = Lightpath(paths.path(wavelength).tolist(), wavelength)
    return with_opposites(ltd, topology)


def with_opposites(ltd: Ltd, topology: Topology) -> Topology:
    """Under ``two_way``, only the lightpaths whose opposites are there too."""
    opposite = ltd.pair[ltd.pairs.head, ltd.pairs.tail]
    return {pair: lightpath for pair, lightpath in topology.items() if not ltd.two_way or opposite[pair] in topology}
