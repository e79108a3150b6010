"""Column generation."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from numpy.typing import ArrayLike

from wavecol.cg.clock import Clock
from wavecol.cg.master import Master
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.program import Solution, cost_of
from wavecol.cg.rounding import round_up
from wavecol.cg.settings import Ending, Incumbent, Relaxation, Round, Settings
from wavecol.cg.smoothing import Smoothing


class _Pricing(NamedTuple):
    added: int
    stage: int | None
    mispricings: int = 0
    exhausted: bool = False  # an exact pricer found nothing at the master's own prices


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
    settings, clock, incumbent = settings or Settings(), clock or Clock(), incumbent or Incumbent()
    smoothing = Smoothing(settings.smoothing)
    if start is not None and pricers:
        guess = master.prices(start, clock)
        master.add(_ask(pricers[0], guess, smoothing).columns)

    rounds: list[Round] = []
    solution: Solution | None = None
    value = math.inf
    status: Ending | None = None
    while status is None:
        began = clock.elapsed
        if (solved := master.solve(clock)) is None:
            status = "time"
            break
        duals, solution = solved
        earlier, value = value, math.inf if solution is None else cost_of(solution)
        if value < earlier + master.threshold(duals):  # retiring only after progress rules out cycling
            master.retire(settings.age)

        def ended(value: float = value) -> Ending | None:
            return _limit(settings, clock, smoothing.bound, value, incumbent.cost)

        solved_at = clock.elapsed
        pricing = _price(master, pricers, duals, smoothing, ended)
        _require_consistent(smoothing.bound, value)
        status = _verdict(pricing, duals, smoothing, value) or ended()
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


def _price(
    master: Master,
    pricers: Sequence[Pricer],
    duals: Prices,
    smoothing: Smoothing,
    ended: Callable[[], Ending | None],
) -> _Pricing:
    """Look for columns that improve the LP: in the pool, then with each pricer, ever nearer to the duals."""
    if revived := master.revive(duals):
        return _Pricing(revived, None)
    threshold, mispricings, stage = master.threshold(duals), 0, None
    for stage, pricer in enumerate(pricers):
        for prices in smoothing.trials(duals):
            priced = _ask(pricer, prices, smoothing)
            improving = [column for column in priced.columns if duals.reduced_cost(column) < threshold]
            if added := master.add(improving):
                return _Pricing(added, stage, mispricings)
            # An improving column that the LP already has means that its duals are off: that is no proof.
            if prices is duals and priced.exact and not improving:
                smoothing.record(duals, duals.value if priced.bound is None else None)
                return _Pricing(0, stage, mispricings, exhausted=True)
            mispricings += prices is not duals
            if ended():
                return _Pricing(0, stage, mispricings)
    return _Pricing(0, stage, mispricings)


def _ask(pricer: Pricer, prices: Prices, smoothing: Smoothing) -> Priced:
    priced = pricer(prices)
    for restriction in prices.restrictions:
        for column in priced.columns:
            if not restriction.allows(column):
                raise ValueError(f"the pricer {pricer!r} returned {column}, which {restriction} forbids")
    smoothing.record(prices, priced.bound)
    return priced


def _verdict(pricing: _Pricing, duals: Prices, smoothing: Smoothing, value: float) -> Ending | None:
    """What the round proved about the LP over all columns."""
    if math.isfinite(value):
        closed = value - smoothing.bound <= 1e-9 * abs(value)
        return "optimal" if closed or pricing.exhausted else None
    if pricing.exhausted and duals.value > 1e-9:  # Farkas: no column can repair the rows that the ray sums
        smoothing.bound, smoothing.centre = math.inf, duals
        return "infeasible"
    return None


def _limit(settings: Settings, clock: Clock, bound: float, value: float, cutoff: float) -> Ending | None:
    if settings.meets(bound, cutoff):
        return "cutoff"
    if settings.integral and settings.early_stop and round_up(bound) >= round_up(value):
        return "settled"
    if settings.within_gap(bound, value):
        return "gap"
    return "time" if clock.expired else None


def _require_consistent(bound: float, value: float) -> None:
    if bound > value + 1e-5 * max(1.0, abs(value)):
        raise ValueError(f"a pricer claimed the bound {bound}, but the master has a solution of cost {value}")
