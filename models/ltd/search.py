"""Local search over topologies. Annealing on the traffic's shortest distances finds starts; routing judges them."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.ltd.routing import route
from wavecol.models.ltd.statement import Light, Ltd, LtdRun, Topology
from wavecol.pricing.dijkstra import cheapest_paths, shortest_trees

Links = NDArray[np.bool_]  # whether there is a lightpath from one node to another


def search(ltd: Ltd, run: LtdRun, rounds: int, clock: Clock) -> None:
    """Each round routes one topology: a new start now and then, and otherwise a neighbour of the best."""
    run.enter("local search")
    nodes, starts = ltd.pairs.nodes, _starts(ltd, run.rng, clock)
    for number in run.loop(rounds, clock):
        if run.plan is None or number < 6 or number % 50 == 0:
            links = next(starts)
        else:
            links = np.isin(ltd.pair, list(run.plan.topology))
            # Most neighbours are plainly worse, and their distances show it.
            links = min(
                (_neighbour(ltd, links, run.rng) for _ in range(1 + nodes)), key=lambda each: _distance(ltd, each)
            )
        ltd.offer(run, route(ltd, realise(ltd, links, run.rng), clock, run.cost).plan)
        run.statistics.count(moves=1)


def _starts(ltd: Ltd, rng: np.random.Generator, clock: Clock) -> Iterator[Links]:
    """First a ring, which is quick. Then the ends of annealing, which on fibres lean ever more to short lightpaths."""
    nodes = ltd.pairs.nodes
    links, ring = np.zeros((nodes, nodes), dtype=np.bool_), np.flatnonzero(ltd.transmitters * ltd.receivers)
    for ends in zip(ring.tolist(), np.roll(ring, -1).tolist(), strict=True):
        _add(ltd, links, *ends)
    yield (links := _filled(ltd, links, rng))
    for attempt in count():
        thrift, moves = (0, 0.1, 0.3, 1, 10)[attempt % 5] * bool(ltd.wavelengths), min(20 * nodes**2, 5_000)
        value = _distance(ltd, links, thrift)
        for move in range(moves):
            other = _neighbour(ltd, links, rng)
            found = _distance(ltd, other, thrift)
            if found < value * (1 - 0.1 / nodes * (1 - move / moves) ** 2 * math.log(1 - rng.random())):
                links, value = other, found
            if clock.expired:
                break
        yield links


def _distance(ltd: Ltd, links: Links, thrift: float = 0.0) -> float:
    """The traffic's mean distance, in hops or in delay. ``thrift`` adds the fibre that the lightpaths need."""
    far, mean_load = ltd.propagation, min(2 * ltd.share.sum() / max(1, links.sum()), 0.9 * ltd.room)
    hop = 1.0 if ltd.delay is None else far + ltd.room / (ltd.room - mean_load) ** 2
    length = np.where(links, hop, np.inf)[ltd.pair >= 0]
    distance = shortest_trees(ltd.pairs, length, np.arange(len(links))).cost
    longest = len(links) * float(np.max(hop, initial=0, where=np.isfinite(hop)))
    used = far[links].mean() / (far[np.isfinite(far)].mean() or 1) if thrift and links.any() else 0.0
    return float((np.minimum(distance, 2 * longest) * ltd.share).sum() * (1 + thrift * used))


def _add(ltd: Ltd, links: Links, i: int, j: int) -> None:
    reachable = ltd.propagation[i, j] + ltd.two_way * min(ltd.propagation[j, i], 1e300) < 1e300
    if i != j and reachable and links[i].sum() < ltd.transmitters[i] and links[:, j].sum() < ltd.receivers[j]:
        links[i, j], links[j, i] = True, links[j, i] or ltd.two_way


def _filled(ltd: Ltd, links: Links, rng: np.random.Generator) -> Links:
    spare = np.outer(links.sum(axis=1) < ltd.transmitters, links.sum(axis=0) < ltd.receivers) & ~links
    for i, j in rng.permutation(np.argwhere(spare)).tolist():
        _add(ltd, links, i, j)
    return links


def _neighbour(ltd: Ltd, links: Links, rng: np.random.Generator) -> Links:
    """Take two or three lightpaths down, let them exchange their heads, and use any ports that are left."""
    links, present = links.copy(), np.argwhere(links)
    tails, heads = present[rng.integers(len(present), size=rng.integers(2, 4))].T if len(present) else present.T
    links[tails, heads] = False
    links[heads, tails] &= not ltd.two_way
    for i, j in zip(tails.tolist(), np.roll(heads, 1).tolist(), strict=True):
        _add(ltd, links, i, j)
    return _filled(ltd, links, rng)


def realise(ltd: Ltd, links: Links, rng: np.random.Generator) -> Topology:
    """The lightpaths that fit on the fibres, the shortest first, each on its shortest idle route."""
    if not ltd.wavelengths:
        return dict.fromkeys(ltd.pair[links].tolist(), Light())
    network, ends = ltd.network, np.argwhere(links)
    layers = np.arange(min(ltd.wavelengths, len(ends)))
    spare, topology = np.tile(network.fibres[network.span], (len(layers), 1)), {}
    for i, j in ends[np.argsort(ltd.propagation[links] * rng.uniform(1, 1.5, len(ends)))].tolist():
        length = np.where(spare > 0, ltd.length, np.inf)
        paths = cheapest_paths(network.graph, length, np.full(len(layers), i), layers, np.full(len(layers), j), layers)
        if np.isfinite(paths.cost[wavelength := int(paths.cost.argmin())]):
            spare[wavelength, paths.path(wavelength)] -= 1
            topology[int(ltd.pair[i, j])] = Light(paths.path(wavelength).tolist(), wavelength)
    return with_opposites(ltd, topology)


def with_opposites(ltd: Ltd, topology: Topology) -> Topology:
    """Under ``two_way``, only the lightpaths whose opposites are there too."""
    opposite = ltd.pair[ltd.pairs.head, ltd.pairs.tail]
    return {pair: light for pair, light in topology.items() if not ltd.two_way or opposite[pair] in topology}
