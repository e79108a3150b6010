"""A model with a variable for every way to serve a request, for small networks that are live or protected.

    y_i      the requests that take way i: a working route, with a backup if they need one
    x_sw     the stretches s on wavelength w. A stretch is the part of a route between two conversions.
    lit_w    whether wavelength w may be used

    sum(y_i : i serves pair k) = T_k, or <= in max-RWA
    sum_w x_sw = sum(y_i : i has the stretch s)
    sum(x_sw : s is on row e, and has its channels to itself or is a shared backup that f calls on) <= free_ewf lit_w

The rows are those of the flow bound, and f is each failure. The pooled model sums the last row over the wavelengths
and has no x, so it is a relaxation.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise, permutations
from typing import NamedTuple

import numpy as np
from pyscipopt import quicksum

from wavecol.instances import InputError
from wavecol.models.core.model_builder import Builder, Expression, Values, Variable
from wavecol.models.optical.disjoint_routes import Arcs
from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.plan import Plan, Route, plan_of
from wavecol.models.optical.routing import DEDICATED, UNPROTECTED
from wavecol.models.optical.simple_routes import simple_routes
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.graph import paths_of

MOST_WAYS = 20_000


class Way(NamedTuple):
    """``calls`` are the failures that call on its backup, if that is shared."""

    pair: int
    working: Arcs
    backup: Arcs = ()
    calls: frozenset[int] = frozenset()


class _Stretch(NamedTuple):
    rows: tuple[int, ...]
    calls: frozenset[int]


def all_ways(rwa: Rwa) -> list[Way] | None:
    """Those of simple routes; None if they are too many."""
    routes = defaultdict(list)
    for source in set(rwa.source.tolist()):
        listed = list(islice(simple_routes(rwa.network, source), MOST_WAYS + 1))
        if len(listed) > MOST_WAYS:
            return None
        for target, arcs, _ in listed:
            routes[source, target].append(arcs)

    def ways(k: int) -> Iterator[Way]:
        mine, kind = routes[rwa.source[k], rwa.target[k]], rwa.protection[k]
        if kind == UNPROTECTED:
            yield from (Way(k, arcs) for arcs in mine)
            return
        hit = [(arcs, rwa.failures.hitting(arcs)) for arcs in mine]
        for (working, calls), (backup, other) in (combinations if kind == DEDICATED else permutations)(hit, 2):
            if calls.isdisjoint(other):
                yield Way(k, working, backup, frozenset() if kind == DEDICATED else calls)

    found = list(islice((way for k in range(rwa.pairs) for way in ways(k)), MOST_WAYS + 1))
    return found if len(found) <= MOST_WAYS else None


class RouteModel(Builder):
    def __init__(self, rwa: Rwa, run: LightpathRun, ways: Sequence[Way], width: int, pooled: bool) -> None:
        super().__init__(rwa.instance.name or "rwa", run)
        self._rwa, self._rows, self._pooled = rwa, Relaxation(rwa), pooled
        self._node_row = dict(zip(self._rows.transit.tolist(), range(rwa.network.spans, len(self._rows)), strict=True))
        self._span, self._tail = rwa.network.span.tolist(), rwa.network.graph.tail.tolist()
        self._y = [(split, self.variable(f"y_{i}", int(rwa.count[split[0].pair]))) for i, split in enumerate(self._splits(ways))]
        served, needed = defaultdict(list), defaultdict(list)
        for (way, *routes), y in self._y:
            served[way.pair].append(y)
            for stretches, calls in zip(routes, (frozenset(), way.calls), strict=True):
                for arcs in stretches:
                    needed[self._stretch(arcs, calls)].append(y)
        for k, count in enumerate(rwa.count.tolist()):
            self.require(quicksum(served[k]) <= count if rwa.maximise else quicksum(served[k]) == count)
        self.reserve(len(needed) * (1 if pooled else width))
        self._x = {stretch: self._supply(stretch, quicksum(users), width) for stretch, users in needed.items()}
        least = width if rwa.goal != "wavelengths" else int(run.bound or 0)
        lit = [1 if w < least else self.variable(f"lit_{w}", 1) for w in range(width)]
        for earlier, later in pairwise(lit[least:]):
            self.require(later <= earlier)
        self._capacity(lit)
        if rwa.maximise:
            self.scip.setObjective(quicksum(y for _, y in self._y), "maximize")
        else:
            self.scip.setObjective(quicksum(lit))

    def _splits(self, ways):
        for way in ways:
            for working in self._cuts(way.working):
                for backup in self._cuts(way.backup):
                    yield way, working, backup

    def _cuts(self, arcs):
        network = self._rwa.network
        places = [hop for hop in range(1, len(arcs)) if network.converter[self._tail[arcs[hop]]] and not self._pooled]
        most = len(places) if network.max_conversions is None else min(len(places), network.max_conversions)
        for chosen in combinations(places, most):
            yield [arcs[low:high] for low, high in pairwise((0, *chosen, len(arcs))) if high]

    def _stretch(self, arcs, calls):
        passed = (self._node_row[self._tail[arc]] for arc in arcs[1:] if self._tail[arc] in self._node_row)
        return _Stretch(tuple(sorted([*map(self._span.__getitem__, arcs), *passed])), calls)

    def _supply(self, stretch, needed, width):
        if self._pooled:
            return [needed]
        most = int(self._rows.fibres[list(stretch.rows)].min())
        x = [self.variable(f"x_{self.scip.getNVars()}", most) for _ in range(width)]
        self.require(quicksum(x) == needed)
        return x

    def _capacity(self, lit):
        rwa = self._rwa
        users = defaultdict(lambda: defaultdict(list))
        for stretch, x in self._x.items():
            for row in stretch.rows:
                for failure in stretch.calls or [None]:
                    users[row][failure].append(x)
        free = {}
        for failure in {None, *(f for each in users.values() for f in each)}:
            by_span = rwa.spectrum.free(len(lit), failure)
            graph = rwa.network.graph
            by_node = [by_span[rwa.network.span[graph.tail == v]].sum(axis=0) // 2 for v in self._node_row]
            free[failure] = np.vstack([by_span, *by_node]).tolist()
        for row, by_failure in users.items():
            own = by_failure.pop(None, [])
            for w in range(1 if self._pooled else len(lit)):
                owned = quicksum(x[w] for x in own)
                if by_failure and not self._pooled:
                    total = self.variable(f"own_{row}_{w}", int(self._rows.fibres[row]))
                    self.require(total == owned)
                    owned = total
                for failure, called in [(None, []), *by_failure.items()]:
                    room = free[failure][row]
                    room = quicksum(n * each for n, each in zip(room, lit)) if self._pooled else room[w] * lit[w]
                    self.require(owned + quicksum(x[w] for x in called) <= room)
