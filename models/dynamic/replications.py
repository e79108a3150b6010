"""Independent replications at each load, and what they say together."""

import math
import threading
from collections.abc import Sequence
from functools import partial

import numpy as np

from wavecol.models.dynamic.events import advance
from wavecol.models.dynamic.outcome import LoadRun, Policy
from wavecol.models.dynamic.state import make_rules, make_state
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Ints
from wavecol.pricing.random import make_dice
from wavecol.pricing.workers import run_all, worker_count

_HOLDING_TIMES = 10  # of warm-up
_AT_ONCE = 20_000  # arrivals, between which Ctrl-C is heard


def replicate(
    rwa: Rwa, policy: Policy, loads: Sequence[float], arrivals: int, replications: int, seed: int, jobs: int | None
) -> list[LoadRun]:
    """Replication i has the same seed at every load, so that a run does not depend on the other loads."""
    rules, stop = make_rules(rwa, policy), threading.Event()

    def one(load: float, index: int) -> Ints:
        state = make_state(rules, rwa.wavelengths, load, make_dice(np.random.default_rng([seed, index])))
        for count in (_warm_up(load), (arrivals + index) // replications):
            tally = np.zeros((2, rwa.pairs), dtype=np.int64)
            for done in range(0, count, _AT_ONCE):
                if not stop.is_set():
                    advance(rules, state, load, min(_AT_ONCE, count - done), tally)
        return tally

    tasks = [partial(one, float(load), index) for load in loads for index in range(replications)]
    try:
        tallies = np.array(run_all(tasks, worker_count(jobs, 20 * arrivals * len(loads))))
    finally:
        stop.set()
    return [_summed(rwa, load, each) for load, each in zip(loads, np.split(tallies, len(loads)), strict=True)]


def _warm_up(load: float) -> int:
    return 100 + math.ceil(_HOLDING_TIMES * load)


def _summed(rwa: Rwa, load: float, tallies: Ints) -> LoadRun:
    """Where nothing was blocked the replications have no spread, and the interval is that of the rule of three."""
    (arrivals, blocked), (offered, lost) = tallies.sum(axis=(0, 2)).tolist(), tallies.sum(axis=2).T
    blocking, spread = blocked / arrivals, float(np.std(lost / offered, ddof=1))
    half = student_quantile(len(lost) - 1) * spread / math.sqrt(len(lost)) or 3 / arrivals
    by_hops = [np.bincount(rwa.shortest.hops, counts).tolist() for counts in tallies.sum(axis=0)]
    shares = {str(hops): some / count for hops, (count, some) in enumerate(zip(*by_hops, strict=True)) if count}
    interval = max(0.0, blocking - half), min(1.0, blocking + half)
    return LoadRun(load, blocking, interval, arrivals, blocked, _warm_up(load), shares)


def student_quantile(freedom: int) -> float:
    """The 97.5% point of Student's t. With t = sqrt(freedom) tan(a), the density of a goes as cos(a)^(freedom - 1).

    >>> round(student_quantile(9), 3)
    2.262
    """
    edges = np.linspace(0, math.pi / 2, 20_001)
    mass = np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(0.95 * mass[-1], mass, edges[1:]))
