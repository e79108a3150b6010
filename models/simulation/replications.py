"""Independent replications at each load, and what they say together."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from wavecol.cg import Clock
from wavecol.models.core.limits import Limits
from wavecol.models.optical.statement import LightpathProblem
from wavecol.models.simulation.events import advance
from wavecol.models.simulation.interval import estimate
from wavecol.models.simulation.outcome import LoadRun, Policy
from wavecol.models.simulation.state import make_state, make_tables
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Ints
from wavecol.pricing.random import random_state
from wavecol.pricing.workers import run_all, worker_count

_HOLDING_TIMES = 10  # of warm-up
_AT_ONCE = 20_000  # arrivals, between which Ctrl-C is heard


def replicate(
    problem: LightpathProblem,
    policy: Policy,
    loads: Sequence[float],
    arrivals: int,
    replications: int,
    limits: Limits,
    clock: Clock,
) -> list[LoadRun]:
    """Replication i has the same seed at every load, so that a run does not depend on the other loads.

    The loads take turns, so that each has its share of the arrivals if the clock is stopped.
    """
    tables = make_tables(problem, policy)

    def run_replication(load: float, index: int) -> Ints:
        state = make_state(tables, problem.wavelengths, load, random_state(np.random.default_rng([limits.seed, index])))
        for count in (_warm_up(load), (arrivals + index) // replications):
            offered, blocked = ints(2, problem.pairs)
            for done in range(0, count, _AT_ONCE):
                if clock.expired:
                    break
                advance(tables, state, load, min(_AT_ONCE, count - done), offered, blocked)
        return np.array([offered, blocked])

    tasks = [partial(run_replication, float(load), index) for index in range(replications) for load in loads]
    try:
        counts = np.array(run_all(tasks, worker_count(limits.jobs, 20 * arrivals * len(loads))))
    finally:
        clock.stop()  # or after an error the other workers would go on
    by_load = (counts[k :: len(loads)] for k in range(len(loads)))
    return [_summarise(problem, load, each) for load, each in zip(loads, by_load, strict=True) if each.any()]


def _warm_up(load: float) -> int:
    return 100 + math.ceil(_HOLDING_TIMES * load)


def _summarise(problem: LightpathProblem, load: float, counts: Ints) -> LoadRun:
    """``counts`` has for each replication the arrivals by pair, and those blocked."""
    offered, lost = counts.sum(axis=2).T
    arrivals, blocked = int(offered.sum()), int(lost.sum())
    channels = min(problem.wavelengths * int(problem.network.fibres.max()), 2 * load + 1)  # more are hardly ever in use
    interval, needed = estimate(offered[offered > 0], lost[offered > 0], channels)
    by_hops = [np.bincount(problem.shortest.hops, row).tolist() for row in counts.sum(axis=0)]
    shares = {str(hops): some / count for hops, (count, some) in enumerate(zip(*by_hops, strict=True)) if count}
    return LoadRun(load, blocked / arrivals, interval, arrivals, blocked, _warm_up(load), shares, needed)
