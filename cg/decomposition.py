"""A Dantzig-Wolfe decomposition: linking rows and subproblems, from which the engine builds all the rest."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

from wavecol.cg.acceptance import Separator
from wavecol.cg.blocks import Blocks, Key, Linear
from wavecol.cg.branching import BranchingRule
from wavecol.cg.errors import count_of, functions, listed, require_kind, require_number
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.lagrangean import Lagrangean
from wavecol.cg.master import Master
from wavecol.cg.monitor import Monitor
from wavecol.cg.outcome import Outcome, Round, Visit
from wavecol.cg.pool import Pool
from wavecol.cg.pricer import Pricer
from wavecol.cg.program import Column, Cut, Row, Solution
from wavecol.cg.rounding import fractional
from wavecol.cg.settings import Settings
from wavecol.cg.subproblem import Amounts, Point, Subproblem, Variable, point
from wavecol.cg.sums import Sums, on_sums
from wavecol.cg.tree import branch_and_price


class Decomposition:
    """Minimises the cost of the subproblems' solutions, subject to the linking ``rows``.

    ``columns`` are variables of the master alone, such as slacks. With ``jobs`` above 1 the subproblems are priced
    on that many joblib workers: threads, unless ``joblib.parallel_config`` says otherwise.

    >>> def two_cheapest(costs):
    ...     return [job for job in costs.variables.argsort()[:2] if costs.variables[job] < 0]
    >>> agents = [[Variable(cost, {job: 1}) for job, cost in enumerate(row)] for row in ([1, 2, 3], [5, 4, 9])]
    >>> outcome = Decomposition([Row(1, 1)] * 3, [Subproblem(agent, two_cheapest) for agent in agents]).solve()
    >>> outcome.status, outcome.cost, sorted(outcome.values)
    ('optimal', 8.0, [(0, 0), (0, 2), (1, 1)])

    Attributes:
        master: Has the linking rows, and then a convexity row for each subproblem.
        pricers: The stages of pricing, as `generate` takes them.
    """

    def __init__(
        self, rows: Sequence[Row], subproblems: Sequence[Subproblem], columns: Iterable[Column] = (), *, jobs: int = 1
    ) -> None:
        rows, columns = listed(rows, "the rows", Row), listed(columns, "the columns", Column)
        self.subproblems = tuple(listed(subproblems, "the subproblems", Subproblem))
        require_number(jobs, "jobs", 1, 2**16)
        for column in columns:
            Pool(len(rows)).require_sound(column)
        self._blocks = Blocks(len(rows), self.subproblems)
        convexity = [Row(each.least or -math.inf, each.copies) for each in self.subproblems]
        self.master = Master([*rows, *convexity], columns)
        self._lagrangean = Lagrangean(self.master, self._blocks, count_of(jobs, "jobs", 1) or 1)
        self.pricers: list[Pricer] = [self._lagrangean.price]
        if any(each.heuristic is not None for each in self.subproblems):
            self.pricers.insert(0, partial(self._lagrangean.price, exactly=False))

    def solve(
        self,
        rules: Sequence[BranchingRule] = (),
        *,
        separators: Sequence[Separator] = (),
        incumbent: Incumbent | None = None,
        bound: float = -math.inf,
        monitor: Monitor | None = None,
        on_round: Callable[[Round], None] | None = None,
        on_node: Callable[[Visit], None] | None = None,
        **settings: Any,
    ) -> Outcome:
        """Branch and price: by your ``rules`` first, and then on the totals of the variables.

        The other keywords are those of `branch_and_price`, and the fields of `Settings`. Smoothing is automatic,
        heuristics are on, and ``integral`` is true if only integer variables have costs and those are whole.
        The outcome's ``values`` are those of `values`.
        """
        if unknown := settings.keys() - {each.name for each in fields(Settings)}:
            raise TypeError(f"{min(unknown)!r} is neither an argument of solve nor a field of Settings")
        rows = len(self.master.rows)
        steps = min(300, 5 * rows) if len(self.pricers) == 1 else 0  # a pricer that needs a heuristic is too slow
        usual = Settings(self._has_whole_costs(), smoothing="auto", pool=10 * rows, heuristics=True, ascent=steps)
        outcome = branch_and_price(
            self.master,
            self.pricers,
            [*functions(rules, "the rules"), on_sums(self._integer_amounts)],
            replace(usual, **settings),
            separators=separators,
            incumbent=incumbent,
            bound=bound,
            on_round=on_round,
            on_node=on_node,
            variables=Sums(self._amounts_and_use, self._is_indivisible),
            monitor=monitor,
        )
        return replace(outcome, values=None if outcome.solution is None else self.values(outcome.solution))

    def values(self, solution: Solution) -> dict[tuple[int, int], float]:
        """By subproblem and variable, each total that is not 0. An integer variable's is an int if it is whole."""
        totals: dict[tuple[int, int], float] = {}
        for column, value in solution.items():
            for index, amount in column.data.amounts if isinstance(column.data, Point) else ():
                key = column.data.subproblem, index
                totals[key] = totals.get(key, 0.0) + amount * value
        for (k, index), total in totals.items():
            if self.subproblems[k].variables[index].integer and not fractional(total):
                totals[k, index] = round(total)
        return {key: total for key, total in sorted(totals.items()) if total}

    def column(self, subproblem: int, solution: Amounts) -> Column:
        """A subproblem's solution as a column, to add to the master or to offer an incumbent."""
        self._require_subproblem(subproblem)
        return self._blocks.column(point(subproblem, self.subproblems[subproblem], solution))

    def cut(self, weights: Mapping[tuple[int, int], float], lower: float = -math.inf, upper: float = math.inf) -> Cut:
        """A cut on the totals of `values`, for a separator or a rule. Its price reaches the pricers in their costs."""
        require_kind(weights, "a cut's weights", Mapping)
        for (k, index), weight in weights.items():
            self._require_subproblem(k)
            if index not in range(len(self.subproblems[k].variables)):
                raise ValueError(f"subproblem {k} has no variable {index!r}")
            require_number(weight, "a cut's weight")
        return Cut(Linear(dict(weights)), lower, upper)

    def _require_subproblem(self, number: int) -> None:
        if number not in range(len(self.subproblems)):
            raise ValueError(f"subproblems are numbered from 0 to {len(self.subproblems) - 1}, not {number!r}")

    def _has_whole_costs(self) -> bool:
        variables = (variable for each in self.subproblems for variable in each.variables)
        costly: list[Variable | Column] = [*variables, *self.master.permanent]
        whole = all(each.cost % 1 == 0 and (each.integer or not each.cost) for each in costly)
        return whole and all(each.cost % 1 == 0 for each in self.subproblems)

    def _integer_amounts(self, column: Column) -> dict[Key | Column, float]:
        if not isinstance(column.data, Point):
            return {column: 1} if column.integer else {}
        k, amounts = column.data
        return {Key(k, index): amount for index, amount in amounts if self.subproblems[k].variables[index].integer}

    def _amounts_and_use(self, column: Column) -> dict[Key | Column, float]:
        """The number of copies in use must be whole too, but a branch on it gains little, so it comes last."""
        amounts = self._integer_amounts(column)
        if isinstance(column.data, Point):
            amounts[Key(k := column.data.subproblem, len(self.subproblems[k].variables))] = 1
        return amounts

    def _is_indivisible(self, column: Column) -> bool:
        """Whether whole totals that have a fraction of this column in them may stand for no solution."""
        if not isinstance(column.data, Point) or (subproblem := self.subproblems[column.data.subproblem]).splits:
            return False
        return subproblem.copies > 1 or max(self._integer_amounts(column).values(), default=0) > 1
