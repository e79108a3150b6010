"""The ejection search, from a first plan to better ones."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.first_fit import first_fit
from wavecol.models.optical.flow.relaxed_routing import RelaxedRouting
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search.moves import BATCH
from wavecol.models.rwa.search.partial_plan import PartialPlan
from wavecol.models.rwa.search.tuning import Tuning
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats

# In moves for each request:
_DECAY_EVERY = 4
_REPRICE_EVERY = 30
_TRADE_AFTER = 60
_RETUNE_AFTER = 500
_WIDEN_AFTER = 1
_REPAIR = 200

_STRIDES = 8  # min-RWA drops this part of its gap at a time


class Search:
    """Improves the run's plan, starting from a guide. Each `advance` goes on from where the last one ended.

    min-RWA drops wavelengths whenever no request waits. max-RWA first tries to place just the requests that
    the guide chose. If that fails it aims at one more than the best plan, and trades them with refused ones.

    Attributes:
        run: Where it finds its goal and offers its plans.
        prices: The link prices that steer it. Both may be replaced at any time.
        steps: Makes a batch of moves for each item that is taken from it.
    """

    def __init__(
        self, rwa: Rwa, run: LightpathRun, guide: RelaxedRouting | Floats, tunings: Sequence[Tuning | None] = (None,)
    ) -> None:
        """With prices alone it starts from the run's plan. It takes the ``tunings`` in turn, while it is stuck."""
        self._rwa, self.run, self._tunings = rwa, run, tunings
        self.prices = guide.prices if isinstance(guide, RelaxedRouting) else guide
        self.steps = self._search(guide if isinstance(guide, RelaxedRouting) else None)

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self._rwa.requests // BATCH)

    def advance(self, batches: int | None, clock: Clock, quietly: bool = False) -> None:
        """Make some batches of moves; ``quietly``, as a part of another phase."""
        if not quietly and not self.run.done:
            self.run.enter("search")
        for _ in zip(self.run.loop(batches, clock), self.steps, strict=False):
            pass

    def _search(self, guide: RelaxedRouting | None) -> Iterator[None]:
        rwa, tunings = self._rwa, cycle(self._tunings)
        if (partial_plan := self._start(guide, next(tunings))) is None:
            return
        stuck = 0
        for batch in count(1):
            trading, before = rwa.maximise and batch > self.batches(_TRADE_AFTER), self.run.objective
            if rwa.maximise:
                self._accept_more(partial_plan, trading)
            else:
                self._use_fewer(partial_plan)
            stuck = stuck + 1 if self.run.objective == before else 0
            overreached = not rwa.maximise and partial_plan.width < self.run.cost - 1
            if overreached and stuck and stuck % self.batches(_WIDEN_AFTER) == 0:
                partial_plan.resize((partial_plan.width + int(self.run.cost)) // 2)
            if len(self._tunings) > 1 and stuck == self.batches(_RETUNE_AFTER) and (constants := next(tunings)):
                stuck = 0
                partial_plan.retune(constants)
            if batch % (period := self.batches(_DECAY_EVERY)) == 0:
                partial_plan.decay(period * BATCH / rwa.requests)
            if batch % max(50, self.batches(_REPRICE_EVERY)) == 0 and not self.run.done:
                partial_plan.reprice(self.prices)
            yield

    def _start(self, guide: RelaxedRouting | None, constants: Tuning | None) -> PartialPlan | None:
        """First-fit on the guide's routes, the longest first."""
        rwa, run, plan = self._rwa, self.run, None
        if guide is not None:
            order = np.argsort(-guide.paths.hops, kind="stable")
            if (plan := first_fit(rwa, guide.pair[order], guide.paths.take(order), run.clock)) is not None:
                run.offer(plan)
        if not rwa.maximise or run.warm or guide is None:
            plan = run.plan
        if plan is None or run.done:
            return None
        if not PartialPlan.fits(rwa, plan):
            run.give_up("size limit", "the plan is first-fit's: the search's tables would not fit in 2 GB")
            return None
        wanted = np.bincount(plan.pair if guide is None else guide.pair, minlength=rwa.pairs)
        return PartialPlan(rwa, self.prices, plan, wanted, run.rng, constants)

    def _use_fewer(self, partial_plan: PartialPlan) -> None:
        run, left = self.run, BATCH
        while left and not run.done and run.cost > 1:
            if partial_plan.width >= run.cost:
                # Copying out a large plan for each wavelength would cost more than the moves.
                stride = max(1, int(run.cost - (run.bound or run.cost)) // _STRIDES)
                partial_plan.resize(int(run.cost) - stride)
            left -= self._move(partial_plan, left, goal=0, trading=False)
            if not partial_plan.waiting:
                run.offer(partial_plan.plan())

    def _accept_more(self, partial_plan: PartialPlan, trading: bool) -> None:
        run, left = self.run, BATCH
        while left and not run.done:
            best = int(run.objective or 0)
            gain = 1 + partial_plan.waiting // 50  # copying out each small gain would cost more than making it
            left -= self._move(partial_plan, left, max(0, partial_plan.wanted - best - gain), trading)
            if partial_plan.wanted - partial_plan.waiting > best:
                run.offer(partial_plan.plan())
            if not partial_plan.waiting and not partial_plan.want_more():
                return
        if trading and (spare := min(partial_plan.waiting - 1, partial_plan.wanted - int(run.objective or 0) - 1)) > 0:
            partial_plan.give_up(1 + spare // 20)

    def _move(self, partial_plan: PartialPlan, moves: int, goal: int, trading: bool) -> int:
        made = partial_plan.move(moves, goal, trading)
        self.run.statistics.count(moves=made)
        return made


def repair(rwa: Rwa, run: LightpathRun, guide: RelaxedRouting) -> None:
    """Turn a relaxation's routes into a plan, with a fixed effort."""
    search = Search(rwa, run, guide)
    search.advance(max(20, search.batches(_REPAIR)), run.clock)
