"""The local and the tabu search: add or remove one fibre, and evaluate the topology by H1 or H2."""

from functools import partial
from typing import NamedTuple

import numpy as np

from wavecol.models.gwndp.methods.heuristics.construction import evaluate, plan_on
from wavecol.models.gwndp.methods.heuristics.workspace import Inputs, Workspace, make_workspace
from wavecol.models.gwndp.options import PaperSettings
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.models.gwndp.survivability import survives
from wavecol.pricing.compiler import Floats, Ints, hot_loop
from wavecol.pricing.dijkstra import shortest_trees
from wavecol.pricing.workers import run_all, worker_count

_WORK_PER_BATCH = 50_000_000  # between two looks at the clock


class _Costs(NamedTuple):
    """By arc and fibres; by node pair for a lightpath; by node pair for each unit that is blocked."""

    fibres: Floats
    lightpath: Floats
    blocking: Floats
    survivable: bool
    volume: Ints  # from node to node


def search_topologies(design: Gwndp, run: DesignRun, inputs: Inputs, fibres: Ints, tabu: bool) -> None:
    """The local search ends when no move improves. The tabu search takes the paper's 100 iterations up to five
    nodes and 1000 beyond, unless the user gives a number.
    """
    network, settings = design.network, run.settings(PaperSettings)
    evaluator = _Evaluator(design, run, inputs)
    best = cost = evaluator.costs(fibres, np.zeros(1, np.int64), np.zeros(1, np.int64))[0, 0]
    free_from = np.zeros(len(fibres), dtype=np.int64)
    for iteration in run.loop(None if run.limits.iterations or not tabu else 100 if network.nodes <= 5 else 1000):
        more, fewer = np.flatnonzero(fibres < network.most), np.flatnonzero(fibres > network.least)
        arcs, steps = np.append(more, fewer), np.repeat([1, -1], [len(more), len(fewer)])
        if not len(arcs):
            return
        tried = run.rng.permutation(len(arcs))[: int(np.ceil(settings.neighbourhood * len(arcs)))]
        costs, blocked = evaluator.costs(fibres, arcs[tried], steps[tried]).T
        run.statistics.count(moves=len(tried))
        allowed = np.where((free_from[arcs[tried]] <= iteration) | (costs < best), costs, np.inf)
        chosen = allowed.argmin()
        if not tabu and allowed[chosen] >= cost:
            return
        if np.isfinite(cost := allowed[chosen]):
            arc = arcs[tried[chosen]]
            fibres[arc] += steps[tried[chosen]]
            free_from[arc] = iteration + 1 + tabu * run.rng.integers(*settings.tenure, endpoint=True)
            if cost < (best if blocked[chosen] else network.user_costs.scaled(run.cost)):
                design.offer(run, plan_on(design, inputs, fibres))
            best = min(best, cost)


class _Evaluator:
    """Evaluates neighbouring topologies in parallel, by the paper's cost (1): fibres, transponders and blocking."""

    def __init__(self, design: Gwndp, run: DesignRun, inputs: Inputs) -> None:
        network, traffic = design.network, design.traffic
        # a_od(1) is the cost of one fibre along the cheapest route, where o and d have no link of their own.
        one_fibre = shortest_trees(network.arcs, network.first_fibre, np.arange(network.nodes)).cost
        order = np.argsort(-network.first_fibre, kind="stable")  # of parallel arcs the cheapest is written last
        one_fibre[network.arcs.tail[order], network.arcs.head[order]] = network.first_fibre[order]
        lightpath = np.add.outer(network.transponder_cost, network.transponder_cost)
        one_fibre = np.where(one_fibre > 0, one_fibre, lightpath + network.first_fibre.max())  # blocking is never free
        most = np.full_like(one_fibre, max(1, network.most.max(initial=0)))
        most[network.arcs.tail, network.arcs.head] = np.maximum(1, network.most)
        penalty = run.settings(PaperSettings).penalty
        blocking = penalty * np.nan_to_num(one_fibre, posinf=0.0) / (traffic.capacity * most)
        costs = _Costs(network.cost, lightpath.ravel(), blocking.ravel(), design.survivable, traffic.volume)
        self._work, self._clock = 30 * design.instance.requests + network.nodes**3, run.clock
        workers = worker_count(run.limits.jobs, self._work * len(network.km) // 4)
        self._workers = [partial(_evaluate_moves, inputs, costs, make_workspace(design, False)) for _ in range(workers)]

    def costs(self, fibres: Ints, arcs: Ints, steps: Ints) -> Floats:
        """By move, its cost and the volume that it blocks. One that there was no time for costs infinity."""
        found = np.full((len(arcs), 2), np.inf)

        def run_block(evaluator: "partial[None]", low: int, high: int) -> None:
            for start in range(low, high, size := 1 + _WORK_PER_BATCH // self._work):
                if not self._clock.expired:
                    part = slice(start, min(high, start + size))
                    evaluator(fibres.copy(), arcs[part], steps[part], found[part])

        ends = np.linspace(0, len(arcs), len(self._workers) + 1).astype(np.int64).tolist()
        blocks = [partial(run_block, *job) for job in zip(self._workers, ends, ends[1:], strict=False)]
        run_all(blocks, len(blocks))
        return found


@hot_loop
def _evaluate_moves(
    inputs: Inputs, costs: _Costs, work: Workspace, fibres: Ints, arcs: Ints, steps: Ints, found: Floats
) -> None:
    for move in range(len(arcs)):
        fibres[arcs[move]] += steps[move]
        if fibres[arcs[move]] or not costs.survivable or survives(inputs.arcs, fibres, costs.volume, work.reach):
            evaluate(inputs, fibres, work)
            cost, blocked = 0.0, 0
            for arc in range(len(fibres)):
                cost += costs.fibres[arc, fibres[arc]]
            for lightpath in range(work.lightpaths[0]):
                cost += costs.lightpath[work.pair[lightpath]]
            for pair in range(len(work.waiting)):
                cost += costs.blocking[pair] * work.waiting[pair]
                blocked += work.waiting[pair]
            found[move, 0], found[move, 1] = cost, blocked
        fibres[arcs[move]] -= steps[move]
