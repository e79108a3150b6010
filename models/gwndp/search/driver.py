"""Cycles of annealing, each longer than the last, so that there is a plan early and the best comes at the end."""

import math
from functools import partial
from itertools import count, islice

import numpy as np

from wavecol.cg import Clock
from wavecol.models.core.units import in_units
from wavecol.models.gwndp.plan import Plan
from wavecol.models.gwndp.search.layers import Stage, fibre_stage, lightpath_stage, no_lightpaths
from wavecol.models.gwndp.search.moves import anneal, install
from wavecol.models.gwndp.search.negotiation import negotiate
from wavecol.models.gwndp.search.state import Schedule, Solution, make_solution, make_workspace
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing import Router
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.random import RandomState, random_state
from wavecol.pricing.workers import run_all, worker_count

# From the start of a cycle to its end, in units of a layer's typical unit cost. Results are flat around these.
_TEMPERATURE = 0.3, 0.07
_FIBRE_PENALTY = 5.0, 25.0  # for a unit's worth of overload
_LIGHTPATH_PENALTY = 60.0, 100.0  # on full fibres, an overload is hard to repair
_GROWTH = 3  # the length of a cycle over that of the one before
_POLISH = 5  # batches for each node pair, on the lightpaths of fibres that come from elsewhere
SHORT_CYCLES = 3  # for a method whose main work is the bound


class Search:
    """``choice[a, n]`` is how much a relaxation builds n fibres on arc a. It gives the start, and favours moves."""

    def __init__(self, design: Gwndp, run: DesignRun, choice: Floats) -> None:
        self._design, self._run = design, run
        self._stage = fibre_stage(design, 1 - choice[:, 0].clip(0, 1))
        fibres = run.plan.fibres.astype(np.float64) if run.warm and run.plan else choice @ np.arange(choice.shape[1])
        self._start = _rounded_up(design, fibres)
        nodes = design.network.nodes
        self._batch = int(np.clip(20_000 * nodes // design.instance.requests, 16, min(1000, 20 * nodes**2)))
        self._batches = 20.0
        self._seconds = 0.0  # of the last cycle

    def advance(self, cycles: int | None, clock: Clock) -> None:
        """Run some cycles. One that would leave too little time for the next takes all that there is."""
        run, limit = self._run, self._run.limits.iterations
        run.enter("annealing")
        for _ in islice(count(), cycles if len(self._stage.demand) else 0):
            last = limit is None and self._seconds * _GROWTH * (1 + _GROWTH) > clock.remaining
            batches, began = math.inf if last else min(self._batches, limit or math.inf), clock.elapsed
            workers = worker_count(run.limits.jobs, min(batches, 1e6) * self._batch * 100)
            seeds = [random_state(run.rng) for _ in range(2 if limit else workers)]
            chains = [partial(self._cycle, batches, clock, seed) for seed in seeds]
            for plan, moves in run_all(chains, min(workers, len(chains))):
                self._design.offer(run, plan)
                run.statistics.count(moves=moves)
            self._batches, self._seconds = self._batches * _GROWTH, clock.elapsed - began
            if batches == limit:
                run.stopped = run.stopped or "iteration limit"
            if batches == limit or clock.expired or (run.solved and not run.infeasible):
                return

    def try_fibres(self, fibres: Ints, clock: Clock) -> bool:
        """Route the traffic on some fibres and anneal the lightpaths. Was a routing found?"""
        design, random = self._design, random_state(self._run.rng)
        safe = design.vulnerable_set(fibres) is None
        plan = negotiate(self._stage, fibres, self._batch, clock, random) if safe else None
        if plan is not None:
            design.offer(self._run, plan)
            better, _ = self._anneal(*lightpath_stage(design, plan), _POLISH * design.network.nodes**2, clock, random)
            design.offer(self._run, better)
        return plan is not None

    def _cycle(self, batches: float, clock: Clock, random: RandomState) -> tuple[Plan, int]:
        """The fibres, and then the lightpaths on them. Each gets time in proportion to its part of the cost."""
        design, best = self._design, self._run.plan
        costs = design.costs(best) if best is not None else {"fibres": 1.0, "transponders": 1.0}
        share = float(np.clip(2 * in_units(costs["transponders"], sum(costs.values()) or 1), 0.1, 0.9))
        first = clock if self._run.limits.iterations else clock.share(1 - share)
        solution = make_solution(self._stage.layer, self._start, no_lightpaths(design))
        plan, moves = self._anneal(self._stage, solution, batches, first, random)
        if len(plan.chains) < design.instance.requests or not costs["transponders"] or clock.expired:
            return plan, moves
        batches = max(batches * share, min(batches, 200))
        better, more = self._anneal(*lightpath_stage(design, plan), batches, clock, random)
        complete = len(better.chains) == len(plan.chains)
        return better if complete and design.scaled_cost(better) < design.scaled_cost(plan) else plan, moves + more

    def _anneal(
        self, stage: Stage, start: Solution, batches: float, clock: Clock, random: RandomState
    ) -> tuple[Plan, int]:
        layer, scale = stage.layer, stage.scale
        physical = stage.physical(start.lightpaths)
        solution = make_solution(layer, 0 * start.units, physical.lightpaths)
        solution.route[:], solution.hops[:] = start.route, start.hops
        work = make_workspace(layer, solution, random)
        start.build_cost[0] = start.overload[0] = np.inf  # from here on it holds the best solution
        settled = not layer.optical and (layer.least == layer.most).all()
        # Overload by one average connection must hurt, however large a unit is.
        unit = min(layer.unit, 12 * float(layer.sizes[layer.kind].mean()))
        seconds = math.inf if self._run.limits.iterations else clock.remaining
        schedule = _TEMPERATURE, _LIGHTPATH_PENALTY if layer.optical else _FIBRE_PENALTY
        done, progress, boost = 0, 0.0, 1.0
        while progress < 1 and not (settled and not start.overload[0]):
            temperature, penalty = (first * (last / first) ** progress for first, last in schedule)
            penalty *= boost / unit
            parameters = temperature, penalty, penalty * unit / 64, 0.05
            work = work._replace(schedule=Schedule(*(float(each * scale) for each in parameters)))
            if not done:
                install(layer, solution, work, physical, start.units)
            fitting = anneal(layer, solution, work, physical, start, self._batch)
            done += 1
            spent = 1 - clock.remaining / seconds if 0 < seconds < math.inf else float(clock.expired)
            step = max(done / batches, spent) - progress
            progress += step
            if progress > 0.5:  # an overloaded solution is of no use, so the penalty rises until one is feasible
                boost = max(1.0, boost * math.exp(step * (-10 if fitting else 30)))
        return stage.plan(start), done * self._batch


def _rounded_up(design: Gwndp, fibres: Floats) -> Ints:
    """Whole fibres, with more where a demand would have no route."""
    network, traffic = design.network, design.traffic
    whole = np.clip(np.ceil(fibres - 0.05), network.least, network.most).astype(np.int64)
    missing = np.where(whole > 0, 0.0, np.where(network.most > 0, network.first_fibre + 1e-9, np.inf))
    used = Router(network.arcs, traffic.source, traffic.target).route(missing).arcs
    whole[used] = np.maximum(whole[used], 1)
    return whole if design.vulnerable_set(whole) is None else np.clip(whole, 1, network.most)
