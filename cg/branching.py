"""Branching rules that serve any problem."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from wavecol.cg.errors import listed, require_function, require_kind, require_number
from wavecol.cg.program import Column, Cut, Decision, Solution, require_decisions
from wavecol.cg.rounding import fractional

Children = Sequence[Sequence[Decision]]
"""The children of a node, each as the decisions that it adds."""

MOST_CANDIDATES = 100  # that a ready rule offers


@dataclass(frozen=True)
class Candidate:
    """One of several ways to split a node, among which the tree chooses by pseudo-costs and strong branching.

    Attributes:
        key: Names what is branched on, so that its gains at one node predict those at another.
        children: The decisions of each child, in the same order whenever the key is the same. A dive prefers the
            last, which should be the one that decides most.
        distances: How far each child moves the solution, such as 0.3 and 0.7 for a value of 4.3. The nearest child
            is searched first.
    """

    key: Hashable
    children: Children
    distances: Sequence[float]

    def __post_init__(self) -> None:
        require_kind(self.key, "a candidate's key", Hashable)
        object.__setattr__(self, "children", _require_children(self.children, f"the candidate {self.key!r}"))
        object.__setattr__(self, "distances", distances := listed(self.distances, "a candidate's distances"))
        for distance in distances:
            require_number(distance, "a candidate's distance")
        if not 0 < len(self.children) == len(distances) or not 0 < min(distances) <= max(distances) < math.inf:
            raise ValueError(f"a candidate needs children, and a finite distance above 0 for each, not {distances}")


BranchingRule = Callable[[Solution], Children | Sequence[Candidate] | None]
"""Splits a node, offers candidates, or passes with None.

Every integer solution must survive in some child. Of plain children, the first is searched first.
"""


def ask(rules: Sequence[BranchingRule], solution: Solution) -> tuple[Children, list[Candidate]]:
    """The answer of the first rule that does not pass: either its children or its candidates."""
    for rule in rules:
        answer: list[Any] = listed(rule(solution) or (), f"the children from the rule {rule!r}")
        if answer:
            if isinstance(answer[0], Candidate):
                return (), listed(answer, f"the candidates from the rule {rule!r}", Candidate)
            return _require_children(answer, f"the rule {rule!r}"), []
    return (), []


def _require_children(answer: Any, source: str) -> Children:
    children = listed(answer, f"the children from {source}")
    children = [require_decisions(child, f"the decisions of a child from {source}") for child in children]
    if not all(children):
        raise ValueError(f"{source} returned a child with no decision, which is its parent again")
    return children


@dataclass(frozen=True)
class Only:
    """The coefficient that picks out one column."""

    column: Column

    def __call__(self, column: Column) -> float:
        return column == self.column


def split(coefficient: Callable[[Column], float], value: float) -> Children:
    """Branch on a sum of columns that must be whole and is not: the nearer side first."""
    require_number(value, "the value to split at")
    if math.isinf(value) or value == math.floor(value):
        raise ValueError(f"a split needs a fractional value, not {value}")
    down, up = [Cut(coefficient, upper=math.floor(value))], [Cut(coefficient, lower=math.ceil(value))]
    return [up, down] if value % 1 >= 0.5 else [down, up]


def on_sum(coefficient: Callable[[Column], float]) -> Callable[[Solution], Children | None]:
    """Branch on one sum of columns, such as their number, whenever it is fractional."""
    require_function(coefficient, "the coefficient to branch on")

    def rule(solution: Solution) -> Children | None:
        value = Cut(coefficient).activity(solution)
        return split(coefficient, value) if fractional(value) else None

    return rule


def on_variables(columns: Iterable[Column]) -> Callable[[Solution], Children | None]:
    """Branch on the most fractional of some columns that no pricer makes, so that pricing need not know."""
    mine = set(listed(columns, "the columns to branch on", Column))

    def rule(solution: Solution) -> Children | None:
        candidates = [(column, value) for column, value in solution.items() if column in mine and fractional(value)]
        if not candidates:
            return None
        column, value = min(candidates, key=lambda candidate: abs(candidate[1] % 1 - 0.5))
        return split(Only(column), value)

    return rule


@dataclass(frozen=True)
class AtLeast:
    """The coefficient that is 1 for a column whose entry in each of some rows is at least a given one."""

    entries: Mapping[int, float]

    def __call__(self, column: Column) -> float:
        return all(column.entries.get(row, 0) >= least for row, least in self.entries.items())


def on_components(solution: Solution) -> Children | None:
    """Vanderbeck's (2000) component bounds: branch on the number of columns that meet an `AtLeast`.

    The pricer must honour these cuts. The rule is complete if fractional columns have entries above 0 and no
    two the same: one of them is then dominated by no other, so its entries single it out among the fractional.
    The bounds are taken from that column one by one, and only until their columns sum to a fraction.
    """
    group = [(column, value) for column, value in solution.items() if column.integer and fractional(value)]
    if not group:
        return None
    top = max((column for column, _ in group), key=lambda column: sum(column.entries.values()))
    entries: dict[int, float] = {}
    while len(entries) < len(top.entries):
        rows = (row for row in top.entries if row not in entries)
        row = min(rows, key=partial(_unevenness, group, top))
        entries[row] = top.entries[row]
        group = [(column, value) for column, value in group if column.entries.get(row, 0) >= entries[row]]
        if children := on_sum(AtLeast(dict(entries)))(solution):
            return children
    return None


def _unevenness(group: Sequence[tuple[Column, float]], top: Column, row: int) -> tuple[float, int]:
    """How far from a half the columns that match ``top`` in a row sum, and how many they are."""
    values = [value for column, value in group if column.entries.get(row, 0) >= top.entries[row]]
    return round(abs(sum(values) % 1 - 0.5), 5), len(values)
