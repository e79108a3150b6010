"""Separating cut-set inequalities for the master."""

from collections.abc import Iterator

import numpy as np

from wavecol.cg import Cut, Solution
from wavecol.models.gwndp.cutsets import fibre_cuts, needs, outflow, starting_sets, supply, tight_sets
from wavecol.models.gwndp.decomposition.master import DesignMaster
from wavecol.models.gwndp.decomposition.tallies import Family, Tally, Weighted, totals
from wavecol.models.gwndp.survival import make_scout, survives
from wavecol.pricing.compiler import Floats

_AT_ONCE = 30  # the most cuts of each kind in a round


class CutSets:
    """On whole fibres it is sure to find a topology that does not survive, so the tree stays exact."""

    def __init__(self, model: DesignMaster, rng: np.random.Generator) -> None:
        self._model, self._rng = model, rng
        self._start = self._sets = starting_sets(model.design)
        self._cuts, self._lightpaths = fibre_cuts(model.design, self._sets), needs(model.design, self._sets).lightpaths

    def __call__(self, solution: Solution) -> Iterator[Cut]:
        design, tallies = self._model.design, totals(solution)
        sites, choice = design.sites, self._model.choice(tallies)
        sets = tight_sets(design, self._start, choice, self._rng)
        scout, built = make_scout(sites.nodes), (choice[:, 0] < 0.5).astype(np.int64)
        if design.survivable and not survives(sites.arcs, built, design.traffic.volume, scout):
            sets = np.vstack((sets, scout.entry >= 0))
        if sets is not self._sets:
            self._sets, self._cuts, self._lightpaths = sets, fibre_cuts(design, sets), needs(design, sets).lightpaths

        for index in _most_broken(self._cuts.need - supply(design, self._cuts, choice)):
            inside, clip, need = (part[index] for part in self._cuts)
            crossing = np.flatnonzero(inside[sites.arcs.tail] & ~inside[sites.arcs.head])
            weights: dict[Tally, float] = {(Family.FIBRE, a, n + 1): 1 for a in crossing.tolist() for n in range(clip)}
            yield Cut(Weighted(weights), lower=float(need - np.minimum(sites.least[crossing], clip).sum()))

        lightpaths = np.zeros((sites.nodes,) * 2)
        lightpaths[sites.pair >= 0] = [tallies.get((Family.LIGHTPATHS, e), 0.0) for e in range(len(sites.pairs.head))]
        for index in _most_broken(self._lightpaths - outflow(sets, lightpaths)):
            pairs = sites.pair[np.ix_(sets[index], ~sets[index])].ravel().tolist()
            yield Cut(Weighted({(Family.LIGHTPATHS, pair): 1 for pair in pairs}), lower=float(self._lightpaths[index]))


def _most_broken(shortfall: Floats) -> list[int]:
    broken = np.flatnonzero(shortfall > 0.01)
    chosen: list[int] = broken[np.argsort(-shortfall[broken], kind="stable")[:_AT_ONCE]].tolist()
    return chosen
