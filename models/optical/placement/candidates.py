"""The ways in which each pair's requests may be placed: a working route, with a backup if it needs one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.optical.disjoint_routes import QUICK
from wavecol.models.optical.plan import Plan
from wavecol.models.optical.routing import SHARED, UNPROTECTED, RoutingProblem
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import interleaved, join, offsets, paths_of, sum_along

_MOST_WAYS = 400_000


class Ways(NamedTuple):
    """Way i serves ``pair[i]``. Its backup is empty if it needs none."""

    pair: Ints
    working: Paths
    backup: Paths

    def take(self, chosen: Ints) -> "Ways":
        return Ways(self.pair[chosen], self.working.take(chosen), self.backup.take(chosen))


class Candidates(NamedTuple):
    """Pair k has the ways ``first[k]:first[k + 1]``. Way i has the routes 2i and 2i + 1, working and backup.

    Attributes:
        cost: By way, what the search charges for it; infinite if it may not be chosen.
        start, arcs: Route r has the hops ``start[r]:start[r + 1]``.
        slots: By route, its width.
        span, converts: By hop, its span, and whether a converter comes before it.
        splinter: By span, what a block pays there for each end that touches no neighbour.
        first_failure, failure: By way, likewise, the failures that call on its backup if that is shared.
    """

    first: Ints
    cost: NDArray[np.float32]
    start: Ints
    arcs: Ints
    slots: Ints
    span: Ints
    converts: NDArray[np.bool_]
    splinter: NDArray[np.float32]
    first_failure: Ints
    failure: Ints


def unprotected(pair: Ints, paths: Paths) -> Ways:
    return Ways(pair, paths, Paths(np.zeros(len(pair)), np.zeros(len(pair) + 1, np.int64), np.zeros(0, np.int64)))


def ways_of(plan: Plan) -> Ways:
    return Ways(plan.pair, plan.paths, plan.backups.paths) if plan.backups else unprotected(plan.pair, plan.paths)


def joined(parts: Sequence[Ways]) -> Ways:
    pairs, working, backup = zip(*parts, strict=True)
    return Ways(np.concatenate(pairs), join(working), join(backup))


def cheapest_ways(problem: RoutingProblem, arc_cost: Floats) -> Iterator[Ways]:
    """One for each pair. With a shared backup it matters which route works, so such a pair has both choices."""
    if len(plain := np.flatnonzero(problem.protection == UNPROTECTED)):
        yield unprotected(plain, problem.router.route(arc_cost).take(plain))
    if problem.protected:
        _, working, backup = problem.route_pairs(arc_cost, effort=QUICK)
        yield Ways(problem.guarded, working, backup)
        yield Ways(problem.guarded, backup, working).take(np.flatnonzero(problem.protection[problem.guarded] == SHARED))


def drawn_ways(
    problem: RoutingProblem, arc_cost: Floats, width: int, draws: int, rng: np.random.Generator, clock: Clock
) -> Ways:
    """The cheapest ways under a cost and under random changes of it; on a live network, also around what is taken."""
    span, parts = problem.network.span, list(cheapest_ways(problem, arc_cost))
    draws = min(draws, 1 + _MOST_WAYS // problem.pairs)
    costs = [arc_cost * rng.lognormal(0, 0.2 + 0.8 * draw / draws, len(span)) for draw in range(draws)]
    if problem.spectrum.live:
        full = problem.spectrum.free(width) == 0
        taken = np.unique(full, axis=1).T
        taken = taken[np.argsort(taken.sum(axis=1) * rng.uniform(0.5, 1.5, len(taken)))]
        costs += [arc_cost + arc_cost.sum() * closed[span] for closed in (full[:, -1], *taken[: 2 * draws])]
    for cost in costs:
        parts += [] if clock.expired else cheapest_ways(problem, cost)
    return joined(parts)


def way_lengths(ways: Ways, arc_length: Floats) -> Floats:
    return sum_along(ways.working, arc_length) + sum_along(ways.backup, arc_length)


def way_costs(problem: RoutingProblem, ways: Ways, arc_cost: Floats, backup_share: Floats | float = 1.0) -> Floats:
    """Each route pays its arcs' costs for each of its slots."""
    working, backup = (problem.router.slots(ways.pair, paths) * sum_along(paths, arc_cost) for paths in ways[1:])
    return working + backup_share * backup


def distinct(problem: RoutingProblem, ways: Ways) -> tuple[Ways, Ints]:
    """The ways without repeats, by pair; and the place among them of each that was given."""
    marks = np.random.default_rng(0).integers(2**40, size=len(problem.network.span)).astype(np.float64)
    routes = np.column_stack([sum_along(paths, marks) for paths in ways[1:]])
    _, first, place = np.unique(np.column_stack((ways.pair, routes)), axis=0, return_index=True, return_inverse=True)
    return ways.take(first), place.ravel()


def as_candidates(problem: RoutingProblem, ways: Ways, sharing: bool) -> Candidates:
    """The ways must be in the order of their pairs. Unless ``sharing``, every backup has its channels to itself."""
    network, count = problem.network, len(ways.pair)
    routes = interleaved(ways.working, ways.backup)
    converts = network.converter[network.graph.tail[routes.arcs]]
    converts[routes.start[:-1][routes.hops > 0]] = False
    shared = np.flatnonzero((problem.protection[ways.pair] == SHARED) & sharing)
    hits = paths_of([sorted(problem.failures.hitting(ways.working.path(i).tolist())) for i in shared.tolist()])
    failures = np.zeros(count, np.int64)
    failures[shared] = hits.hops
    return Candidates(
        first=offsets(np.bincount(ways.pair, minlength=problem.pairs)),
        cost=np.zeros(count, np.float32),
        start=routes.start,
        arcs=routes.arcs,
        slots=problem.router.slots(np.repeat(ways.pair, 2), routes),
        span=network.span[routes.arcs],
        converts=converts,
        splinter=np.zeros(network.spans, np.float32),
        first_failure=offsets(failures),
        failure=hits.arcs,
    )
