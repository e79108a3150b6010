"""Cut-set inequalities. A node set that sends out the volume v needs, across its boundary,

    ceil(v / capacity) lightpaths,  k = ceil(v / capacity / W) fibres,  and ceil(k / most) links,

where no link has more than ``most`` fibres. A survivable design needs two links.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import shortest_trees

Sets = NDArray[np.bool_]  # a row for each set, a column for each node

_ENUMERATED = 11  # up to this many nodes, every set is tried


class Needs(NamedTuple):
    """By set, what must leave it."""

    lightpaths: Ints
    fibres: Ints
    links: Ints


class FibreCuts(NamedTuple):
    """Cut i is  sum(min(n_a, clip[i]) : a leaves sets[i]) >= need[i],  where n_a is the fibres on arc a."""

    sets: Sets
    clip: Ints
    need: Ints


def crossing_arcs(design: Gwndp, sets: Sets) -> NDArray[np.bool_]:
    """By set and arc, whether the arc leaves the set. For a single set, by arc alone."""
    arcs = design.network.arcs
    return sets[..., arcs.tail] & ~sets[..., arcs.head]


def crossing_pairs(design: Gwndp, inside: Sets) -> list[int]:
    """The node pairs that leave one set."""
    pairs: list[int] = design.network.pair[np.ix_(inside, ~inside)].ravel().tolist()
    return pairs


def outflow(sets: Sets, matrix: Floats | Ints) -> Floats:
    """By set, the sum of a node-to-node matrix from inside to outside."""
    inside = sets.astype(np.float64)
    total: Floats = ((inside @ matrix) * (1 - inside)).sum(axis=1)
    return total


def needs(design: Gwndp, sets: Sets) -> Needs:
    traffic = design.traffic
    lightpaths = -(-outflow(sets, traffic.volume).round().astype(np.int64) // max(1, traffic.capacity))
    for least in () if traffic.nested else traffic.sizes[:4].tolist():
        # Count in connections of one size: a lightpath holds floor(capacity / size) of them, whatever else it has.
        weight = np.zeros_like(traffic.volume)
        np.add.at(weight, (traffic.source, traffic.target), traffic.count * (traffic.size // least))
        held = max(1, traffic.capacity // least)
        lightpaths = np.maximum(lightpaths, -(-outflow(sets, weight).round().astype(np.int64) // held))
    fibres = -(-lightpaths // design.wavelengths)
    links = -(-fibres // max(1, design.network.most.max(initial=0)))
    return Needs(lightpaths, fibres, np.maximum(links, 2 * (fibres > 0) * design.survivable))


def fibre_cuts(design: Gwndp, sets: Sets) -> FibreCuts:
    """The cuts on links and on fibres of some sets, less those that say nothing more."""
    _, fibres, links = needs(design, sets)
    on_links, on_fibres, most = links > 0, fibres > links, design.network.cost.shape[1] - 1
    clip = np.append(np.ones(on_links.sum(), dtype=np.int64), np.minimum(fibres[on_fibres], most))
    need = np.append(links[on_links], fibres[on_fibres])
    return FibreCuts(np.concatenate((sets[on_links], sets[on_fibres])), clip, need)


def supply(design: Gwndp, cuts: FibreCuts, choice: Floats) -> Floats:
    """By cut, its left side when arc a has n fibres with the weight ``choice[a, n]``."""
    total = np.zeros(len(cuts.need))
    for clip in np.unique(cuts.clip).tolist():
        matrix = between_nodes(design, choice @ np.minimum(np.arange(choice.shape[1]), clip))
        total[cuts.clip == clip] = outflow(cuts.sets[cuts.clip == clip], matrix)
    return total


def between_nodes(design: Gwndp, by_arc: Floats) -> Floats:
    arcs, nodes = design.network.arcs, design.network.nodes
    return np.bincount(arcs.tail * nodes + arcs.head, by_arc, nodes**2).astype(np.float64).reshape(nodes, nodes)


def starting_sets(design: Gwndp) -> Sets:
    """Every set of a small network. Otherwise the balls around each node, and their complements."""
    nodes = design.network.nodes
    if nodes <= _ENUMERATED:
        return (np.arange(1, 2**nodes - 1)[:, None] >> np.arange(nodes) & 1).astype(np.bool_)
    distance = shortest_trees(design.network.arcs, design.network.km + 1e-9, np.arange(nodes)).cost
    rank = np.argsort(np.argsort(distance, axis=1, kind="stable"), axis=1)
    radii = np.unique(np.geomspace(1, nodes - 1, min(nodes, 1000 // nodes)).astype(np.int64))
    balls = (rank[:, None, :] < radii[None, :, None]).reshape(-1, nodes)
    return np.unique(np.concatenate((balls, ~balls)), axis=0)


def tight_sets(design: Gwndp, start: Sets, choice: Floats, rng: np.random.Generator) -> Sets:
    """The starting sets, and in a large network those one or two nodes away from the tightest."""
    if (nodes := design.network.nodes) <= _ENUMERATED:
        return start
    found = sets = start
    for _ in range(2):
        cuts = fibre_cuts(design, sets)
        slack = supply(design, cuts, choice) - cuts.need + 0.3 * rng.random(len(cuts.need))
        tightest = cuts.sets[np.argsort(slack)[: max(1, min(60, 1500 // nodes))]]
        sets = (tightest[:, None, :] ^ np.eye(nodes, dtype=np.bool_)).reshape(-1, nodes)
        found = np.concatenate((found, sets))
    _, first = np.unique(np.packbits(found, axis=1), axis=0, return_index=True)
    return found[first]
