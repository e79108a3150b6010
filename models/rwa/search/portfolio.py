"""Different searches, two at a time. None is the best on every instance."""

import threading
from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.annealing import anneal, in_requests
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.workers import run_all, worker_count

_SECONDS = 0.3  # between two meetings; under an iteration limit it is
_BATCHES = 100
_MOST_HOPS = 300_000  # of a min-RWA plan that is small enough to cool in minutes


class _Entrant(NamedTuple):
    """A search with a run of its own. It makes a batch of moves for each item that is taken from ``steps``."""

    run: LightpathRun
    steps: Iterator[None]


def run_portfolio(rwa: Rwa, run: LightpathRun, search: Search) -> None:
    """Go on with a search to the end, beside its rivals. They meet to share plans.

    There are two lanes, each on a core of its own if there are two. The searches of a lane take turns, and one that
    has improved the plan goes again.
    """
    if run.done or run.plan is None:
        return
    run.enter("search")
    lanes = _lanes(rwa, run, search)
    left, workers = run.limits.iterations, min(2, worker_count(run.limits.jobs, np.iinfo(np.int32).max))
    while not run.done and left != 0 and (lanes := [lane for lane in lanes if lane]):
        solved, batches, before = threading.Event(), None if left is None else min(left, _BATCHES), run.cost
        for lane in () if rwa.maximise else lanes:
            lane[0].run.offer(run.plan)
        alive = run_all([partial(_advance, lane[0], batches, solved) for lane in lanes], workers)
        for lane, goes_on in zip(lanes, alive, strict=True):
            own = lane[0].run
            run.offer(own.plan or run.plan)
            run.statistics.count(moves=own.statistics.moves or 0)
            own.statistics.moves = 0
            if not goes_on:
                lane.popleft()
            elif own.cost >= before:
                lane.rotate(-1)
        left = None if left is None else left - min(left, _BATCHES)
    if left == 0:
        run.stopped = run.stopped or "iteration limit"
    search.run = run


def _lanes(rwa: Rwa, run: LightpathRun, search: Search) -> list[deque[_Entrant]]:
    prices, search.run = search.prices, _twin(run)
    ejection = _Entrant(search.run, search.steps)
    annealing = _Entrant(own := _twin(run), anneal(rwa, own, in_requests(rwa, run, prices)))
    if rwa.maximise:
        return [deque([ejection]), deque([annealing])]
    light = _Entrant(own := _twin(run), Search(rwa, own, prices, tuning.LIGHT_WEIGHTS).steps)
    if rwa.count @ rwa.shortest.hops > _MOST_HOPS:
        return [deque([ejection]), deque([light])]
    return [deque([ejection, light]), deque([annealing])]


def _twin(run: LightpathRun) -> LightpathRun:
    twin = run.twin()
    twin.rng = run.rng.spawn(1)[0]
    if run.plan is not None:
        twin.offer(run.plan)
    return twin


def _advance(entrant: _Entrant, batches: int | None, solved: threading.Event) -> bool:
    """Whether the search could go on. Counted batches do not look at the rival, so that a run repeats."""
    run = entrant.run
    end, done = run.clock.elapsed + _SECONDS, 0
    for done, _ in enumerate(entrant.steps, start=1):
        if run.done:
            solved.set()
        if run.done or done == batches or (batches is None and (solved.is_set() or run.clock.elapsed > end)):
            break
    return done > 0
