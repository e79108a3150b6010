"""Ryan and Foster's (1981) branching: two rows are covered by the same column, or by different ones."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import nlargest
from itertools import combinations

from wavecol.cg.branching import MOST_CANDIDATES, BranchingRule, Candidate
from wavecol.cg.errors import listed
from wavecol.cg.program import Column, Restriction, Solution
from wavecol.cg.rounding import INTEGRALITY, fractional


@dataclass(frozen=True)
class Pair:
    """A column covers both of two rows or neither, if they are ``together``. Otherwise it covers at most one."""

    first: int
    second: int
    together: bool

    def allows(self, column: Column) -> bool:
        covered = bool(column.entries.get(self.first)) + bool(column.entries.get(self.second))
        return covered != (1 if self.together else 2)


def on_pairs(rows: Iterable[int]) -> BranchingRule:
    """Ryan and Foster's rule on some rows, whose entries must be 0 or 1. The pricer must obey each `Pair`.

    Some optimal solution must cover each of these rows exactly once. That holds if they are equal to 1, and also
    if they are at least 1 and a column can drop a row at no cost. The rule passes only when the columns in use
    cover the same rows or none in common.
    """
    mine = set(listed(rows, "the rows to branch on"))

    def rule(solution: Solution) -> list[Candidate]:
        covered: Counter[int] = Counter()
        both: Counter[tuple[int, int]] = Counter()
        for column, value in solution.items():
            own = sorted(row for row, entry in column.entries.items() if entry and row in mine)
            if any(column.entries[row] != 1 for row in own):
                raise ValueError(f"on_pairs needs entries of 0 or 1 in its rows, but a column is {column}")
            covered.update(dict.fromkeys(own, value))
            both.update(dict.fromkeys(combinations(own, 2), value))
        if not any(column.integer and fractional(value) for column, value in solution.items()):
            return []
        # By pair, the value of the columns that each child forbids.
        lost = {(r, s): (value, (covered[r] + covered[s]) / 2 - value) for (r, s), value in both.items()}
        return [
            Candidate(pair, ([Pair(*pair, False)], [Pair(*pair, True)]), lost[pair])
            for pair in nlargest(MOST_CANDIDATES, lost, key=lambda pair: min(lost[pair]))
            if min(lost[pair]) > INTEGRALITY / 2
        ]

    return rule


def merge_pairs(
    rows: Iterable[int], restrictions: Iterable[Restriction]
) -> tuple[list[list[int]], list[tuple[int, int]]]:
    """What the `Pair` restrictions leave to a pricer that covers ``rows``: groups of them, and conflicts.

    A column takes a group whole or not at all, and at most one group of each conflict, which is two positions in
    the list of groups. A group that no column can take is left out.

    >>> merge_pairs(range(4), [Pair(0, 2, together=True), Pair(2, 3, together=False)])
    ([[0, 2], [1], [3]], [(0, 2)])
    """
    pairs = [each for each in restrictions if isinstance(each, Pair)]
    group = {row: [row] for row in rows}
    barred = {row for pair in pairs for row in (pair.first, pair.second)} - group.keys()
    group |= {row: [row] for row in barred}
    for pair in pairs:
        if pair.together and group[pair.first] is not group[pair.second]:
            merged = sorted(group[pair.first] + group[pair.second])
            group |= dict.fromkeys(merged, merged)
    apart = [(group[pair.first][0], group[pair.second][0]) for pair in pairs if not pair.together]
    barred |= {first for first, second in apart if first == second}
    groups = [each for row, each in group.items() if row == each[0] and barred.isdisjoint(each)]
    position = {each[0]: index for index, each in enumerate(groups)}
    return groups, [(position[r], position[s]) for r, s in apart if r in position and s in position]
