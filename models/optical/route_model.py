"""A model with a variable for every way to serve a request, for small networks.

    y_i      the requests that take way i: a working route, with a backup if they need one
    x_sw     the segments s on wavelength w. A segment is the part of a route between two conversions.
             On a flexible grid w is the first slot of its block, and it loads every slot of that.

    sum(y_i : i serves pair k) = T_k, or <= when maximising
    sum_w x_sw = sum(y_i : i has the segment s)

`ChannelModel` adds the capacities and the objective. The pooled model has no x, and so is a relaxation.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, combinations, islice, permutations
from typing import NamedTuple

import numpy as np
from pyscipopt import quicksum

from wavecol.models.core.model_builder import Expression, Values, Variable
from wavecol.models.optical.channel_model import ChannelModel
from wavecol.models.optical.disjoint_routes import Arcs
from wavecol.models.optical.flow_walks import without_loops
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.routing import DEDICATED, UNPROTECTED
from wavecol.models.optical.simple_routes import Segments, segmented_routes
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing.graph import offsets, paths_of

MOST_WAYS = 20_000

Routes = Sequence[Sequence[Segments]]  # by pair


class Way(NamedTuple):
    """``calls`` are the failures that call on its backup, if that is shared."""

    pair: int
    working: Segments
    backup: Segments = ()
    calls: frozenset[int] = frozenset()
    slots: tuple[int, int] = 1, 1


class _Segment(NamedTuple):
    """Segments that agree in their rows, the failures that call on them and their width are interchangeable."""

    rows: tuple[int, ...]
    calls: frozenset[int]
    slots: int


def all_routes(problem: LightpathProblem, converting: bool, most: int = MOST_WAYS) -> Routes | None:
    """None if a node has too many. Unless ``converting``, they are simple and have one segment."""
    routes: defaultdict[tuple[int, int], list[Segments]] = defaultdict(list)
    for source in set(problem.source.tolist()):
        listed = list(islice(segmented_routes(problem.network, source, converting), most + 1))
        if len(listed) > most:
            return None
        for target, segments in listed:
            routes[source, target].append(segments)
    return [routes[ends] for ends in zip(problem.source, problem.target, strict=True)]


def with_widths(problem: LightpathProblem, pair: int, routes: Routes) -> list[tuple[Segments, int]]:
    """Those of a pair's routes that are within its reach."""
    slots = problem.router.slots(np.full(len(routes[pair]), pair), paths_of([_arcs(route) for route in routes[pair]]))
    return [(route, width) for route, width in zip(routes[pair], slots.tolist(), strict=True) if width]


def all_ways(problem: LightpathProblem, converting: bool) -> list[Way] | None:
    routes = all_routes(problem, converting)
    return None if routes is None else ways_over(problem, routes, MOST_WAYS)


def ways_over(problem: LightpathProblem, routes: Routes, most: int) -> list[Way] | None:
    """The ways that some routes make. None if they are too many."""

    def ways(k: int) -> Iterator[Way]:
        mine, kind = with_widths(problem, k, routes), problem.protection[k]
        if kind == UNPROTECTED:
            yield from (Way(k, route, slots=(width, 0)) for route, width in mine)
            return
        hit = [(route, width, problem.failures.hitting(_arcs(route))) for route, width in mine]
        order = combinations if kind == DEDICATED else permutations
        for (working, width, calls), (backup, spare, other) in order(hit, 2):
            if calls.isdisjoint(other):
                yield Way(k, working, backup, frozenset() if kind == DEDICATED else calls, (width, spare))

    if sum(len(routes[k]) ** 2 for k in problem.guarded.tolist()) > 200 * most:
        return None
    found = list(islice((way for k in range(problem.pairs) for way in ways(k)), most + 1))
    return found if len(found) <= most else None


def as_arrays(ways: Sequence[Way]) -> Ways:
    working, backup = paths_of([_arcs(way.working) for way in ways]), paths_of([_arcs(way.backup) for way in ways])
    return Ways(np.array([way.pair for way in ways], dtype=np.int64), working, backup)


class RouteModel(ChannelModel):
    def __init__(
        self, problem: LightpathProblem, run: LightpathRun, ways: Sequence[Way], pooled: bool, width: int | None = None
    ) -> None:
        super().__init__(problem, run, pooled, width)
        self._starts = cache(self._first_slots)
        uncut = pooled and problem.network.converts  # then a route with no wavelength from end to end may still serve
        fitting = (way for way in ways if uncut or all(map(self._starts, chain(*self._segments(way)))))
        self._y = {way: self.variable(f"y_{i}", int(problem.count[way.pair])) for i, way in enumerate(fitting)}
        served, users = defaultdict(list), defaultdict(list)
        for way, y in self._y.items():
            served[way.pair].append(y)
            for segment in chain(*self._segments(way)):
                users[segment].append(y)
        self.reserve(len(users) * len(self.layers))
        self._x = {segment: self._supply(segment, quicksum(each)) for segment, each in users.items()}
        self.close([quicksum(served[k]) for k in range(problem.pairs)])

    def _segments(self, way: Way) -> tuple[list[_Segment], list[_Segment]]:
        """Those of the working route, and of the backup."""
        working = [_Segment(self.channels.rows_of(arcs), frozenset(), way.slots[0]) for arcs in way.working]
        return working, [_Segment(self.channels.rows_of(arcs), way.calls, way.slots[1]) for arcs in way.backup]

    def _first_slots(self, segment: _Segment) -> list[int]:
        """Where its block finds room, around what is in service and what is unusable."""
        rows, calls, slots = segment
        if not self.problem.spectrum.live:
            return list(range(self.width - slots + 1))
        full = np.any([self.channels.free(failure)[list(rows)] == 0 for failure in calls or [None]], axis=(0, 1))
        below = offsets(full)
        return np.flatnonzero(below[slots:] == below[:-slots]).tolist()

    def _supply(self, segment: _Segment, needed: Expression) -> dict[int, Variable]:
        rows, calls, slots = segment
        x, load = {}, [slots * needed]
        if not self.pooled:
            x = {
                w: self.variable(f"x_{self.scip.getNVars()}", self.channels.fibres(rows)) for w in self._starts(segment)
            }
            load = [quicksum(x[s] for s in range(w - slots + 1, w + 1) if s in x) for w in self.layers]
            self.require(quicksum(x.values()) == needed)
        for row in rows:
            for failure in calls or [None]:
                self.uses(row, failure, load)
        return x

    def _chosen(self, values: Values) -> list[Way]:
        return [way for way, y in self._y.items() for _ in range(values(y))]

    def ways(self, values: Values) -> Ways:
        """One for each request that a solution serves."""
        return as_arrays(self._chosen(values))

    def plan(self, values: Values) -> Plan:
        stock = {segment: [w for w in x for _ in range(values(x[w]))] for segment, x in self._x.items()}

        def route(way: Way, part: int) -> Route:
            pair, segments = way.pair, way.backup if part else way.working
            colours = [stock[segment].pop() for segment in self._segments(way)[part]]
            hops = [(arc, w) for arcs, w in zip(segments, colours, strict=True) for arc in arcs]
            return without_loops(self.problem.network, pair, hops) if hops else Route(pair, [], [])

        chosen = self._chosen(values)
        backups = [route(way, 1) for way in chosen] if self.problem.protected else None
        return self.problem.packed(plan_of([route(way, 0) for way in chosen], backups))


def _arcs(segments: Segments) -> Arcs:
    return tuple(chain.from_iterable(segments))
