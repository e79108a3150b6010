"""Route columns on one layer, and their pricing by shortest paths."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wavecol.cg import Column, Prices
from wavecol.models.gwndp.column_generation.original_variables import Family, Variable
from wavecol.pricing import Graph
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import cheapest_paths


@dataclass(frozen=True)
class Routes:
    """Commodity k has at most ``most[k]`` routes from ``source[k]`` to ``target[k]``, counted in ``row[k]``.

    Its class c = ``row_class[k]`` is its wavelength or size. On arc a, a route has the entry ``weight[c]`` in the
    capacity row ``arc_row[c, a]``, and adds 1 to the original variable f_ka = (``on_arc``, k, a).

    The dual of a branch f_ka >= b could make the length of arc a negative, and pricing NP-hard. So the branch is
    relaxed to f_ka + s_ka >= b, where the slack column s_ka takes the same capacity on a as a route, but serves no
    demand. No design is lost, and once s_ka is in the LP, its dual constraint keeps the arc's length at 0 or more.
    """

    graph: Graph
    source: Ints
    target: Ints
    row: Ints
    most: Ints
    row_class: Ints
    weight: Floats
    arc_row: Ints
    on_arc: Family
    route_count: Family | None = None  # the variable that counts a commodity's routes

    def column(self, k: int, arcs: Sequence[int], slack: bool = False) -> Column:
        rows, weight = self.arc_row[self.row_class[k]], float(self.weight[self.row_class[k]])
        entries = {int(rows[arc]): weight for arc in arcs}
        variables: list[Variable] = [(self.on_arc, k, arc) for arc in arcs]
        if not slack:
            entries[int(self.row[k])] = 1.0
            variables += [] if self.route_count is None else [(self.route_count, k)]
        return Column(0.0, entries, tuple(variables), integer=False)

    def price(self, prices: Prices, duals: Mapping[Variable, float], threshold: float) -> tuple[list[Column], float]:
        """The improving columns, and their term of the Lagrangean bound. ``duals`` are the cuts', by variable."""
        demand_price, own = prices.rows[self.row], defaultdict(list)
        for variable, amount in duals.items():
            if variable[0] == self.on_arc:
                own[variable[1]].append((variable[2], amount))
            elif variable[0] == self.route_count:
                demand_price[variable[1]] += amount
        # A commodity that a cut names gets a row of costs to itself.
        classes, row_class = len(self.weight), self.row_class.copy()
        costs = (-prices.rows[self.arc_row] * self.weight[:, None])[[*range(classes), *row_class[list(own)]]]
        slacks = []
        for index, (k, amounts) in enumerate(own.items(), start=classes):
            row_class[k] = index
            for arc, amount in amounts:
                costs[index, arc] -= amount
                slacks += [self.column(k, [arc], slack=True)] if costs[index, arc] < threshold else []
        searches, search = np.unique(row_class * self.graph.nodes + self.source, return_inverse=True)
        row_classes, sources = np.divmod(searches, self.graph.nodes)
        paths = cheapest_paths(self.graph, np.maximum(costs, 0.0), sources, search, self.target, row_classes)
        reduced = np.minimum(paths.cost - demand_price, 0.0)
        improving = np.flatnonzero(reduced < threshold)
        improving = improving[np.argsort(reduced[improving], kind="stable")]
        if self.route_count:  # the wavelengths of a pair share a row, and only the best of them gets a column
            improving = improving[np.unique(self.row[improving], return_index=True)[1]]
        columns = [self.column(k, paths.path(k).tolist()) for k in improving.tolist()]
        return [*slacks, *columns], -np.inf if slacks else float(reduced @ self.most)
