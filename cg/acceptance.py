"""The test of whether a solution of the master's LP solves the integer program."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from wavecol.cg.errors import listed
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.master import Master
from wavecol.cg.program import Cut, Solution, cost_of
from wavecol.cg.rounding import FEASIBILITY, fractional
from wavecol.cg.settings import Settings
from wavecol.cg.sums import Sums

Separator = Callable[[Solution], Iterable[Cut]]
"""Finds cuts that every integer solution obeys. Those that the given solution breaks join the master for good."""


def as_integer(solution: Solution) -> Solution | None:
    """The solution without its rounding errors, or None if an integer column is fractional."""
    if any(column.integer and fractional(value) for column, value in solution.items()):
        return None
    whole = {column: round(value) if column.integer else value for column, value in solution.items()}
    return {column: value for column, value in whole.items() if value > 0}


class Acceptance:
    """Hands the incumbent the solutions that are whole, in the columns or in the user's ``variables``."""

    def __init__(
        self,
        master: Master,
        settings: Settings,
        incumbent: Incumbent,
        separators: Sequence[Separator] = (),
        variables: Sums | None = None,
    ) -> None:
        self._master, self._settings, self.incumbent = master, settings, incumbent
        self._separators, self._variables = separators, variables
        self.best: Solution | None = None  # the last that the incumbent kept as it was

    def broken_cuts(self, solution: Solution) -> list[Cut]:
        found = (listed(find(solution), f"the cuts from the separator {find!r}", Cut) for find in self._separators)
        return [cut for each in found for cut in each if cut.broken(solution)]

    def offer(self, solution: Solution, separated: bool = False) -> Solution | None:
        """What was offered, if anything. Unless the solution is ``separated`` already, it must pass the separators."""
        if (whole := self._whole(solution)) is None or (not separated and self.broken_cuts(whole)):
            return None
        cost = cost_of(whole)
        if self._settings.integral:
            if abs(cost - round(cost)) > 1e-4 + 1e-9 * abs(cost):
                kind = "continuous columns" if as_integer(whole) is not None else "whole variables"
                raise ValueError(f"integral=True needs whole costs, but a solution with {kind} costs {cost}")
            if whole is solution:  # its columns were not rounded, so its cost still has the LP's error
                cost = float(round(cost))
        self.incumbent.offer(cost, whole)
        self.best = whole if getattr(self.incumbent, "solution", None) is whole else self.best
        return whole

    def values(self, solution: Solution | None) -> dict[Any, int] | None:
        """The user's variables that are not 0 in a whole solution."""
        if solution is None or self._variables is None:
            return None
        return {key: whole for key, value in self._variables.values(solution).items() if (whole := round(value))}

    def _whole(self, solution: Solution) -> Solution | None:
        """Rounding the columns may break a row. The variables are not rounded, so they must be nearer to whole."""
        if (whole := as_integer(solution)) is not None and self._master.admits(whole):
            return whole
        if (variables := self._variables) is None:
            return None
        others = [value for column, value in solution.items() if variables.must_be_whole(column)]
        values = [*variables.values(solution).values(), *others]
        return solution if all(abs(value - round(value)) <= FEASIBILITY for value in values) else None
