"""How many slots a route takes, and the cheapest routes when each of those slots is paid for."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wavecol.instances import Demand, FlexGrid, Mode
from wavecol.instances.grid import megabits
from wavecol.models.optical.network import Network, metres
from wavecol.pricing import Paths, Resources, Router
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import join, sum_along

ANY_LENGTH = 2**61


class Tier(NamedTuple):
    """A route of up to ``reach`` metres takes so many slots."""

    slots: int
    reach: int


class Size(NamedTuple):
    """What makes requests between the same nodes differ: what one is worth, in thousandths, and its tiers.

    The tiers grow in width and in reach, so the first that covers a route is its narrowest.
    """

    worth: int = 1000
    tiers: tuple[Tier, ...] = (Tier(1, ANY_LENGTH),)


def size_of(demand: Demand, grid: FlexGrid | None) -> Size:
    if grid is None:
        return Size()
    limit = ANY_LENGTH if demand.reach is None else metres(demand.reach)
    if demand.slots is not None:
        choices = [Tier(int(demand.slots + grid.guard), limit)]
    else:
        reaches = (limit if mode.reach is None else min(limit, metres(mode.reach)) for mode in grid.modes)
        choices = [Tier(grid.width(demand.gbps or 0, m), far) for m, far in zip(grid.modes, reaches, strict=True)]
    tiers: list[Tier] = []
    for tier in sorted(choices, key=lambda tier: (tier.slots, -tier.reach)):
        if not tiers or tier.reach > tiers[-1].reach:
            tiers.append(tier)
    return Size(megabits(demand.gbps or demand.slots or 0), tuple(tiers))


class Widths(NamedTuple):
    """By pair and tier, the slots and the reach. A pair with fewer tiers than others repeats its last."""

    slots: Ints
    reach: Ints

    def take(self, chosen: Ints) -> "Widths":
        return Widths(self.slots[chosen], self.reach[chosen])

    def tier(self, pair: Ints, length: Floats) -> Ints:
        """The first that covers each of some lengths in metres; one past the last if none does."""
        tier: Ints = (self.reach[pair] < length[:, None]).sum(axis=1)
        return tier


def mode_for(demand: Demand, grid: FlexGrid, length: int) -> Mode | None:
    """For a route of so many metres, the narrowest mode, and of those the one with the fewest carriers."""
    covering = [
        mode for mode in grid.modes if demand.slots is None and (mode.reach is None or length <= metres(mode.reach))
    ]
    return min(covering, key=lambda mode: (grid.width(demand.gbps or 0, mode), -mode.gbps), default=None)


def widths_of(sizes: Iterable[Size]) -> Widths:
    tiers = [size.tiers for size in sizes]
    most = max(map(len, tiers), default=1)
    padded = [tier for each in tiers for tier in (*each, *each[-1:] * (most - len(each)))]
    slots, reach = np.array(padded, dtype=np.int64).reshape(-1, most, 2).transpose(2, 0, 1)
    return Widths(slots, reach)


def less_rebate(price: Floats, rebate: Floats | None, target: Ints) -> Floats:
    """An arc's cost includes the price of passing through its head, which a route does not owe at its target."""
    return price if rebate is None else np.maximum(0.0, price - rebate[target])


class BlockRouter:
    """For a fixed list of pairs, the routes of the least width times price. On a fixed grid every width is 1.

    One labelling from each source keeps the routes that no other beats in both price and length. A pair takes from
    them the cheapest within the reach of each of its tiers, and of those the one whose slots cost the least.
    """

    def __init__(self, network: Network, source: Ints, target: Ints, widths: Widths, jobs: int | None = 1) -> None:
        self._network, self.source, self.target, self.widths, self._jobs = network, source, target, widths, jobs
        self._tiers = widths.slots.shape[1]
        self.has_reaches = bool((widths.reach < ANY_LENGTH).any())
        self.unit_widths = not self.has_reaches and bool((widths.slots == 1).all())

    def take(self, chosen: Ints) -> "BlockRouter":
        return BlockRouter(
            self._network, self.source[chosen], self.target[chosen], self.widths.take(chosen), self._jobs
        )

    def unweighted(self) -> "BlockRouter":
        """The same routes are allowed, but each pays for one slot."""
        reach = self.widths.reach[:, -1:]
        return BlockRouter(self._network, self.source, self.target, Widths(np.ones_like(reach), reach), self._jobs)

    def slots(self, pair: Ints, paths: Paths) -> Ints:
        """The width of each route of some pairs; 0 if it is empty or beyond every reach."""
        if not self.has_reaches:
            return np.where(paths.hops > 0, self.widths.slots[pair, 0], 0)
        tier = self.widths.tier(pair, sum_along(paths, self._network.metres))
        return np.where((paths.hops > 0) & (tier < self._tiers), self.widths.slots[pair, tier % self._tiers], 0)

    def priced(self, pair: Ints, paths: Paths, arc_cost: Floats, rebate: Floats | None = None) -> Paths:
        """Given routes of some pairs, at what `route` would charge; one that has no width costs infinitely much."""
        slots, price = self.slots(pair, paths), less_rebate(sum_along(paths, arc_cost), rebate, self.target[pair])
        return paths._replace(cost=np.where(slots > 0, slots * price, np.inf))

    def route(self, arc_cost: Floats, rebate: Floats | None = None) -> Paths:
        """A route costs its width times the sum of its arcs' costs, less the ``rebate`` of its last node."""
        paths = self._all_tiers.route(arc_cost)
        if rebate is not None:
            paths = paths._replace(cost=less_rebate(paths.cost, rebate, np.repeat(self.target, self._tiers)))
        return paths if self.unit_widths else self._best(paths._replace(cost=paths.cost * self.widths.slots.ravel()))

    def shortest(self, length: Floats, arc_cost: Floats) -> Paths:
        """A route costs its ``length``, and its width times its arcs' costs. That takes a labelling for each width."""
        if self.unit_widths or not arc_cost.any():
            return self._best(self._all_tiers.route(length + arc_cost))
        parts = [router.route(length + width * arc_cost) for width, router in self._by_width.items()]
        return self._best(join(parts).take(np.argsort(np.argsort(self.widths.slots.ravel(), kind="stable"))))

    def _best(self, by_tier: Paths) -> Paths:
        cost = by_tier.cost.reshape(-1, self._tiers)
        return by_tier.take(cost.argmin(axis=1) + self._tiers * np.arange(len(cost)))

    @cached_property
    def _all_tiers(self) -> Router:
        return self._router(np.arange(self.widths.slots.size))

    @cached_property
    def _by_width(self) -> dict[int, Router]:
        slots = self.widths.slots.ravel()
        return {width: self._router(np.flatnonzero(slots == width)) for width in np.unique(slots).tolist()}

    def _router(self, tiers: Ints) -> Router:
        network, pair = self._network, tiers // self._tiers
        if not self.has_reaches:
            return Router(network.graph, self.source[pair], self.target[pair], network.resources, self._jobs)
        reach, limits = self.widths.reach.ravel()[tiers], network.limits
        resources = Resources(np.column_stack((limits.usage, network.metres)), np.append(limits.limit, reach.max()))
        return Router(network.graph, self.source[pair], self.target[pair], resources, self._jobs, ceilings=reach)
