"""Independent replications at each load, and what they say together."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TextIO

import numpy as np

from wavecol.cg import Clock
from wavecol.models.core.limits import Limits
from wavecol.models.simulation.events import advance
from wavecol.models.simulation.interval import estimate
from wavecol.models.simulation.outcome import LoadRun
from wavecol.models.simulation.own_policy import PolicyRunner
from wavecol.models.simulation.request import OwnPolicy
from wavecol.models.simulation.routes import MOST_CELLS
from wavecol.models.simulation.state import Decisions, make_state
from wavecol.models.simulation.tables import Tables
from wavecol.models.simulation.trace import write_arrivals
from wavecol.models.simulation.traffic import OfferedTraffic
from wavecol.pricing.arrays import ints
from wavecol.pricing.compiler import Floats
from wavecol.pricing.random import random_state
from wavecol.pricing.workers import run_all, worker_count

_HOLDING_TIMES = 10  # of warm-up
_AT_ONCE, _AT_ONCE_IN_PYTHON = 20_000, 200  # arrivals, between which Ctrl-C is heard


class _Tally(NamedTuple):
    """Row 0 has what is offered, and row 1 what is blocked: requests by the hops of their pair, and bandwidth."""

    requests: Floats
    bandwidth: Floats


class Simulator:
    """One network with its traffic and its policy, to be measured at any loads."""

    def __init__(
        self, offered: OfferedTraffic, tables: Tables, policy: OwnPolicy | None, limits: Limits, clock: Clock
    ) -> None:
        self._offered, self._tables, self._limits, self._clock = offered, tables, limits, clock
        self._runner = None if policy is None else PolicyRunner(policy, offered, tables)
        self._hops = offered.problem.shortest.hops

    @property
    def full_load(self) -> float:
        """About the load that would fill every channel, if each request had its narrowest block on a shortest route."""
        problem = self._offered.problem
        channels = np.average(problem.router.widths.slots[:, 0] * self._hops, weights=problem.count)
        return max(1.0, float(self._tables.usable.sum() / channels))

    def measure(
        self, loads: Sequence[float], arrivals: int, replications: int, trace: TextIO | None = None
    ) -> list[LoadRun]:
        """Replication i has the same seed at every load, so that a run does not depend on the other loads.

        The loads take turns, so that each has its share of the arrivals if the clock is stopped.
        """
        tasks = [
            partial(self._replicate, load, index, (arrivals + index) // replications, None if index else trace)
            for index in range(replications)
            for load in loads
        ]
        workers = 1 if self._runner else worker_count(self._limits.jobs, 20 * arrivals * len(loads))
        try:
            tallies = run_all(tasks, workers)
        except BaseException:
            self._clock.stop()  # or the other workers would go on
            raise
        by_load = ([each for each in tallies[k :: len(loads)] if each.requests.any()] for k in range(len(loads)))
        return [self._summarise(load, each) for load, each in zip(loads, by_load, strict=True) if each]

    def _replicate(self, load: float, index: int, arrivals: int, trace: TextIO | None) -> _Tally:
        rng, now = np.random.default_rng([self._limits.seed, index]), 0.0
        state = make_state(self._tables, load, random_state(rng))
        longest = state.arcs.shape[1]
        at_once = _AT_ONCE_IN_PYTHON if self._runner else min(_AT_ONCE, MOST_CELLS // longest)
        channels = np.empty((0 if trace is None else at_once * longest, 2), dtype=np.int32)
        decide = self._runner.advance if self._runner else partial(advance, self._tables)
        for count in (_warm_up(load), arrivals):  # the tally of the warm-up is dropped
            tally = _Tally(np.zeros((2, self._hops.max() + 1)), np.zeros(2))
            for done in range(0, count, at_once):
                if self._clock.expired:
                    break
                batch = self._offered.draw(rng, load, now, min(at_once, count - done))
                decisions, now = Decisions(ints(len(batch.time)), channels), batch.time[-1]
                decide(state, batch, decisions)
                for row, chosen in enumerate((slice(None), decisions.hops == 0)):
                    tally.requests[row] += np.bincount(self._hops[batch.pair[chosen]], None, tally.requests.shape[1])
                    tally.bandwidth[row] += self._offered.bandwidth[batch.size[chosen]].sum()
                if trace is not None:
                    write_arrivals(trace, self._offered, batch, decisions)
        return tally

    def _summarise(self, load: float, tallies: list[_Tally]) -> LoadRun:
        requests, bandwidth = (np.array(part) for part in zip(*tallies, strict=True))
        offered, lost = requests.sum(axis=2).T
        arrivals, blocked = int(offered.sum()), int(lost.sum())
        on_a_link = self._tables.usable.shape[1] * int(self._tables.fibres.max())
        channels = min(on_a_link, 2 * load + 1)  # more are hardly ever in use
        interval, needed = estimate(offered, lost, channels)
        by_hops = enumerate(requests.sum(axis=0).T.tolist())
        shares = {str(hops): some / count for hops, (count, some) in by_hops if count}
        run = LoadRun(load, blocked / arrivals, interval, arrivals, blocked, _warm_up(load), shares, needed)
        if self._offered.unit is None:
            return run
        # The interval counts blockings, so bandwidth is put in units of the mean blocked request, or of the greatest.
        asked, refused = bandwidth.T
        unit = refused.sum() / blocked if blocked else self._offered.bandwidth.max()
        interval, _ = estimate(asked / unit, refused / unit, channels)
        return replace(run, bandwidth_blocking=float(refused.sum() / asked.sum()), bandwidth_interval=interval)


def _warm_up(load: float) -> int:
    return 100 + math.ceil(_HOLDING_TIMES * load)
