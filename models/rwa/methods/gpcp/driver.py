"""INIT_GPCP, and the single-hop and multi-hop tabu searches. None of them proves a bound."""

import numpy as np

from wavecol.instances import InputError
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.fewer_conversions import with_fewer_conversions
from wavecol.models.rwa.methods.gpcp.colouring import Candidates, Colouring, empty_colouring
from wavecol.models.rwa.methods.gpcp.steps import Memory, add_converting, iterate, select
from wavecol.models.rwa.options import PathListSettings
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing import Paths
from wavecol.pricing.arrays import ints
from wavecol.pricing.graph import offsets, paths_of
from wavecol.pricing.k_shortest import k_shortest_paths
from wavecol.pricing.random import random_state

_PATHS = 12  # for each pair
_BATCHES, _ITERATIONS = 1_000, 200
_MOST_CELLS = 50_000_000


def greedy(rwa: Rwa, run: LightpathRun) -> None:
    _solve(rwa, run, 0)


@with_fewer_conversions
def tabu(rwa: Rwa, run: LightpathRun) -> None:
    _solve(rwa, run, run.limits.iterations or _BATCHES)


def _solve(rwa: Rwa, run: LightpathRun, batches: int) -> None:
    network, wavelengths = rwa.network, min(rwa.wavelengths, rwa.requests)
    if (rwa.requests + network.spans) * wavelengths > _MOST_CELLS:
        raise InputError(f"the tabu list would need over {_MOST_CELLS:,} cells; use auto")
    run.enter("listing paths")
    listed = [_paths(rwa, run, pair) for pair in range(rwa.pairs)]
    paths, counts = paths_of([arcs for each in listed for arcs in each]), [len(each) for each in listed]
    pair, converts = np.repeat(np.arange(rwa.pairs), counts), network.converter[network.graph.tail[paths.arcs]]
    candidates = Candidates(
        offsets(counts), rwa.count, pair, paths.start, network.span[paths.arcs], converts, network.fibres
    )
    colouring, current, best = (empty_colouring(candidates, wavelengths) for _ in range(3))
    forbidden, barred = ints(len(pair)), ints(rwa.requests, wavelengths)
    memory = Memory(forbidden, barred, ints(1), ints(1), current, best, random_state(run.rng))

    run.enter("INIT_GPCP")
    while not run.clock.expired and select(candidates, colouring, memory, 1, False):
        pass
    if network.converts and not batches:
        add_converting(candidates, colouring, np.argsort(paths.hops, kind="stable"), memory.random)
    run.offer(_plan(candidates, paths, colouring))
    run.enter("tabu search")
    iterations = max(1, min(_ITERATIONS, 2_000_000 // (len(pair) + 1)))
    for _ in run.loop(batches):
        iterate(candidates, colouring, memory, iterations, network.converts)
        run.statistics.count(moves=iterations)
        if best.size[0] > (run.objective or 0):
            run.offer(_plan(candidates, paths, best))
        if run.objective == rwa.requests:
            return


def _paths(rwa: Rwa, run: LightpathRun, pair: int) -> list[list[int]]:
    """A pair's shortest few within the limits. Once the time is up it has just one."""
    network, found = rwa.network, [rwa.shortest.path(pair).tolist()]
    if not run.clock.expired:
        ends = rwa.source[[pair]], rwa.target[[pair]]
        _, paths = k_shortest_paths(network.graph, np.ones(len(network.span)), *ends, _PATHS, network.resources)
        found = [paths.path(index).tolist() for index in range(len(paths.cost))]
    return [arcs for arcs in found if len(arcs) <= (run.settings(PathListSettings).path_hops or len(arcs))]


def _plan(candidates: Candidates, paths: Paths, colouring: Colouring) -> Plan:
    routes, rows = [], np.column_stack((colouring.path, colouring.split, colouring.colour))
    for path, split, first, second in rows[: colouring.size[0]].tolist():
        colours = [first] * (split - paths.start[path]) + [second] * (paths.start[path + 1] - split)
        routes.append(Route(candidates.pair[path], paths.path(path).tolist(), colours))
    return plan_of(routes)
