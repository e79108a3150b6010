"""The ejection search, from a first plan to better ones."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.rwa.assignment import first_fit
from wavecol.models.rwa.guide import Guide
from wavecol.models.rwa.search.walk import Walk
from wavecol.models.rwa.statement import Rwa, RwaRun

BATCH = 1_000  # moves between two looks at the clock

# In moves for each request:
_DECAY_EVERY = 4
_SURVEY_EVERY = 30
_TRADE_AFTER = 60
_REPAIR = 200


class Search:
    """Improves the run's plan, starting from a guide. Each `advance` goes on from where the last one ended.

    min-RWA drops a wavelength whenever no request waits. max-RWA first tries to place just the requests that
    the guide chose. If that fails it aims at one more than the best plan, and trades them with refused ones.

    Attributes:
        prices: The link prices that steer it. They may be replaced at any time.
    """

    def __init__(self, rwa: Rwa, run: RwaRun, guide: Guide) -> None:
        self._rwa, self._run, self.prices = rwa, run, guide.prices
        self._batches = self._search(guide)

    def batches(self, moves_per_request: int) -> int:
        return max(1, moves_per_request * self._rwa.requests // BATCH)

    def advance(self, batches: int | None, clock: Clock, quietly: bool = False) -> None:
        """Make some batches of moves; ``quietly``, as a part of another phase."""
        if not quietly and not self._run.done:
            self._run.enter("search")
        for _ in zip(self._run.loop(batches, clock), self._batches, strict=False):
            pass

    def _search(self, guide: Guide) -> Iterator[None]:
        rwa, run = self._rwa, self._run
        if (walk := self._start(guide)) is None:
            return
        for batch in count(1):
            trading = rwa.maximise and batch > self.batches(_TRADE_AFTER)
            if rwa.maximise:
                self._accept_more(walk, trading)
            else:
                self._use_fewer(walk)
            if batch % (period := self.batches(_DECAY_EVERY)) == 0:
                walk.decay(period * BATCH / rwa.requests)
            if batch % max(50, self.batches(_SURVEY_EVERY)) == 0 and not run.done:
                walk.resurvey(self.prices)
            yield

    def _start(self, guide: Guide) -> Walk | None:
        """First-fit on the guide's routes, the longest first."""
        rwa, run = self._rwa, self._run
        order = np.argsort(-guide.paths.hops, kind="stable")
        if (plan := first_fit(rwa, guide.pair[order], guide.paths.take(order), run.clock)) is not None:
            run.offer(plan)
        if not rwa.maximise or run.warm:
            plan = run.plan
        if plan is None or run.done:
            return None
        if not Walk.fits(rwa, plan):
            run.notes.append("the plan is first-fit's: the search's tables would not fit in 2 GB")
            return None
        return Walk(rwa, self.prices, plan, np.bincount(guide.pair, minlength=rwa.pairs), run.rng)

    def _use_fewer(self, walk: Walk) -> None:
        run, left = self._run, BATCH
        while left and not run.done:
            left -= self._move(walk, left, goal=0, trading=False)
            if not walk.waiting:
                run.offer(walk.plan())
                if walk.width == 1:
                    return
                walk.drop_wavelength()

    def _accept_more(self, walk: Walk, trading: bool) -> None:
        run, left = self._run, BATCH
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
        self._run.statistics.count(moves=made)
        return made


def repair(rwa: Rwa, run: RwaRun, guide: Guide) -> None:
    """Turn a relaxation's routes into a plan, with a fixed effort."""
    search = Search(rwa, run, guide)
    search.advance(max(20, search.batches(_REPAIR)), run.clock)
