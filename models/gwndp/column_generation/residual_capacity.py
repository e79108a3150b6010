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

from wavecol.cg import Cut, Solution
from wavecol.models.gwndp.column_generation.original_variables import Family, LinearForm, Variable, project
from wavecol.models.gwndp.statement import Gwndp

_ROUNDS = 15
_VIOLATION = 0.03  # in lightpaths


class ResidualCapacity:
    """Cuts stay for good, so there are only a few rounds of them, at the top of the tree."""

    def __init__(self, design: Gwndp) -> None:
        traffic = design.traffic
        self._capacity, self._size, self._count = traffic.capacity, traffic.size.tolist(), traffic.count.tolist()
        self._rounds = 0

    def __call__(self, solution: Solution) -> Iterator[Cut]:
        """The best Q has the demands whose share on the pair is above the fraction of w (Atamtürk and Rajan)."""
        self._rounds += 1
        variables = project(solution) if self._rounds <= _ROUNDS else {}
        riders = defaultdict(list)
        for variable, value in variables.items():
            if variable[0] == Family.TRAFFIC:
                _, demand, pair = variable
                if value > self._count[demand] * (variables.get((Family.LIGHTPATHS, pair), 0.0) % 1):
                    riders[pair].append(demand)
        for pair, demands in riders.items():
            weights, most = self.inequality(pair, demands)
            if sum(weight * variables.get(each, 0.0) for each, weight in weights.items()) > most + _VIOLATION:
                yield Cut(LinearForm(weights), upper=most)

    def inequality(self, pair: int, demands: list[int]) -> tuple[dict[Variable, float], float]:
        """The left side and the right of  x - r w <= D - r m,  in lightpaths."""
        volume, capacity = sum(self._size[k] * self._count[k] for k in demands), self._capacity
        needed = -(-volume // capacity)
        residual = volume - capacity * (needed - 1)
        weights: dict[Variable, float] = {(Family.TRAFFIC, k, pair): self._size[k] / capacity for k in demands}
        return weights | {(Family.LIGHTPATHS, pair): -residual / capacity}, (volume - residual * needed) / capacity
