"""The ejection search, from a first plan to better ones."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle

import numpy as np

from wavecol.cg import Clock
from wavecol.models.rwa.assignment import first_fit
from wavecol.models.rwa.guide import Guide
from wavecol.models.rwa.search.moves import BATCH
from wavecol.models.rwa.search.tuning import Tuning
from wavecol.models.rwa.search.walk import Walk
from wavecol.models.rwa.statement import Rwa, RwaRun
from wavecol.pricing.compiler import Floats

# In moves for each request:
_DECAY_EVERY = 4
_SURVEY_EVERY = 30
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
        self, rwa: Rwa, run: RwaRun, guide: Guide | Floats, tempers: Sequence[Tuning | None] = (None,)
    ) -> None:
        """With prices alone it starts from the run's plan. It takes the ``tempers`` in turn, while it is stuck."""
        self._rwa, self.run, self._tempers = rwa, run, tempers
        self.prices = guide.prices if isinstance(guide, Guide) else guide
        self.steps = self._search(guide if isinstance(guide, Guide) else None)

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self._rwa.requests // BATCH)

    def advance(self, batches: int | None, clock: Clock, quietly: bool = False) -> None:
        """Make some batches of moves; ``quietly``, as a part of another phase."""
        if not quietly and not self.run.done:
            self.run.enter("search")
        for _ in zip(self.run.loop(batches, clock), self.steps, strict=False):
            pass

    def _search(self, guide: Guide | None) -> Iterator[None]:
        rwa, tempers = self._rwa, cycle(self._tempers)
        if (walk := self._start(guide, next(tempers))) is None:
            return
        stuck = 0
        for batch in count(1):
            trading, before = rwa.maximise and batch > self.batches(_TRADE_AFTER), self.run.objective
            if rwa.maximise:
                self._accept_more(walk, trading)
            else:
                self._use_fewer(walk)
            stuck = stuck + 1 if self.run.objective == before else 0
            if (
                not rwa.maximise
                and stuck
                and stuck % self.batches(_WIDEN_AFTER) == 0
                and walk.width < self.run.cost - 1
            ):
                walk.resize((walk.width + int(self.run.cost)) // 2)
            if len(self._tempers) > 1 and stuck == self.batches(_RETUNE_AFTER) and (temper := next(tempers)):
                stuck = 0
                walk.retune(temper)
            if batch % (period := self.batches(_DECAY_EVERY)) == 0:
                walk.decay(period * BATCH / rwa.requests)
            if batch % max(50, self.batches(_SURVEY_EVERY)) == 0 and not self.run.done:
                walk.resurvey(self.prices)
            yield

    def _start(self, guide: Guide | None, temper: Tuning | None) -> Walk | None:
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
        if not Walk.fits(rwa, plan):
            run.give_up("size limit", "the plan is first-fit's: the search's tables would not fit in 2 GB")
            return None
        wanted = np.bincount(plan.pair if guide is None else guide.pair, minlength=rwa.pairs)
        return Walk(rwa, self.prices, plan, wanted, run.rng, temper)

    def _use_fewer(self, walk: Walk) -> None:
        run, left = self.run, BATCH
        while left and not run.done and run.cost > 1:
            if walk.width >= run.cost:  # copying out a large plan for each wavelength would cost more than the moves
                walk.resize(int(run.cost) - max(1, int(run.cost - (run.bound or run.cost)) // _STRIDES))
            left -= self._move(walk, left, goal=0, trading=False)
            if not walk.waiting:
                run.offer(walk.plan())

    def _accept_more(self, walk: Walk, trading: bool) -> None:
        run, left = self.run, BATCH
        while left and not run.done:
            best = int(run.objective or 0)
            gain = 1 + walk.waiting // 50  # copying out each small gain would cost more than making it
            left -= self._move(walk, left, max(0, walk.wanted - best - gain), trading)
            if walk.wanted - walk.waiting > best:
                run.offer(walk.plan())
            if not walk.waiting and not walk.want_more():
                return
        if trading and (spare := min(walk.waiting - 1, walk.wanted - int(run.objective or 0) - 1)) > 0:
            walk.give_up(1 + spare // 20)

    def _move(self, walk: Walk, moves: int, goal: int, trading: bool) -> int:
        made = walk.move(moves, goal, trading)
        self.run.statistics.count(moves=made)
        return made


def repair(rwa: Rwa, run: RwaRun, guide: Guide) -> None:
    """Turn a relaxation's routes into a plan, with a fixed effort."""
    search = Search(rwa, run, guide)
    search.advance(max(20, search.batches(_REPAIR)), run.clock)
