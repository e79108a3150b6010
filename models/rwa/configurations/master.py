"""The master of configuration columns."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np

from wavecol.cg import BranchingRule, Column, Master, Prices, Row, on_components, on_sum, on_variables
from wavecol.instances import InputError
from wavecol.models.core.result import StoredColumn
from wavecol.models.optical.plan import Plan
from wavecol.models.rwa.configurations.segments import State, chain_network
from wavecol.models.rwa.reductions import adjacent_pairs
from wavecol.models.rwa.statement import Rwa

Routed = tuple[int, tuple[int, ...]]  # a kind of segment, and the arcs of one


@dataclass(frozen=True)
class Configuration:
    """The segments on one wavelength. The master sees only how many there are of each kind."""

    segments: tuple[Routed, ...] = field(compare=False)


def is_configuration(column: Column) -> float:
    return isinstance(column.data, Configuration)


class ConfigurationMaster:
    """z_c wavelengths carry configuration c, which has n_c(i) segments of kind i, and y_j lightpaths take transition j.

    supply        sum(n_c(i) z_c) >= sum(y_j : j uses i)           for each kind i: rows 0, 1, ...
    demand        sum(y_j : j ends pair k) <= T_k, or >= in min-RWA
    conservation  sum(y_j : j enters a state) >= sum(y_j : j leaves it)
    max-RWA       max sum(y_j : j ends a pair)  subject to  sum(z_c) <= W: the last row
    min-RWA       min sum(z_c)
    """

    def __init__(self, rwa: Rwa) -> None:
        if rwa.spectrum.live:
            raise InputError(
                "configuration columns need wavelengths that are alike, and on a live network they are not"
            )
        self.rwa = rwa
        self.segments, transitions = chain_network(rwa)
        least = {adjacent.pair: adjacent.accepted for adjacent in adjacent_pairs(rwa)}
        rows = [Row(lower=0)] * len(self.segments)
        row_of: dict[State | int, int] = {pair: len(rows) + pair for pair in range(rwa.pairs)}
        for pair, count in enumerate(rwa.count.tolist()):
            rows.append(Row(least.get(pair, -np.inf), count) if rwa.maximise else Row(lower=count))
        for state in dict.fromkeys(
            transition.after for transition in transitions if isinstance(transition.after, State)
        ):
            row_of[state] = len(rows)
            rows.append(Row(lower=0))
        if rwa.maximise:
            rows.append(Row(upper=rwa.wavelengths))

        self.transitions = []
        for transition in transitions:
            entries = {transition.segment: -1.0, row_of[transition.after]: 1.0}
            if transition.before in row_of:
                entries[row_of[transition.before]] = -1.0
            self.transitions.append(
                Column(-float(rwa.maximise and not isinstance(transition.after, State)), entries, transition)
            )
        self.master = Master(rows, self.transitions)

    @property
    def rules(self) -> list[BranchingRule]:
        """Totals first, which pricing hardly notices; then component bounds, which make the branching complete."""
        return [on_sum(is_configuration), on_variables(self.transitions), on_components]

    def column(self, segments: Iterable[Routed]) -> Column:
        listed = tuple(sorted(segments))
        entries: dict[int, float] = dict(Counter(kind for kind, _ in listed))
        if self.rwa.maximise:
            entries[len(self.master.rows) - 1] = 1.0
        return Column(float(not self.rwa.maximise), entries, Configuration(listed))

    def within_budgets(self, segments: Iterable[Routed]) -> bool:
        network = self.rwa.network
        return all((network.usage(arcs) <= self.segments[kind].budget).all() for kind, arcs in segments)

    def wavelength_cost(self, prices: Prices) -> float:
        """The reduced cost of an empty wavelength, before component bounds: what its segments must earn."""
        count = sum(price for cut, price in prices.cuts if cut.coefficient is is_configuration)
        return float(-prices.rows[-1] if self.rwa.maximise else prices.cost_weight) - count

    def bound(self, prices: Prices, reduced_cost: float) -> float:
        """The Lagrangean bound, from a bound on the least reduced cost. In min-RWA it is Farley's."""
        least = min(0.0, reduced_cost)
        return prices.value + self.rwa.wavelengths * least if self.rwa.maximise else prices.value / (1 - least)

    def kinds(self, arcs: tuple[int, ...]) -> list[Routed]:
        """The kinds of segment that a route can be, the tightest budget first, with its arcs in their direction."""
        graph = self.rwa.network.graph
        if self.rwa.instance.symmetric and graph.tail[arcs[0]] > graph.head[arcs[-1]]:
            arcs = backwards(arcs)
        used = self.rwa.network.usage(arcs)
        kinds = self._between[graph.tail[arcs[0]], graph.head[arcs[-1]]]
        return [(kind, arcs) for kind in kinds if (used <= self.segments[kind].budget).all()]

    @cached_property
    def _between(self) -> dict[tuple[int, int], list[int]]:
        between = defaultdict(list)
        for kind, segment in sorted(enumerate(self.segments), key=lambda entry: entry[1]):
            between[segment.source, segment.target].append(kind)
        return between

    def columns(self, plan: Plan) -> list[Column]:
        """A column for each wavelength of a plan."""
        carried: defaultdict[int, list[Routed]] = defaultdict(list)
        for _, arcs, wavelengths in plan.routes():
            for w, stretch in groupby(zip(arcs, wavelengths, strict=True), key=lambda hop: hop[1]):
                carried[w] += self.kinds(tuple(arc for arc, _ in stretch))[:1]
        return [self.column(segments) for segments in carried.values()]

    def store(self, column: Column) -> StoredColumn | None:
        if not is_configuration(column):
            return None
        return StoredColumn("configuration", tuple(self.rwa.arc_index.route(arcs) for _, arcs in column.data.segments))

    def restore(self, stored: StoredColumn) -> list[Column]:
        routes = (tuple(self.rwa.arc_index.arcs(route)) for route in stored.routes)
        return [self.column(self.kinds(arcs)[0] for arcs in routes)] if stored.kind == "configuration" else []


def backwards(arcs: tuple[int, ...]) -> tuple[int, ...]:
    """Under symmetric traffic a link's two arcs are numbered 2k and 2k + 1."""
    return tuple(arc ^ 1 for arc in reversed(arcs))
