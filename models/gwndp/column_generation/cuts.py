"""Separating cut-set inequalities for the master."""

from collections.abc import Iterator

import numpy as np

from wavecol.cg import Cut, Solution
from wavecol.models.gwndp import cutsets
from wavecol.models.gwndp.column_generation.master import DesignMaster
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.pricing.compiler import Floats

_AT_ONCE = 30  # the most cuts of each kind in a round
_COEFFICIENTS = 100_000  # and of their coefficients, since a new cut needs one for each column of the pool


class CutSets:
    """Separation is heuristic, but on whole fibres it always cuts off a topology that is not survivable."""

    def __init__(self, model: DesignMaster, rng: np.random.Generator) -> None:
        self._model, self._rng = model, rng
        self._start = cutsets.starting_sets(model.design)
        self._turn_to(self._start)

    def _turn_to(self, sets: cutsets.Sets) -> None:
        design, self._sets = self._model.design, sets
        self._cuts, self._lightpaths = cutsets.fibre_cuts(design, sets), cutsets.needs(design, sets).lightpaths

    def __call__(self, solution: Solution) -> Iterator[Cut]:
        design, variables = self._model.design, project(solution)
        network, choice = design.network, self._model.choice(variables)
        sets = cutsets.tight_sets(design, self._start, choice, self._rng)
        if (vulnerable := design.vulnerable_set((choice[:, 0] < 0.5).astype(np.int64))) is not None:
            sets = np.vstack((sets, vulnerable))
        if sets is not self._sets:
            self._turn_to(sets)

        for index in most_violated(self._model, self._cuts.need - cutsets.supply(design, self._cuts, choice)):
            inside, clip, need = (part[index] for part in self._cuts)
            crossing = np.flatnonzero(cutsets.crossing_arcs(design, inside))
            weights: dict[Variable, float] = {
                (Family.FIBRE, a, n + 1): 1 for a in crossing.tolist() for n in range(clip)
            }
            yield Cut(LinearForm(weights), lower=float(need - np.minimum(network.least[crossing], clip).sum()))

        lightpaths = np.zeros((network.nodes,) * 2)
        pairs = range(len(network.pairs.head))
        lightpaths[network.pair >= 0] = [variables.get((Family.LIGHTPATHS, e), 0.0) for e in pairs]
        for index in most_violated(self._model, self._lightpaths - cutsets.outflow(sets, lightpaths)):
            leaving = cutsets.crossing_pairs(design, sets[index])
            yield Cut(LinearForm({(Family.LIGHTPATHS, e): 1 for e in leaving}), lower=float(self._lightpaths[index]))


def most_violated(model: DesignMaster, shortfall: Floats) -> list[int]:
    most = min(_AT_ONCE, 1 + _COEFFICIENTS // len(model.master.pool))
    broken = np.flatnonzero(shortfall > 0.01)
    chosen: list[int] = broken[np.argsort(-shortfall[broken], kind="stable")[:most]].tolist()
    return chosen
