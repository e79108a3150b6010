"""Branch-and-price on independent sets (Mehrotra and Trick 1996).

    min sum(x_S)  subject to  sum(x_S : S has a vertex of group g) >= 1

x_S = 1 makes the independent set S a colour. A branch gives two vertices the same colour or different ones, which
merges them or adds an edge, so pricing stays a maximum-weight independent set problem.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from wavecol.cg import Column, Master, Priced, Prices, Restriction, Row, Solution, Visit, branch_and_price
from wavecol.cg.branching import Children
from wavecol.cg.rounding import fractional
from wavecol.models.colouring.statement import Colouring, ColouringRun, Colours, Matrix, packed
from wavecol.models.core.trees import BestPlan, Turn, record_tree, tree_settings
from wavecol.pricing.compiler import Ints
from wavecol.pricing.independent_sets import heavy_sets

SOURCE = "branch-and-price"


@dataclass(frozen=True)
class Unused:
    """A vertex is not the one that its group colours."""

    vertex: int

    def allows(self, column: Column) -> bool:
        return self.vertex not in column.data


@dataclass(frozen=True)
class Paired:
    """Two vertices have the ``same`` colour, or different ones."""

    first: int
    second: int
    same: bool

    def allows(self, column: Column) -> bool:
        present = (self.first in column.data) + (self.second in column.data)
        return present != (1 if self.same else 2)


class SetMaster:
    def __init__(self, graph: Colouring) -> None:
        self._graph, self.master = graph, Master([Row(lower=1)] * graph.groups)
        self._adjacent = graph.adjacent | (graph.group[:, None] == graph.group)
        self._merged: tuple[Sequence[Restriction] | None, Ints, Matrix] = None, graph.group, self._adjacent

    def column(self, vertices: Iterable[int]) -> Column:
        chosen = frozenset(vertices)
        return Column(1.0, dict.fromkeys(self._graph.group[sorted(chosen)].tolist(), 1.0), chosen)

    def price(self, prices: Prices) -> Priced:
        """Stop early if the search is slow and has some columns. A complete search gives Farley's bound."""
        root, adjacent = self._node_graph(prices.restrictions)
        usable = root >= 0
        weight = np.bincount(root[usable], prices.rows[self._graph.group[usable]], len(root)).astype(np.float64)
        found: list[Ints] = []
        exact = True
        for heavy in heavy_sets(adjacent, weight, prices.cost_weight + 1e-9):
            if heavy is not None:
                found.append(heavy)
            elif found or prices.clock.expired:
                exact = False
                break
        columns = []
        for heavy in found[-10:]:
            members, free = heavy.tolist(), (root == np.arange(len(root))) & ~adjacent[heavy].any(axis=0)
            while free.any():  # a maximal set covers more groups at the same cost
                members.append(int(free.argmax()))
                free &= ~adjacent[members[-1]]
            columns.append(self.column(np.flatnonzero(np.isin(root, members)).tolist()))
        heaviest = weight[found[-1]].sum() if found else 1 + 1e-9
        return Priced(columns, exact, prices.value / heaviest if exact and prices.cost_weight else None)

    def _node_graph(self, restrictions: Sequence[Restriction]) -> tuple[Ints, Matrix]:
        """By vertex, the one that stands for all that are merged with it, or -1 if it is unused; and the edges."""
        if restrictions != self._merged[0]:
            root, adjacent = np.arange(len(self._adjacent)), self._adjacent.copy()
            for rule in restrictions:
                if isinstance(rule, Unused):
                    root[rule.vertex] = -1
                elif isinstance(rule, Paired):
                    u, v = root[rule.first], root[rule.second]
                    adjacent[u, v] = adjacent[v, u] = True
                    if rule.same:
                        root[root == v] = u
                        adjacent[u] = adjacent[:, u] = adjacent[u] | adjacent[v]
            self._merged = restrictions, root, adjacent
        return self._merged[1:]

    def branch(self, solution: Solution) -> Children | None:
        """Ryan and Foster's rule on a pair of vertices, after branching on which vertex each of their groups uses."""
        together: Counter[tuple[int, int]] = Counter()
        coverage: Counter[int] = Counter()
        for column, value in solution.items():
            coverage.update(dict.fromkeys(column.data, value))
            if fractional(value):
                together.update(dict.fromkeys(combinations(sorted(column.data), 2), value))
        root, group = self._node_graph(self.master.restrictions)[0], self._graph.group
        choices = np.bincount(group[root >= 0], minlength=self._graph.groups)
        split = [pair for pair, value in together.items() if value < max(coverage[pair[0]], coverage[pair[1]]) - 1e-6]
        pair = min(split, key=lambda pair: abs(together[pair] - 0.6), default=None)
        open_vertices = [v for v in pair or sorted(coverage) if choices[group[v]] > 1]
        if open_vertices:
            vertex = max(open_vertices, key=coverage.__getitem__)
            others = np.flatnonzero((group == group[vertex]) & (root >= 0)).tolist()
            return [[Unused(other) for other in others if other != vertex], [Unused(vertex)]]
        return None if pair is None else [[Paired(*pair, True)], [Paired(*pair, False)]]

    def plan(self, solution: Solution) -> Colours:
        colours, done = np.full(len(self._adjacent), -1), set[int]()
        for colour, column in enumerate(solution):
            colours[[v for v in column.data if self._graph.group[v] not in done]] = colour
            done.update(column.entries)
        return packed(colours)


def search(graph: Colouring, run: ColouringRun, meanwhile: Callable[[], None] | None = None) -> None:
    """``meanwhile`` is called after each pricing round, and may improve the run's plan."""
    run.enter(SOURCE)
    model, turn = SetMaster(graph), Turn(run, meanwhile)
    if run.plan is not None:
        model.master.add(model.column(np.flatnonzero(run.plan == c).tolist()) for c in range(int(run.cost)))

    def on_node(visit: Visit) -> None:
        run.prove(visit.bound, SOURCE)

    outcome = branch_and_price(
        model.master,
        [model.price],
        [model.branch],
        tree_settings(run),
        incumbent=BestPlan(run, model.plan),
        bound=run.least_cost,
        clock=turn.clock,
        on_round=turn.hear,
        on_node=on_node,
    )
    run.prove(outcome.bound, SOURCE)
    record_tree(run, model.master, outcome)
    if outcome.root is not None and outcome.root.status == "optimal":
        run.statistics.lp_bound = outcome.root.value
