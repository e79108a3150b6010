"""Shorter routes for a plan's requests, within the same spectrum and with no more conversions.

The LP of least length gives a bound and link prices. The search then charges each way what it costs above the
cheapest under length plus price. It frees some requests that pay such a charge, and ejects until all have a place
again. A plan is kept only if it is whole and shorter.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.flow.length import LeastLength, priced_lengths
from wavecol.models.optical.options import ShorteningSettings
from wavecol.models.optical.placement.candidates import Ways, drawn_ways, joined, way_lengths
from wavecol.models.optical.placement.partial_plan import BATCH, UNIT, PartialPlan
from wavecol.models.optical.placement.schedule import BLOCKS
from wavecol.models.optical.placement.state import HEAVIEST, Tuning
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.compiler import Floats, Ints

ProblemT = TypeVar("ProblemT", bound=LightpathProblem)

SECONDS = 1.5
_SHARE = 0.03  # of the time limit, kept for this while the objective is open
_FIRST_WEIGHT = 0.15  # of the cost of a request's cheapest way
_EAGERNESS = 10.0  # how many times dearer a detour is at first than in the search for wavelengths
_FREED = 0.1  # the share of the requests that pay a charge which is freed at a time
_DRAWS = 5
_MOVES = 3000  # for each request, at the most
_NEAR = 1e-4  # a plan so near to the bound is short enough


class _Pace(NamedTuple):
    """Freed blocks leave splinters, and find their places again far more slowly than wavelengths do.

    Attributes:
        kept: The share of a request's gained weight that remains after each batch.
        most_freed: The most requests that are freed at a time.
    """

    tuning: Tuning
    kept: float
    most_freed: int
    splinter: float = 0.0


_ON_WAVELENGTHS = _Pace(Tuning(evicting=8, waiting=4, temperature=40, opening=10, conversion=20 * UNIT), 0.97, 40)
_ON_BLOCKS = _Pace(BLOCKS.tuning, 1 - BLOCKS.decay, 3, BLOCKS.splinter)


@contextmanager
def shortening_afterwards(run: LightpathRun) -> Iterator[bool]:
    """Keep a little of the time from what runs inside, if shortening is wanted. It yields whether it is."""
    wanted = run.settings(ShorteningSettings).shorten
    with run.on(clock := run.share(1 - wanted * min(_SHARE, SECONDS / (run.clock.remaining or 1)))):
        yield wanted
    if clock.expired and not run.solved and run.stopped != "callback":
        run.stopped = "time limit"


def optimise_and_shorten(
    problem: ProblemT, run: LightpathRun, optimise: Callable[[ProblemT, LightpathRun], None]
) -> None:
    """Settle the objective, and then shorten the plan within the given wavelengths or slots, or those that it uses."""
    with shortening_afterwards(run) as wanted:
        if not run.solved:
            optimise(problem, run)
    if wanted and run.plan is not None:
        width = problem.wavelengths or int(run.cost)
        capacity = width * problem.network.fibres - problem.spectrum.lost(width)
        shorten(problem, run, run.plan, problem.useful_wavelengths or width, capacity)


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

    def worthwhile() -> bool:
        return problem.length(plan) > least.bound * (1 + _NEAR) and not clock.expired

    if worthwhile():
        ways = least.solve(clock if run.limits.iterations else clock.share(0.4), run.limits.iterations)
        if worthwhile() and PartialPlan.fits(problem, width):
            search = _Search(problem, run, plan, width, conversions)
            search.shorten(least, ways, clock)
            if search.best is not plan and (found := realised(search.best)) is not None:
                run.offer(found, ties=True)
    run.secondary = least.bound, least.prices


class _Search:
    """``best`` is the shortest whole plan so far."""

    def __init__(
        self, problem: LightpathProblem, run: LightpathRun, plan: Plan, width: int, conversions: float | None
    ) -> None:
        self._problem, self._run, self._width = problem, run, width
        self.best, self._shortest = plan, problem.length(plan)
        self._conversions = int(plan.conversions.sum()) if conversions is None else conversions
        self._pace = pace = _ON_BLOCKS if problem.flexible else _ON_WAVELENGTHS
        conversion = {0: math.inf, math.inf: 0}.get(self._conversions, pace.tuning.conversion)  # barred, or free
        self._tuning = pace.tuning._replace(conversion=conversion)
        self._length = problem.lengths[problem.network.span]
        self._unit = UNIT / (self._length.mean() or 1.0)

    def shorten(self, least: LeastLength, known: list[Ways], clock: Clock) -> None:
        problem, run, timed = self._problem, self._run, self._run.limits.iterations is None
        priced = self._length + problem.shortest_slots.mean() * least.prices[problem.network.span]
        drawing = clock.share(0.3) if timed else clock
        for cost in (priced, self._length)[: 1 + least.prices.any()]:
            known.append(drawn_ways(problem, cost + 1e-3 / self._unit, self._width, _DRAWS, run.rng, drawing))
        partial = self._descend(joined(known), clock)
        if not clock.expired:
            self._eject(partial, least.prices, least.bound * (1 + _NEAR), clock.share(0.9) if timed else clock)
        if not clock.expired:
            self._descend(partial.ways, clock)

    def _descend(self, ways: Ways, clock: Clock) -> PartialPlan:
        """From the best plan, move requests to shorter ways that are free, while that helps."""
        served = np.bincount(self.best.pair, minlength=self._problem.pairs)
        partial = PartialPlan(self._problem, ways, self.best, served, self._width, self._tuning, self._run.rng)
        lengths = way_lengths(partial.ways, self._length)
        partial.charge(np.minimum(self._unit * lengths, HEAVIEST / 2))
        for _ in range(5):
            if not partial.improve(clock):
                break
        self._keep(partial, lengths)
        return partial

    def _eject(self, partial: PartialPlan, prices: Floats, enough: float, clock: Clock) -> None:
        """Detours become cheaper while requests wait, and dearer again whenever all have a place."""
        run, lengths, eagerness = self._run, way_lengths(partial.ways, self._length), _EAGERNESS
        least = partial.charge(self._unit * priced_lengths(self._problem, partial.ways, prices))[partial.requests.pair]
        charge, base = partial.way_cost.copy(), _FIRST_WEIGHT * np.minimum(least, 25 * UNIT)
        partial.weigh(base)
        partial.splinter[:] = self._pace.splinter
        for _ in range(min(_MOVES * len(base) // BATCH, run.limits.iterations or 2**62)):
            if clock.expired or self._shortest <= enough:
                return
            partial.way_cost[:] = eagerness * charge
            if not partial.waiting:
                regret = charge[partial.requests.way] * (1 - run.rng.random(len(base)))
                partial.release(np.argsort(-regret)[: 1 + min(self._pace.most_freed, int(_FREED * (regret > 0).sum()))])
            run.statistics.count(moves=partial.move(BATCH))
            eagerness = 0.98 * eagerness if partial.waiting else min(1.1 * eagerness, 10 * _EAGERNESS)
            self._keep(partial, lengths)
            partial.weigh(base + self._pace.kept * (partial.requests.weight - base))

    def _keep(self, partial: PartialPlan, lengths: Floats) -> None:
        if not partial.waiting and (length := lengths[partial.requests.way].sum()) < self._shortest * (1 - 1e-12):
            plan = partial.plan()
            if plan.conversions.sum() <= self._conversions:
                self.best, self._shortest = self._problem.packed(plan), length
