"""Sums over the fibres that are whole in every design. The tree may bound any of them, or branch on it."""

from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.cutsets import crossing_arcs, fibre_cuts, starting_sets
from wavecol.models.gwndp.fibre_tree.primal_dual import Singles
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing.compiler import Ints


class Sums(NamedTuple):
    """Sum r is  sum_o coefficient[o, r] z_o,  over the options o = (a, n), and is at least ``need[r]``.

    The first ones say whether ``arc[r]`` has ``fibres[r]`` or more, and need nothing. The rest are the left sides of
    the cut-set inequalities: the links and the fibres that leave a node set.
    """

    coefficient: Singles
    need: Singles
    arc: Ints
    fibres: Ints


def list_sums(design: Gwndp) -> Sums:
    network = design.network
    counts, cuts = np.arange(network.cost.shape[1]), fibre_cuts(design, starting_sets(design))
    arc, fibres = ((counts > network.least[:, None]) & (counts <= network.most[:, None])).nonzero()
    at_least = (np.arange(len(network.km))[:, None, None] == arc) & (counts[:, None] >= fibres)
    leaving = crossing_arcs(design, cuts.sets).T[:, None, :] * np.minimum(counts[:, None], cuts.clip).astype(np.float32)
    coefficient = np.concatenate((at_least, leaving), axis=2).astype(np.float32).reshape(network.cost.size, -1)
    return Sums(coefficient, np.append(np.full(len(arc), -np.inf), cuts.need).astype(np.float32), arc, fibres)
