"""Residual-capacity inequalities (Magnanti, Mirchandani and Vachani) on the lightpaths of a pair.

Take any set Q of demands, with the volume D in all. They would need m = ceil(D / C) lightpaths of the capacity C, the
last of which would hold r = D - C (m - 1). If the pair has w lightpaths, and x is the volume of Q on them, then

    x <= D - r (m - w)

Proof. A connection that crosses a pair twice can leave out the loop, so some best design has x <= D. That settles
w >= m. For a whole w < m, x <= C w = D - r - C (m - 1 - w) <= D - r (m - w), since r <= C. Nothing here depends on the
fibres, or on how the sizes pack. With m = 1 it reads x <= D w: little traffic still needs a whole lightpath.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from wavecol.cg import Cut, Solution
from wavecol.models.gwndp.column_generation.cuts import most_violated
from wavecol.models.gwndp.column_generation.master import DesignMaster
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.models.gwndp.traffic import Traffic

_ROUNDS = 15
_NEGLIGIBLE = 0.02  # a violation, in lightpaths


def inequality(traffic: Traffic, pair: int, demands: list[int]) -> tuple[dict[Variable, float], float]:
    """The left side and the right of  x - r w <= D - r m,  in lightpaths."""
    sizes, capacity = traffic.sizes[traffic.kind[demands]], traffic.capacity
    volume = int(sizes @ traffic.count[demands])
    needed = -(-volume // capacity)
    residual = volume - capacity * (needed - 1)
    weights: dict[Variable, float] = {(Family.LIGHTPATHS, pair): -residual / capacity}
    weights.update(
        {(Family.TRAFFIC, k, pair): size / capacity for k, size in zip(demands, sizes.tolist(), strict=True)}
    )
    return weights, (volume - residual * needed) / capacity


class ResidualCapacity:
    """Cuts stay for good, so there are only a few rounds of them, at the top of the tree."""

    def __init__(self, model: DesignMaster) -> None:
        self._model, self._rounds = model, 0

    def __call__(self, solution: Solution) -> Iterator[Cut]:
        """The best Q has the demands whose share on the pair is above the fraction of w (Atamtürk and Rajan)."""
        self._rounds += 1
        if self._rounds > _ROUNDS:
            return
        traffic, variables, chosen = self._model.design.traffic, project(solution), defaultdict(list)
        for variable, value in variables.items():
            if variable[0] == Family.TRAFFIC:
                _, demand, pair = variable
                if value > traffic.count[demand] * (variables.get((Family.LIGHTPATHS, pair), 0.0) % 1):
                    chosen[pair].append(demand)
        found = [inequality(traffic, pair, demands) for pair, demands in chosen.items()]
        excess = [sum(w * variables.get(each, 0.0) for each, w in weights.items()) - most for weights, most in found]
        for index in most_violated(self._model, np.array(excess) - _NEGLIGIBLE):
            yield Cut(LinearForm(found[index][0]), upper=found[index][1])
