"""When a tree dives, and when it solves the integer master."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from wavecol.cg.acceptance import Acceptance
from wavecol.cg.clock import Clock
from wavecol.cg.diving import Diver
from wavecol.cg.errors import SolverError
from wavecol.cg.integer import solve_over
from wavecol.cg.master import Master
from wavecol.cg.pricer import Pricer, Prices
from wavecol.cg.program import Cut, Decision
from wavecol.cg.settings import Relaxation, Round, Settings

_COLUMNS_A_ROW = 5  # in the integer master
_INTEGER_NODES = 100


class Heuristics:
    """Shares a tree's work with the heuristics. It counts LP solves and not seconds, so that a run repeats.

    Dives get as many solves as the tree at first, and fewer for each dive in a row that finds nothing better.
    The integer master runs at the root, and whenever the number of nodes has grown eightfold.
    """

    def __init__(
        self, master: Master, pricers: Sequence[Pricer], settings: Settings, acceptance: Acceptance, clock: Clock
    ) -> None:
        self._master, self._settings, self._acceptance, self._clock = master, settings, acceptance, clock
        self._diver = Diver(master, pricers, settings, acceptance, clock)
        self._first_solve, self._spent, self._fruitless = master.solves, 0, 0
        self._nodes, self._integer_at = 0, 1

    def run(
        self, relaxation: Relaxation, bound: float, everywhere: Sequence[Decision], on_round: Callable[[Round], None]
    ) -> None:
        """Look for solutions from the node that the master holds, until one meets the tree's ``bound``.

        The decisions ``everywhere`` are those that hold at every node.
        """
        node: list[Decision] = [*self._master.cuts, *self._master.restrictions]
        self._nodes += 1
        self._dive(relaxation, bound, on_round)
        if self._nodes >= self._integer_at and not self._finished(bound):
            self._integer_at *= 8
            self._solve_integer(relaxation.prices, bound, everywhere)
        self._master.impose(node)

    def _finished(self, bound: float) -> bool:
        settings, cost = self._settings, self._acceptance.incumbent.cost
        return self._clock.expired or settings.meets(bound, cost) or settings.within_gap(settings.proven(bound), cost)

    def _dive(self, relaxation: Relaxation, bound: float, on_round: Callable[[Round], None]) -> None:
        """Go on with the dives from an earlier node, or start those from this one if they are over."""
        master, diver, incumbent = self._master, self._diver, self._acceptance.incumbent
        if not diver.forks and relaxation.solution is not None and self._may_dive():
            diver.start(relaxation.solution, relaxation.prices, self._settings.discrepancy)
        while diver.forks and self._may_dive() and not self._finished(bound):
            solves, cost = master.solves, incumbent.cost
            diver.dive(lambda each: on_round(replace(each, bound=bound)))  # a dive's own bound holds only for it
            self._spent += master.solves - solves
            self._fruitless = 0 if incumbent.cost < cost else self._fruitless + (master.solves > solves)

    def _may_dive(self) -> bool:
        return self._spent * (2 + self._fruitless / 4) <= self._master.solves - self._first_solve

    def _solve_integer(self, prices: Prices | None, bound: float, everywhere: Sequence[Decision]) -> None:
        """Over the permanent columns, the incumbent's, and those of the least reduced cost."""
        master, pool, incumbent = self._master, self._master.pool, self._acceptance.incumbent
        promise = -np.arange(len(pool)) if prices is None else pool.reduced_costs(prices)
        best = np.argsort(promise, kind="stable")[: 100 + _COLUMNS_A_ROW * len(master.rows)]
        known = getattr(incumbent, "solution", None) or ()
        chosen = dict.fromkeys([*master.permanent, *(pool.columns[number] for number in best), *known])
        cuts = [each for each in everywhere if isinstance(each, Cut)]
        columns = [c for c in chosen if all(isinstance(each, Cut) or each.allows(c) for each in everywhere)]
        floor, clock = self._settings.proven(bound), self._clock.share(0.1)
        with suppress(SolverError):  # the tree does not depend on it
            found = solve_over(master, columns, cuts, clock, _INTEGER_NODES, floor, incumbent.cost)
            if found is not None and not any(cut.broken(found) for cut in cuts):
                self._acceptance.offer(found)
