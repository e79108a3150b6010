"""When a tree dives, and when it solves the integer master."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from wavecol.cg.branching import BranchingRule
from wavecol.cg.context import Context
from wavecol.cg.diving import Diver
from wavecol.cg.errors import SolverError
from wavecol.cg.integer import solve_over
from wavecol.cg.outcome import Relaxation, Round
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Cut, Decision

_COLUMNS_A_ROW = 5  # in the integer master
_INTEGER_NODES = 100


class Effort:
    """Allows one kind of dive half as many LP solves as the tree, and fewer for each in a row that finds nothing."""

    def __init__(self) -> None:
        self.solves = self.fruitless = 0

    def is_due(self, tree_solves: int) -> bool:
        return self.solves * (2 + self.fruitless / 2) <= tree_solves

    def spend(self, solves: int, improved: bool) -> None:
        self.solves += solves
        self.fruitless = 0 if improved else self.fruitless + (solves > 0)


class Heuristics:
    """Shares a tree's work with the heuristics. It counts LP solves and not seconds, so that a run repeats.

    Each runs at the root. The integer master runs again whenever the number of nodes has grown eightfold.
    """

    def __init__(self, context: Context, on_round: Callable[[Round], None]) -> None:
        self._master, _, self._settings, self._acceptance, self._clock = context
        self._bound = -np.inf  # the tree's, which listeners hear in place of a dive's own
        self._diver = Diver(context, on_round=lambda statistics: on_round(replace(statistics, bound=self._bound)))
        self._on_columns, self._on_candidates, self._first_solve = Effort(), Effort(), self._master.solves
        self._nodes, self._integer_at = 0, 1

    def run(
        self, relaxation: Relaxation, bound: float, everywhere: Sequence[Decision], rules: Sequence[BranchingRule]
    ) -> None:
        """Look for solutions from the node that the master holds, until one meets the tree's ``bound``.

        The decisions ``everywhere`` hold at every node. ``rules`` are the tree's, if they offer candidates.
        """
        master, diver, solution = self._master, self._diver, relaxation.solution or {}
        node = master.decisions
        self._nodes, self._bound = self._nodes + 1, bound
        if not diver.forks and self._is_due(self._on_columns):
            diver.start(solution, relaxation.prices, self._settings.discrepancy)
        while diver.forks and self._is_due(self._on_columns):
            self._spend(self._on_columns, diver.dive)
        if rules and self._is_due(self._on_candidates):
            self._spend(self._on_candidates, lambda: diver.follow(rules, node, solution, relaxation.prices))
        if self._nodes >= self._integer_at and not self._is_finished():
            self._integer_at *= 8
            self._solve_integer(relaxation.prices, everywhere)
        master.impose(node)

    def _is_finished(self) -> bool:
        settings, bound, cost = self._settings, self._bound, self._acceptance.incumbent.cost
        return self._clock.expired or settings.meets(bound, cost) or settings.within_gap(settings.proven(bound), cost)

    def _is_due(self, effort: Effort) -> bool:
        dived = self._on_columns.solves + self._on_candidates.solves
        return effort.is_due(self._master.solves - self._first_solve - dived) and not self._is_finished()

    def _spend(self, effort: Effort, dive: Callable[[], None]) -> None:
        solves, cost = self._master.solves, self._acceptance.incumbent.cost
        dive()
        effort.spend(self._master.solves - solves, self._acceptance.incumbent.cost < cost)

    def _solve_integer(self, prices: Prices | None, everywhere: Sequence[Decision]) -> None:
        """Over the permanent columns, the incumbent's, and those of the least reduced cost or else the newest."""
        master, pool, incumbent = self._master, self._master.pool, self._acceptance.incumbent
        promise = -np.arange(len(pool)) if prices is None else pool.reduced_costs(prices)
        best = np.argsort(promise, kind="stable")[: 100 + _COLUMNS_A_ROW * len(master.rows)]
        known = self._acceptance.best or ()
        chosen = dict.fromkeys([*master.permanent, *(pool.columns[number] for number in best), *known])
        cuts = [each for each in everywhere if isinstance(each, Cut)]
        columns = [c for c in chosen if all(isinstance(each, Cut) or each.allows(c) for each in everywhere)]
        floor, clock = self._settings.proven(self._bound), self._clock.share(0.1)
        with suppress(SolverError):  # the tree does not depend on it
            found = solve_over(master, columns, cuts, clock, _INTEGER_NODES, floor, incumbent.cost)
            if found is not None and not any(cut.broken(found) for cut in cuts):
                self._acceptance.offer(found)
