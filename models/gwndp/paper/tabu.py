"""The local and the tabu search: add or remove one fibre, and judge the topology by H1 or H2."""

from functools import partial
from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.options import PaperSettings
from wavecol.models.gwndp.paper.desk import LIGHTS, Desk, Given, make_desk
from wavecol.models.gwndp.paper.heuristics import evaluate, plan_on
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.models.gwndp.survival import Scout, make_scout, survives
from wavecol.pricing.compiler import Floats, Ints, hot_loop
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.workers import run_all, worker_count

_WORK_BETWEEN_LOOKS = 50_000_000  # at the clock


class _Costs(NamedTuple):
    """By arc and fibres; by node pair for a lightpath; by node pair for each unit that is blocked."""

    fibres: Floats
    lightpath: Floats
    blocking: Floats
    survivable: bool


def search(design: Gwndp, run: DesignRun, given: Given, fibres: Ints, tabu: bool) -> None:
    """The local search ends when no move improves. The tabu search takes the paper's 100 iterations up to five
    nodes and 1000 beyond, unless the user gives a number.
    """
    sites, settings = design.sites, run.settings(PaperSettings)
    judge = _Judge(design, run, given)
    best = cost = judge.costs(fibres, np.zeros(1, np.int64), np.zeros(1, np.int64))[0, 0]
    free_from = np.zeros(len(fibres), dtype=np.int64)
    for iteration in run.loop(None if run.limits.iterations or not tabu else 100 if sites.nodes <= 5 else 1000):
        more, fewer = np.flatnonzero(fibres < sites.most), np.flatnonzero(fibres > sites.least)
        arcs, steps = np.append(more, fewer), np.repeat([1, -1], [len(more), len(fewer)])
        if not len(arcs):
            return
        tried = run.rng.permutation(len(arcs))[: int(np.ceil(settings.neighbourhood * len(arcs)))]
        costs, blocked = judge.costs(fibres, arcs[tried], steps[tried]).T
        run.statistics.count(moves=len(tried))
        allowed = np.where((free_from[arcs[tried]] <= iteration) | (costs < best), costs, np.inf)
        chosen = allowed.argmin()
        if not tabu and allowed[chosen] >= cost:
            return
        if np.isfinite(cost := allowed[chosen]):
            arc = arcs[tried[chosen]]
            fibres[arc] += steps[tried[chosen]]
            free_from[arc] = iteration + 1 + tabu * run.rng.integers(*settings.tenure, endpoint=True)
            if cost < (best if blocked[chosen] else sites.tariff.scaled(run.cost)):
                design.offer(run, plan_on(design, given, fibres))
            best = min(best, cost)


class _Judge:
    """The cost (1) of neighbours, over the workers."""

    def __init__(self, design: Gwndp, run: DesignRun, given: Given) -> None:
        sites, traffic = design.sites, design.traffic
        # a_od(1) is the cost of one fibre along the cheapest route, where o and d have no link of their own.
        one_fibre = shortest_trees(sites.arcs, sites.first_fibre, np.arange(sites.nodes)).cost
        dearest_first = np.argsort(-sites.first_fibre, kind="stable")
        one_fibre[sites.arcs.tail[dearest_first], sites.arcs.head[dearest_first]] = sites.first_fibre[dearest_first]
        lightpath = np.add.outer(sites.transponder_cost, sites.transponder_cost)
        one_fibre = np.where(one_fibre > 0, one_fibre, lightpath + sites.first_fibre.max())  # or blocking would be free
        most = np.full_like(one_fibre, max(1, sites.most.max(initial=0)))
        most[sites.arcs.tail, sites.arcs.head] = np.maximum(1, sites.most)
        blocking = (
            run.settings(PaperSettings).penalty * np.nan_to_num(one_fibre, posinf=0.0) / (traffic.capacity * most)
        )
        costs = _Costs(sites.cost, lightpath.ravel(), blocking.ravel(), design.survivable)
        self._work, self._clock = 30 * design.instance.requests + sites.nodes**3, run.clock
        workers = worker_count(run.limits.jobs, self._work * len(sites.km) // 4)
        self._workers = [
            partial(_judge, given, costs, design.traffic.volume, make_desk(design, False), make_scout(sites.nodes))
            for _ in range(workers)
        ]

    def costs(self, fibres: Ints, arcs: Ints, steps: Ints) -> Floats:
        """By move, its cost and the volume that it blocks. One that there was no time for is infinitely dear."""
        found = np.full((len(arcs), 2), np.inf)

        def work(judge: "partial[None]", low: int, high: int) -> None:
            for start in range(low, high, size := 1 + _WORK_BETWEEN_LOOKS // self._work):
                if not self._clock.expired:
                    part = slice(start, min(high, start + size))
                    judge(fibres.copy(), arcs[part], steps[part], found[part])

        ends = np.linspace(0, len(arcs), len(self._workers) + 1).astype(np.int64).tolist()
        run_all([partial(work, *job) for job in zip(self._workers, ends, ends[1:], strict=False)], len(self._workers))
        return found


@hot_loop
def _judge(
    given: Given,
    costs: _Costs,
    volume: Ints,
    desk: Desk,
    scout: Scout,
    fibres: Ints,
    arcs: Ints,
    steps: Ints,
    found: Floats,
) -> None:
    for move in range(len(arcs)):
        fibres[arcs[move]] += steps[move]
        if fibres[arcs[move]] or not costs.survivable or survives(given.arcs, fibres, volume, scout):
            evaluate(given, fibres, desk)
            cost, blocked = 0.0, 0
            for arc in range(len(fibres)):
                cost += costs.fibres[arc, fibres[arc]]
            for light in range(desk.counts[LIGHTS]):
                cost += costs.lightpath[desk.pair[light]]
            for pair in range(len(desk.waiting)):
                cost += costs.blocking[pair] * desk.waiting[pair]
                blocked += desk.waiting[pair]
            found[move, 0], found[move, 1] = cost, blocked
        fibres[arcs[move]] -= steps[move]
