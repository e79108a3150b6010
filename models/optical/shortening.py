"""Shorter routes for a plan's requests, within the same spectrum and with no more conversions.

The LP of least length gives a bound and link prices. The search then charges each way what it costs above the
cheapest under length plus price. It frees some requests that pay such a charge, and ejects until all have a place
again. A plan is kept only if it is whole and shorter.
"""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, islice

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.flow.length import LeastLength
from wavecol.models.optical.options import ShorteningSettings
from wavecol.models.optical.placement.candidates import Ways, drawn_ways, joined, way_costs
from wavecol.models.optical.placement.moves import HEAVIEST, Tuning
from wavecol.models.optical.placement.partial_plan import BATCH, UNIT, PartialPlan
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats, Ints

E = lambda k, d: float(os.environ.get(k, d))
SECONDS = 1.5
_SHARE = 0.03  # of the time limit, kept for this while the objective is open
_TUNING = Tuning(
    evicting=E("SEV", 8), waiting=E("SWT", 4), temperature=E("ST", 40), opening=E("SOP", 10), conversion=20 * UNIT
)
_WEIGHT = E("SW", 60)  # a request's first, for each link of average length on its way
_EAGERNESS = E("SE", 10)  # how many times dearer a detour is here than in the search for wavelengths
_MOVES = int(E("SM", 3000))  # for each request, at the most
_NEAR = 1e-4  # a plan so near to the bound is short enough


@contextmanager
def shortening_afterwards(run: LightpathRun) -> Iterator[bool]:
    """Keep a little of the time from what runs inside, if shortening is wanted. It yields whether it is."""
    wanted = run.settings(ShorteningSettings).shorten
    with run.on(clock := run.share(1 - wanted * min(_SHARE, SECONDS / (run.clock.remaining or 1)))):
        yield wanted
    if clock.expired and not run.solved and run.stopped != "callback":
        run.stopped = "time limit"


def shorten(
    problem: LightpathProblem,
    run: LightpathRun,
    plan: Plan,
    width: int,
    capacity: Ints,
    realised: Callable[[Plan], Plan | None] = lambda plan: plan,
    conversions: float | None = None,
) -> None:
    """Shorten the run's plan, which on ``problem`` is ``plan``. What is found there must be ``realised`` for the run.

    A shorter plan may have ``conversions``: by default, as many as this one.
    """
    run.enter("shortening")
    clock, least = run.clock.share(1), LeastLength(problem, plan, capacity)
    if run.limits.iterations is None:
        clock.allow(SECONDS, within=run.clock)
    whole = bool((problem.lengths % 1 == 0).all())

    def bound() -> float:
        return max(0, math.ceil(least.best.bound) if whole else least.best.bound)

    if problem.length(plan) > bound() * (1 + _NEAR) and not clock.expired:
        ways = least.solve(clock if run.limits.iterations else clock.share(0.4), run.limits.iterations)
        if problem.length(plan) > bound() * (1 + _NEAR) and not clock.expired and PartialPlan.fits(problem, width):
            shorter = _Shortening(problem, run, plan, width, clock, conversions).search(
                least.best.prices, ways, bound() * (1 + _NEAR)
            )
            if shorter is not plan and (found := realised(shorter)) is not None:
                run.offer(found, ties=True)
    run.secondary = bound(), least.best.prices


class _Shortening:
    def __init__(
        self,
        problem: LightpathProblem,
        run: LightpathRun,
        plan: Plan,
        width: int,
        clock: Clock,
        conversions: float | None,
    ) -> None:
        self._problem, self._run, self._width, self._clock = problem, run, width, clock
        self._best, self._shortest = plan, problem.length(plan)
        self._conversions = int(plan.conversions.sum()) if conversions is None else conversions
        self._by_arc = problem.lengths[problem.network.span]
        self._unit = UNIT / (self._by_arc.mean() or 1.0)

    def search(self, prices: Floats, known: list[Ways], enough: float) -> Plan:
        problem, run, clock = self._problem, self._run, self._clock
        priced = self._by_arc + prices[problem.network.span]
        drawn = (
            drawn_ways(problem, each + 1e-3 / self._unit, self._width, int(E("SD", 5)), run.rng, clock)
            for each in (priced, self._by_arc)
        )
        served, tuning = np.bincount(self._best.pair, minlength=problem.pairs), _TUNING
        tuning = tuning._replace(conversion={0: math.inf, math.inf: 0}.get(self._conversions, tuning.conversion))
        partial = PartialPlan(problem, joined([*drawn, *known]), self._best, served, self._width, tuning, run.rng)
        self._lengths = way_costs(partial.ways, self._by_arc)
        self._descend(partial)
        least = partial.charge(self._unit * way_costs(partial.ways, priced))[partial.requests.pair]
        excess, base = partial.way_cost.copy(), _WEIGHT / UNIT * np.minimum(least, 1e4)
        partial.weigh(base)
        eagerness, left = _EAGERNESS, _MOVES * len(base)
        for _ in islice(count(), run.limits.iterations):
            if left <= 0 or clock.expired or self._shortest <= enough:
                break
            partial.way_cost[:] = eagerness * excess
            if not partial.waiting:
                regret = excess[partial.requests.way] * run.rng.random(len(base))
                partial.release(np.argsort(-regret)[: 1 + int(E("SK", 0.1) * (regret > 0).sum())])
            left -= BATCH
            run.statistics.count(moves=partial.move(BATCH))
            eagerness *= E("SDN", 0.98) if partial.waiting else E("SUP", 1.1)
            eagerness = min(eagerness, 100)
            if not partial.waiting:
                self._keep(partial)
            partial.weigh(base + E("SDEC", 0.97) * (partial.requests.weight - base))
        if self._best is not None and not clock.interrupted:
            partial = PartialPlan(problem, partial.ways, self._best, served, self._width, tuning, run.rng)
            self._lengths = way_costs(partial.ways, self._by_arc)
            self._descend(partial)
        return self._best

    def _descend(self, partial: PartialPlan) -> None:
        """Move requests to shorter ways that are free, evicting nobody, while that helps."""
        partial.charge(np.minimum(self._unit * self._lengths, HEAVIEST / 2))
        for _ in range(5):
            if not partial.improve():
                break
        self._keep(partial)

    def _keep(self, partial: PartialPlan) -> None:
        if not partial.waiting and (length := self._lengths[partial.requests.way].sum()) < self._shortest * (1 - 1e-12):
            plan = partial.plan()
            if plan.conversions.sum() <= self._conversions:
                self._best, self._shortest = self._problem.packed(plan), length
