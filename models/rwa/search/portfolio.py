"""Two different searches, side by side. Neither is the better on every instance."""

import threading
from collections.abc import Iterator
from functools import partial

import numpy as np

from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.annealing import anneal
from wavecol.models.rwa.search.ejection import Search
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.workers import run_all, worker_count

_SECONDS = 0.5  # between two meetings; under an iteration limit it is
_BATCHES = 100


def run_portfolio(rwa: Rwa, run: LightpathRun, search: Search) -> None:
    """Go on with a search to the end, beside a rival. Each has a run of its own, and they meet to share plans."""
    if run.done or run.plan is None:
        return
    run.enter("search")
    runs = [run.twin(), run.twin()]
    for own, rng in zip(runs, run.rng.spawn(2), strict=True):
        own.rng = rng
        own.offer(run.plan)
    search.run = runs[0]
    if rwa.maximise:  # a guide's prices have any scale, and the certificate's are in requests
        rival = anneal(rwa, runs[1], search.prices * run.certificate.links.sum() / search.prices.sum())
    else:
        rival = Search(rwa, runs[1], search.prices, tuning.LIGHT_WEIGHTS).steps
    left, workers = run.limits.iterations, min(2, worker_count(run.limits.jobs, np.iinfo(np.int32).max))
    while not run.done and left != 0:
        solved, batches = threading.Event(), None if left is None else min(left, _BATCHES)
        rounds = [
            partial(_advance, own, steps, batches, solved)
            for own, steps in zip(runs, (search.steps, rival), strict=True)
        ]
        if not any(run_all(rounds, workers)):
            break
        for own in runs:
            run.offer(own.plan or run.plan)
            run.statistics.count(moves=own.statistics.moves or 0)
            own.statistics.moves = 0
        for own in () if rwa.maximise else runs:
            own.offer(run.plan)
        left = None if left is None else left - min(left, _BATCHES)
    if left == 0:
        run.stopped = run.stopped or "iteration limit"
    search.run = run


def _advance(run: LightpathRun, steps: Iterator[None], batches: int | None, solved: threading.Event) -> bool:
    """Whether the search could go on. Counted batches do not look at the rival, so that a run repeats."""
    end, done = run.clock.elapsed + _SECONDS, 0
    for done, _ in enumerate(steps, start=1):
        if run.done:
            solved.set()
        if run.done or done == batches or (batches is None and (solved.is_set() or run.clock.elapsed > end)):
            break
    return done > 0
