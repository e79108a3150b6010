"""The flow bound of a live or protected network, and prices by arc to steer a search.

With shared protection, all the traffic must fit in what any one failure leaves. So each failure gives a flow bound.
All get a few subgradient steps, the more promising get more, and the best few get their LP.
"""

import math

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.flow.bound import FlowBound
from wavecol.models.optical.flow.lp import FlowLp, is_quick
from wavecol.models.optical.flow.subgradient import SubgradientAscent
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats, Ints

_FINALISTS = 3


class Scenarios:
    """An ascent with no failure and, under shared protection, one for each failure. The strongest come first."""

    def __init__(self, problem: LightpathProblem, run: LightpathRun) -> None:
        self._problem, self._run = problem, run
        self.ascents = [SubgradientAscent(FlowBound(problem, run))]
        self._lps: dict[SubgradientAscent, FlowLp] = {}

    def ascend(self, steps: int, clock: Clock) -> None:
        problem, run = self._problem, self._run
        self.ascents[0].ascend(steps, clock)
        if len(self.ascents) == 1 and (problem.protection == SHARED).any():
            start = self.ascents[0].flow.best.prices + self.ascents[0].prices
            start = start / 2 if problem.maximise else start / start.mean()
            for failure in range(len(problem.failures)):
                if not (run.done or clock.expired):
                    self.ascents.append(SubgradientAscent(FlowBound(problem, run, failure), start))
                    self.ascents[-1].ascend(steps // 10, clock, cuts=False)
            for share, more in ((1 / 3, steps // 5), (1 / 9, steps // 2)):
                self._rank()
                for ascent in self.ascents[: max(_FINALISTS, math.ceil(share * len(self.ascents)))]:
                    ascent.ascend(more, clock, cuts=share < 1 / 3)
        self._rank()

    def solve_lps(self, clock: Clock, early_stop: bool = True) -> None:
        """On a live network the LP of min-RWA counts what is taken below the bound, so a higher one solves it again."""
        run, values = self._run, []
        for ascent in self.ascents[:_FINALISTS] if is_quick(self._problem) else ():
            while not (clock.expired or (early_stop and run.done)):
                before = run.bound
                self._lps[ascent] = FlowLp(ascent, clock, early_stop)
                if run.bound == before or self._problem.maximise or not self._problem.spectrum.live:
                    break
            values += [] if run.statistics.lp_bound is None else [run.sign * run.statistics.lp_bound]
        run.statistics.lp_bound = run.sign * max(values) if values else None
        self._rank()

    @property
    def prices(self) -> Floats:
        """A mean over the scenarios, in which those near to the bound count most."""
        bounds = np.array([self._run.sign * ascent.flow.best.bound for ascent in self.ascents])
        weights = np.exp((bounds - bounds.max()) / (0.08 * abs(bounds.max()) + 1e-9))
        by_arc = np.array([ascent.flow.rows.by_arc(ascent.guiding_prices) for ascent in self.ascents])
        prices: Floats = weights @ by_arc / weights.sum()
        return prices

    def accepted(self) -> Ints:
        """By pair, the requests that the strongest relaxation carries, in whole numbers."""
        lp = self._lps.get(self.ascents[0])
        guide = self.ascents[0].guide() if lp is None else lp.guide(None)
        return np.bincount(guide.pair, minlength=self._problem.pairs)

    def _rank(self) -> None:
        self.ascents.sort(key=lambda ascent: -self._run.sign * ascent.flow.best.bound)
