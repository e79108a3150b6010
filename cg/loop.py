"""Column generation."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

from wavecol.cg.clock import Clock
from wavecol.cg.errors import functions, require_function, require_kind
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.master import Master
from wavecol.cg.outcome import LoopEnding, Relaxation, Round
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.pricer_calls import call_pricer, price_magnified_ray, require_whole_costs
from wavecol.cg.program import Column, Solution, cost_of
from wavecol.cg.rounding import resolution, round_up
from wavecol.cg.settings import Settings
from wavecol.cg.smoothing import Smoothing


class _Pricing(NamedTuple):
    added: int
    stage: int | None
    mispricings: int = 0
    exhausted: bool = False  # an exact pricer found nothing at the master's own prices, and that is a proof


def generate(
    master: Master,
    pricers: Sequence[Pricer],
    settings: Settings | None = None,
    *,
    clock: Clock | None = None,
    start: ArrayLike | None = None,
    incumbent: Incumbent | None = None,
    on_round: Callable[[Round], None] | None = None,
) -> Relaxation:
    """Solve the master's LP over all the columns that the pricers can make.

    Pricers are stages: a later one is called only when the earlier ones find nothing. ``start`` is a guess at
    the row prices, from which smoothing sets out. The loop ends early if the bound meets the ``incumbent``.
    An exception from a pricer or from ``on_round`` passes through unchanged.

    >>> from wavecol.cg import Column, Priced, Row
    >>> pairs = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
    >>> def cheapest(prices):
    ...     return Priced([min(pairs, key=prices.reduced_cost)], exact=True)
    >>> cover = generate(Master([Row(lower=1)] * 3), [cheapest])
    >>> cover.status, cover.bound
    ('optimal', 1.5)
    """
    require_arguments(master, settings, clock, incumbent)
    require_function(on_round, "on_round", optional=True)
    settings, clock, incumbent = settings or Settings(), clock or Clock(), incumbent or Incumbent()
    smoothing, pricers = Smoothing(settings.smoothing), functions(pricers, "the pricers")
    if settings.integral:
        require_whole_costs(master.pool.columns[number] for number in (master.pool.costs % 1).nonzero()[0])
    if start is not None and pricers:
        priced = call_pricer(master, pricers[0], guess := master.prices(start, clock), settings.integral)
        smoothing.record(guess, priced.bound)
        master.add(priced.columns)

    rounds: list[Round] = []
    solution: Solution | None = None
    value = math.inf
    status: LoopEnding | None = None
    while status is None:
        began = clock.elapsed
        if (solved := master.solve(clock)) is None:
            status = "time"
            break
        duals, solution = solved
        earlier, value = value, math.inf if solution is None else cost_of(solution)
        if value < earlier + master.threshold(duals):  # retiring only after progress rules out cycling
            master.retire(settings.age)
            if settings.pool is not None:
                master.forget(settings.pool)

        def ended(value: float = value) -> LoopEnding | None:
            return _limit_reached(settings, clock, smoothing.bound, value, incumbent.cost)

        solved_at = clock.elapsed
        pricing = _price(master, pricers, duals, solution, smoothing, settings.integral, ended)
        require_consistent(master, smoothing.bound, value, "a pricer claimed the bound")
        # A bound above the LP value is rounding error. So is a gap near 0, where no relative tolerance applies.
        at_zero = max(abs(value), abs(smoothing.bound)) <= resolution(master.typical_cost) and not settings.integral
        smoothing.bound = value if at_zero else min(smoothing.bound, value)
        status = _proven_status(pricing, duals, smoothing, value) or ended()
        if status is None and not pricing.added:
            status = "unproven"
        if status is None and settings.rounds is not None and len(rounds) + 1 >= settings.rounds:
            status = "rounds"

        seconds = solved_at - began, clock.elapsed - solved_at
        counts = pricing.added, len(master), pricing.stage, pricing.mispricings
        rounds.append(Round(len(rounds) + 1, value, smoothing.bound, *counts, *seconds))
        if on_round is not None:
            on_round(rounds[-1])
    return Relaxation(status, value, smoothing.bound, solution, smoothing.centre, tuple(rounds))


def require_arguments(master: Master, settings: object, clock: object, incumbent: object) -> None:
    require_kind(master, "master", Master)
    require_kind(settings, "settings", Settings, optional=True)
    require_kind(clock, "clock", Clock, optional=True)
    if incumbent is not None and not hasattr(incumbent, "cost"):
        require_kind(incumbent, "incumbent", Incumbent)


def _price(
    master: Master,
    pricers: Sequence[Pricer],
    duals: Prices,
    solution: Solution | None,
    smoothing: Smoothing,
    integral: bool,
    ended: Callable[[], LoopEnding | None],
) -> _Pricing:
    """Look for columns that improve the LP: in the pool, then with each pricer, ever nearer to the duals."""
    if revived := master.revive(duals):
        return _Pricing(revived, None)
    threshold, mispricings, stage = master.threshold(duals), 0, None
    for stage, pricer in enumerate(pricers):
        for prices in smoothing.trials(duals):
            priced = call_pricer(master, pricer, prices, integral)
            smoothing.adapt(duals, priced)
            smoothing.record(prices, priced.bound)
            reduced = list(map(duals.reduced_cost, priced.columns))
            if added := master.add(c for c, cost in zip(priced.columns, reduced, strict=True) if cost < threshold):
                return _Pricing(added, stage, mispricings)
            # An improving column that the LP already has means that its duals are off: that is no proof.
            if prices is duals and priced.exact and (least := min([0.0, *reduced])) >= threshold:
                if solution is None:
                    return _try_ray(master, pricer, duals, priced, integral)._replace(stage=stage)
                proven = _record_final_bound(master, duals, solution, priced, least, smoothing)
                return _Pricing(0, stage, mispricings, exhausted=proven)
            mispricings += prices is not duals
            if ended():
                return _Pricing(0, stage, mispricings)
    return _Pricing(0, stage, mispricings)


def _record_final_bound(
    master: Master, duals: Prices, solution: Solution, priced: Priced, least: float, smoothing: Smoothing
) -> bool:
    """Record the bound of duals at which exact pricing found nothing. Do they prove that the LP is solved?

    A reduced cost r < 0 that is within the tolerance still lowers the bound, by -r times the sum of the solution.
    """
    least = min(least, master.least_reduced_cost(duals))
    error = -least * (sum(solution.values()) or 1.0)
    if priced.bound is None:
        smoothing.record(duals, duals.value - error - priced.precision * master.greatest_sum)
    return -least <= 1e-6 * master.typical_cost or error <= 1e-7 * abs(duals.value)


def _try_ray(master: Master, pricer: Pricer, ray: Prices, priced: Priced, integral: bool) -> _Pricing:
    """Exact pricing found nothing for a Farkas ray. Look for what a tolerance or a cost may have hidden."""
    answers = (
        [priced] if priced.precision else [priced, price_magnified_ray(master, pricer, ray, priced.columns, integral)]
    )

    def helps(column: Column) -> bool:
        """Whether it prices out, relative to the size of its own entries, which may all be tiny."""
        size = sum(abs(ray.rows[row] * entry) for row, entry in column.entries.items())
        return bool(ray.reduced_cost(column) < -1e-9 * min(1.0, size))

    if added := master.add(column for answer in answers for column in answer.columns if helps(column)):
        return _Pricing(added, None)
    sound = answers[-1].exact and master.least_reduced_cost(ray) >= 100 * master.threshold(ray)
    return _Pricing(0, None, exhausted=bool(sound) and master.refutes(ray, priced.precision))


def _proven_status(pricing: _Pricing, duals: Prices, smoothing: Smoothing, value: float) -> LoopEnding | None:
    """What the round proved about the LP over all columns."""
    if math.isfinite(value):
        closed = value - smoothing.bound <= resolution(value)
        return "optimal" if closed or pricing.exhausted else None
    if pricing.exhausted:  # Farkas: no column can repair the rows that the ray sums
        smoothing.bound, smoothing.centre = math.inf, duals
        return "infeasible"
    return None


def _limit_reached(settings: Settings, clock: Clock, bound: float, value: float, cutoff: float) -> LoopEnding | None:
    if settings.meets(bound, cutoff):
        return "cutoff"
    if settings.integral and settings.early_stop and round_up(bound) >= round_up(value):
        return "settled"
    if settings.within_gap(bound, value):
        return "gap"
    return "time" if clock.expired else None


def require_consistent(master: Master, bound: float, value: float, claim: str) -> None:
    if bound > value + 1e-5 * (max(master.typical_cost, abs(value)) or 1.0):
        raise ValueError(f"{claim} {bound}, but the master has a solution of cost {value}")
