"""Building a compact model within a size and a time."""

from collections.abc import Callable
from typing import Any

from wavecol.cg import Clock
from wavecol.cg.scip import quiet_model
from wavecol.instances import InputError
from wavecol.models.options import Options

MOST_VARIABLES = 1_000_000  # SCIP and its Python objects take about 3 kB for each

Variable = Any
Expression = Any
Values = Callable[[Variable], int]


class OutOfTimeError(Exception):
    """The clock expired while a model was being built."""


class Builder:
    """A SCIP model under construction. Under the option ``relax`` all its variables are continuous."""

    def __init__(self, name: str, options: Options, clock: Clock) -> None:
        self.options, self._clock = options, clock
        self.scip = quiet_model(name, options.seed)

    def reserve(self, variables: int, advice: str = "") -> None:
        """Refuse a model that is too large, before any of it is built."""
        if variables > MOST_VARIABLES:
            size = f"{variables:,} variables or more, and the limit is {MOST_VARIABLES:,}"
            raise InputError(f"this model needs {size}; {advice}use auto")

    def variable(self, name: str, most: float | None, integer: bool = True) -> Variable:
        self.mind_the_clock()
        return self.scip.addVar(name, "I" if integer and not self.options.relax else "C", ub=most)

    def require(self, constraint: Any) -> None:
        self.mind_the_clock()
        self.scip.addCons(constraint)

    def mind_the_clock(self) -> None:
        if self._clock.expired:
            raise OutOfTimeError
