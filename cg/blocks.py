"""The variables of all the subproblems side by side, so that one product prices them all."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavecol.cg.branching import Only
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Column, Cut
from wavecol.cg.scaling import Vector
from wavecol.cg.subproblem import Point, Subproblem, Variable
from wavecol.cg.sums import Sum


class Key(NamedTuple):
    """A variable, summed over its subproblem's copies. The one after the last counts the copies in use."""

    subproblem: int
    variable: int


@dataclass(frozen=True, eq=False)
class Linear:
    """The coefficient of a cut on the subproblems' variables."""

    weights: Mapping[tuple[int, int], float]

    def __call__(self, column: Column) -> float:
        if not isinstance(point := column.data, Point):
            return 0.0
        return sum(self.weights.get((point.subproblem, index), 0.0) * amount for index, amount in point.amounts)


class Terms(NamedTuple):
    """A sparse matrix: the row or cut, the variable and the coefficient of each entry."""

    rows: np.ndarray
    variables: np.ndarray
    values: Vector


class Blocks:
    """Subproblem k has the positions from ``first[k]`` up to ``first[k + 1]``: its variables, and then its use.

    The use is 1 in each of its columns and bears its fixed cost. The convexity rows come after the ``rows`` linking
    ones, and are not in the matrix.
    """

    def __init__(self, rows: int, subproblems: Sequence[Subproblem]) -> None:
        self.rows, self.subproblems = rows, subproblems
        variables = [v for each in subproblems for v in (*each.variables, Variable(each.cost))]
        self.first: list[int] = np.cumsum([0, *(len(each.variables) + 1 for each in subproblems)]).tolist()
        self.costs = np.array([variable.cost for variable in variables], dtype=np.float64)
        self._linking = _terms([(r, j, x) for j, v in enumerate(variables) for r, x in v.entries.items()])
        self._under: tuple[tuple[Cut, ...], Terms] = (), self._linking
        if len(strays := [row for row in self._linking.rows.tolist() if not 0 <= row < rows]):
            raise ValueError(f"rows are numbered from 0 to {rows - 1}, but a variable has an entry in row {strays[0]}")
        if not math.isfinite(np.abs(self.costs).sum() + np.abs(self._linking.values).sum()):
            raise ValueError("the costs and entries of subproblems and their variables must be finite")

    def column(self, point: Point) -> Column:
        subproblem = self.subproblems[point.subproblem]
        cost, entries = subproblem.cost, dict[int, float]()
        for index, amount in point.amounts:
            variable = subproblem.variables[index]
            cost += variable.cost * amount
            for row, entry in variable.entries.items():
                entries[row] = entries.get(row, 0) + entry * amount
        entries[self.rows + point.subproblem] = 1
        return Column(cost, entries, point)

    def terms(self, cuts: tuple[Cut, ...]) -> Terms:
        """The matrix of the linking rows and some cuts."""
        if cuts != self._under[0]:
            numbered = enumerate(cuts, self.rows + len(self.subproblems))
            more = _terms([(row, self.first[k] + j, x) for row, cut in numbered for (k, j), x in _weights(cut).items()])
            self._under = cuts, Terms(*map(np.concatenate, zip(self._linking, more, strict=True)))
        return self._under[1]

    def reduced_costs(self, prices: Prices, terms: Terms) -> Vector:
        """By position, without the prices of the convexity rows."""
        earned = np.bincount(terms.variables, prices.vector[terms.rows] * terms.values, len(self.costs))
        return prices.cost_weight * self.costs - earned


def _terms(entries: list[tuple[int, int, float]]) -> Terms:
    rows, variables, values = np.array(entries, dtype=np.float64).reshape(-1, 3).T
    return Terms(rows.astype(np.int64), variables.astype(np.int64), values.copy())


def _weights(cut: Cut) -> Mapping[tuple[int, int], float]:
    """A cut in terms of the variables. One that is not linear in them cannot be put into their costs."""
    match cut.coefficient:
        case Linear(weights):
            return weights
        case Sum(key=Key() as key):
            return {key: 1.0}
        case Sum(key=Column() as column) | Only(column) if not isinstance(column.data, Point):
            return {}
    raise TypeError(f"a subproblem's pricer cannot allow for {cut}: make cuts with `Decomposition.cut`")
