"""The best solution so far, which a tree and its heuristics try to beat."""

import math

from wavecol.cg.errors import require_number
from wavecol.cg.program import Solution


class Incumbent:
    """The best integer solution known. Subclass it to keep solutions in a form of your own."""

    def __init__(self, cost: float = math.inf) -> None:
        _require_cost(cost)
        self._cost = cost
        self.solution: Solution | None = None

    @property
    def cost(self) -> float:
        return self._cost

    def offer(self, cost: float, solution: Solution) -> None:
        """Keep a solution if it is the best so far."""
        _require_cost(cost)
        if cost < self._cost:
            self._cost, self.solution = cost, solution


def _require_cost(cost: float) -> None:
    require_number(cost, "an incumbent's cost")
    if cost == -math.inf:
        raise ValueError("an incumbent's cost cannot be minus infinity; with no solution yet it is plus infinity")
