"""Calling a user's pricer, and validating what it returns."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from wavecol.cg.errors import require_number
from wavecol.cg.master import Master
from wavecol.cg.pricer import Priced, Pricer, Prices
from wavecol.cg.program import Column


def call_pricer(master: Master, pricer: Pricer, prices: Prices, integral: bool) -> Priced:
    """A pricer's answer. Raises if its bound or a column is malformed, or breaks a restriction."""
    priced = pricer(prices)
    if not isinstance(priced, Priced):
        raise TypeError(f"the pricer {pricer!r} must return Priced(columns, exact=...), not {type(priced).__name__}")
    if priced.bound is not None and prices.cost_weight:
        require_number(priced.bound, f"the bound from the pricer {pricer!r}")
    if priced.subgradient is not None and len(priced.subgradient) != len(prices.rows) + len(prices.cuts):
        raise ValueError(f"the subgradient from the pricer {pricer!r} must have a number for each row and cut")
    for column in priced.columns:
        master.pool.require_sound(column)
        for restriction in prices.restrictions:
            if not restriction.allows(column):
                raise ValueError(f"the pricer {pricer!r} returned {column}, which {restriction} forbids")
    if integral:
        require_whole_costs(priced.columns)
    return priced


def require_whole_costs(columns: Iterable[Column]) -> None:
    for column in columns:
        cost = column.cost
        if cost % 1 and not math.isclose(cost, round(cost), rel_tol=1e-15, abs_tol=1e-9 * min(1, abs(cost))):
            raise ValueError(f"integral=True needs whole costs, but a column costs {cost}: {column}")


def price_magnified_ray(master: Master, pricer: Pricer, ray: Prices, seen: Sequence[Column], integral: bool) -> Priced:
    """Price a Farkas ray again, scaled up until every cost is negligible beside it.

    A multiple of a ray is a ray, so this changes nothing for a pricer that honours ``cost_weight``. One that ignores
    it now finds the columns whose cost hid them. If the pricer fails on such large prices, smaller factors are tried.
    """
    dearest = max([1.0, master.pool.dearest, *(abs(column.cost) for column in seen)])

    def magnified(factor: float) -> Priced:
        factor = 2.0 ** math.ceil(math.log2(factor))  # so that no digit changes
        cuts = [(cut, factor * price) for cut, price in ray.cuts]
        return call_pricer(
            master, pricer, replace(ray, rows=factor * ray.rows, cuts=cuts, value=factor * ray.value), integral
        )

    for factor in (max(2.0**56, 2.0**30 * dearest), 2.0**24 * dearest):
        try:
            if (priced := magnified(factor)).exact or ray.clock.expired:
                return priced
        except Exception:  # if the size of the prices is not the cause, the last call raises it again
            continue
    return magnified(2.0**10 * dearest)
