"""Different searches, two at a time. None is the best on every instance."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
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
_PATIENCE = 30  # meetings with no better plan
_MOST_HOPS = 300_000  # of a min-RWA plan that is small enough to cool in minutes


class _Entrant(NamedTuple):
    """A search with a run of its own. It makes a batch of moves for each item that is taken from ``steps``."""

    run: LightpathRun
    steps: Iterator[None]


def run_portfolio(rwa: Rwa, run: LightpathRun, search: Search, postponed: Callable[[], None] | None = None) -> None:
    """Go on with a search to the end, beside its rivals. They meet to share plans.

    There are two lanes, each on a core of its own if there are two. ``postponed`` is work on the bound, which is
    done once the plan stands still or a part of the time is gone.
    """
    if run.done or run.plan is None:
        return
    run.enter("search")
    lanes, left, still, early = _lanes(rwa, run, search), run.limits.iterations, 0, run.share(0.4)
    while not run.done and left != 0 and (lanes := [lane for lane in lanes if lane]):
        still = 0 if _take_turns(rwa, run, lanes, None if left is None else min(left, _BATCHES)) else still + 1
        left = None if left is None else left - min(left, _BATCHES)
        if postponed is not None and not run.done and (still == _PATIENCE or early.expired or not any(lanes)):
            postponed()
            postponed = None
            run.enter("search")
    if left == 0:
        run.stopped = run.stopped or "iteration limit"
    search.run = run


def _take_turns(rwa: Rwa, run: LightpathRun, lanes: list[deque[_Entrant]], batches: int | None) -> bool:
    """Advance the first search of each lane. Unless it improves the plan, it then goes to the back. Did any?"""
    news, before = threading.Event(), run.cost
    for lane in lanes:
        lane[0].run.bound = run.bound
        if run.plan is not None and not rwa.maximise:
            lane[0].run.offer(run.plan)
    workers = min(2, worker_count(run.limits.jobs, np.iinfo(np.int32).max))
    alive = run_all([partial(_advance, lane[0], batches, news) for lane in lanes], workers)
    for lane, goes_on in zip(lanes, alive, strict=True):
        own = lane[0].run
        if own.plan is not None:
            run.offer(own.plan)
        run.statistics.count(moves=own.statistics.moves or 0)
        own.statistics.moves = 0
        if not goes_on:
            lane.popleft()
        elif own.cost >= before:
            lane.rotate(-1)
    return run.cost < before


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


def _advance(entrant: _Entrant, batches: int | None, news: threading.Event) -> bool:
    """Whether the search could go on.

    A proof, or a wavelength saved, is news that ends the turn in both lanes. Counted batches do not look at the
    other lane, so that a run repeats.
    """
    run = entrant.run
    end, before, done = run.clock.elapsed + _SECONDS, run.cost, 0
    for done, _ in enumerate(entrant.steps, start=1):
        if run.done or (run.cost < before and not run.statement.maximise):
            news.set()
        if run.done or done == batches or (batches is None and (news.is_set() or run.clock.elapsed > end)):
            break
    return done > 0
