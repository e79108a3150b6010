"""A model with a variable for every way to serve a request, for small networks that are live or protected.

    y_i      the requests that take way i: a working route, with a backup if they need one
    x_sw     the segments s on wavelength w. A segment is the part of a route between two conversions.

    sum(y_i : i serves pair k) = T_k, or <= in max-RWA
    sum_w x_sw = sum(y_i : i has the segment s)

`ChannelModel` adds the capacities and the objective. The pooled model has no x, and so is a relaxation.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, islice, permutations
from typing import NamedTuple

import numpy as np
from pyscipopt import quicksum

from wavecol.models.core.model_builder import Expression, Values
from wavecol.models.optical.disjoint_routes import Arcs
from wavecol.models.optical.flow_paths import without_loops
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.routing import DEDICATED, UNPROTECTED
from wavecol.models.optical.simple_routes import Segments, segmented_routes
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.channel_model import ChannelModel
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.graph import paths_of

MOST_WAYS = 20_000


class Way(NamedTuple):
    """``calls`` are the failures that call on its backup, if that is shared."""

    pair: int
    working: Segments
    backup: Segments = ()
    calls: frozenset[int] = frozenset()


def all_ways(rwa: Rwa, converting: bool, most: int = MOST_WAYS) -> list[Way] | None:
    """None if they are too many. Unless ``converting``, the routes are simple and have one segment."""
    routes: defaultdict[tuple[int, int], list[Segments]] = defaultdict(list)
    for source in set(rwa.source.tolist()):
        listed = list(islice(segmented_routes(rwa.network, source, converting), most + 1))
        if len(listed) > most:
            return None
        for target, segments in listed:
            routes[source, target].append(segments)

    def ways(k: int) -> Iterator[Way]:
        mine, kind = routes[rwa.source[k], rwa.target[k]], rwa.protection[k]
        if kind == UNPROTECTED:
            yield from (Way(k, route) for route in mine)
            return
        hit = [(route, rwa.failures.hitting(_arcs(route))) for route in mine]
        for (working, calls), (backup, other) in combinations(hit, 2) if kind == DEDICATED else permutations(hit, 2):
            if calls.isdisjoint(other):
                yield Way(k, working, backup, frozenset() if kind == DEDICATED else calls)

    if sum(len(routes[rwa.source[k], rwa.target[k]]) ** 2 for k in rwa.guarded) > 200 * most:
        return None
    found = list(islice((way for k in range(rwa.pairs) for way in ways(k)), most + 1))
    return found if len(found) <= most else None


class RouteModel(ChannelModel):
    def __init__(self, rwa: Rwa, run: LightpathRun, ways: Sequence[Way], pooled: bool) -> None:
        super().__init__(rwa, run, pooled)
        self._y = {way: self.variable(f"y_{i}", int(rwa.count[way.pair])) for i, way in enumerate(ways)}
        served, users = defaultdict(list), defaultdict(list)
        for way, y in self._y.items():
            served[way.pair].append(y)
            for segment in self._segments(way):
                users[segment].append(y)
        self.reserve(len(users) * len(self.layers))
        self._x = {segment: self._supply(*segment, quicksum(each)) for segment, each in users.items()}
        self.close([quicksum(served[k]) for k in range(rwa.pairs)])

    def _segments(self, way: Way) -> Iterator[tuple[tuple[int, ...], frozenset[int]]]:
        """Each as its rows and the failures that call on it. Segments that agree in both are interchangeable."""
        yield from ((self.rows_of(arcs), frozenset()) for arcs in way.working)
        yield from ((self.rows_of(arcs), way.calls) for arcs in way.backup)

    def _supply(self, rows: tuple[int, ...], calls: frozenset[int], needed: Expression) -> list[Expression]:
        x = [needed]
        if not self.pooled:
            x = [self.variable(f"x_{self.scip.getNVars()}", self.fibres(rows)) for _ in self.layers]
            self.require(quicksum(x) == needed)
        for row in rows:
            for failure in calls or [None]:
                self.uses(row, failure, x)
        return x

    def _chosen(self, values: Values) -> list[Way]:
        return [way for way, y in self._y.items() for _ in range(values(y))]

    def ways(self, values: Values) -> Ways:
        """One for each request that a solution serves."""
        chosen = self._chosen(values)
        working, backup = (paths_of([_arcs(way[part]) for way in chosen]) for part in (1, 2))  # type: ignore[arg-type]
        return Ways(np.array([way.pair for way in chosen], dtype=np.int64), working, backup)

    def plan(self, values: Values) -> Plan:
        stock = {segment: [w for w in self.layers for _ in range(values(x[w]))] for segment, x in self._x.items()}

        def route(pair: int, segments: Segments, calls: frozenset[int]) -> Route:
            colours = [stock[self.rows_of(arcs), calls].pop() for arcs in segments]
            hops = [(arc, w) for arcs, w in zip(segments, colours, strict=True) for arc in arcs]
            return without_loops(self.rwa.network, pair, hops) if hops else Route(pair, [], [])

        chosen = self._chosen(values)
        backups = [route(way.pair, way.backup, way.calls) for way in chosen] if self.rwa.protected else None
        return self.rwa.packed(plan_of([route(way.pair, way.working, frozenset()) for way in chosen], backups))


def _arcs(segments: Segments) -> Arcs:
    return tuple(chain.from_iterable(segments))
