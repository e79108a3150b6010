"""Route columns on one layer, and their pricing by shortest paths."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from wavecol.cg import Column, Prices
from wavecol.models.gwndp.decomposition.tallies import Family, Meaning, Tally
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import cheapest_paths


@dataclass(frozen=True)
class Routes:
    """Commodity k has routes from ``source[k]`` to ``target[k]``, which count in ``row[k]``.

    It is of the class ``tariff[k]``: on arc a it takes ``weight[class]`` of the row ``arc_row[class, a]``, and adds
    to the tally (``on_arc``, k, a). No solution has more than ``most[k]`` of its routes.

    A branch that asks for at least some flow on an arc would make that arc's cost negative, and pricing hard. So
    the flow may also be met by a *reserve*: a column that takes room on the arc and goes nowhere. It removes no
    design, and once it is in the LP the arc costs at least 0 again.
    """

    graph: Graph
    source: Ints
    target: Ints
    row: Ints
    most: Ints
    tariff: Ints
    weight: Floats
    arc_row: Ints
    on_arc: Family
    in_all: Family | None = None  # the tally of a commodity's routes

    def column(self, k: int, arcs: Iterable[int], reserve: bool = False) -> Column:
        rows, weight = self.arc_row[self.tariff[k]], float(self.weight[self.tariff[k]])
        entries = {int(rows[arc]): weight for arc in arcs}
        tallies: list[Tally] = [(self.on_arc, k, arc) for arc in arcs]
        if not reserve:
            entries[int(self.row[k])] = 1.0
            tallies += [] if self.in_all is None else [(self.in_all, k)]
        return Column(0.0, entries, Meaning(tuple(tallies)), integer=False)

    def price(self, prices: Prices, earned: Mapping[Tally, float], threshold: float) -> tuple[list[Column], float]:
        """The improving columns, and what they take from the Lagrangean bound. ``earned`` is what cuts pay."""
        worth, own = prices.rows[self.row], defaultdict(list)
        for tally, amount in earned.items():
            if tally[0] == self.on_arc:
                own[tally[1]].append((tally[2], amount))
            elif tally[0] == self.in_all:
                worth[tally[1]] += amount
        # A commodity that a cut names gets a row of costs to itself.
        classes, tariff = len(self.weight), self.tariff.copy()
        costs = (-prices.rows[self.arc_row] * self.weight[:, None])[[*range(classes), *tariff[list(own)]]]
        reserves = []
        for index, (k, amounts) in enumerate(own.items(), start=classes):
            tariff[k] = index
            for arc, amount in amounts:
                costs[index, arc] -= amount
                reserves += [self.column(k, [arc], reserve=True)] if costs[index, arc] < threshold else []
        searches, search = np.unique(tariff * self.graph.nodes + self.source, return_inverse=True)
        tariffs, sources = np.divmod(searches, self.graph.nodes)
        paths = cheapest_paths(self.graph, np.maximum(costs, 0.0), sources, search, self.target, tariffs)
        reduced = np.minimum(paths.cost - worth, 0.0)
        improving = np.flatnonzero(reduced < threshold)
        improving = improving[np.argsort(reduced[improving], kind="stable")]
        best = improving[np.unique(self.row[improving], return_index=True)[1]] if self.in_all else improving
        columns = [self.column(k, paths.path(k).tolist()) for k in best.tolist()]
        return [*reserves, *columns], -np.inf if reserves else float(reduced @ self.most)
