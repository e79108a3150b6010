"""Building a compact model within a size and a time."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from pyscipopt import quicksum

from wavecol.cg import Clock
from wavecol.cg.scip import quiet_model
from wavecol.instances import InputError
from wavecol.models.monitor import solve_model
from wavecol.models.options import Options
from wavecol.models.run import PlanT, Run
from wavecol.pricing import Graph

MOST_VARIABLES = 1_000_000  # SCIP and its Python objects take about 3 kB for each

StatementT = TypeVar("StatementT")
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

    def reserve(self, variables: int, advice: str = "", counted: str = "variables") -> None:
        """Refuse a model that is too large, before any of it is built."""
        if variables > MOST_VARIABLES:
            size = f"{variables:,} {counted} or more, and the limit is {MOST_VARIABLES:,}"
            raise InputError(f"this model needs {size}; {advice}use auto")

    def variable(self, name: str, most: float | None, integer: bool = True) -> Variable:
        self.mind_the_clock()
        return self.scip.addVar(name, "I" if integer and not self.options.relax else "C", ub=most)

    def require(self, constraint: Any) -> None:
        self.mind_the_clock()
        self.scip.addCons(constraint)

    def conserve(self, graph: Graph, flow: Mapping[int, Expression], inflow: Mapping[int, Expression]) -> None:
        """At each node, what enters less what leaves is its ``inflow``, or 0."""
        balance: list[list[Expression]] = [[] for _ in range(graph.nodes)]
        for arc, amount in flow.items():
            balance[graph.head[arc]].append(amount)
            balance[graph.tail[arc]].append(-amount)
        for node, terms in enumerate(balance):
            if terms or node in inflow:
                self.require(quicksum(terms) == inflow.get(node, 0))

    def mind_the_clock(self) -> None:
        if self._clock.expired:
            raise OutOfTimeError


@dataclass(frozen=True)
class Compact(Generic[StatementT, PlanT]):
    """A method that is a model. ``write`` builds it, and says how to read a plan from a solution."""

    name: str
    write: Callable[[StatementT, Run[PlanT]], tuple[Builder, Callable[[Values], PlanT | None]]]

    def __call__(self, statement: StatementT, run: Run[PlanT], cut_off: bool = False) -> None:
        run.enter("building the model")
        try:
            builder, read = self.write(statement, run)
        except OutOfTimeError:
            return
        solve_model(builder.scip, run, self.name, read, cut_off)

    def model(self, statement: StatementT, run: Run[PlanT]) -> Any:
        """The `pyscipopt.Model`, unsolved."""
        return self.write(statement, run)[0].scip


def usable(graph: Graph, source: int, target: int = -1) -> Iterator[int]:
    """The arcs that neither enter the source nor leave the target."""
    return iter(np.flatnonzero((graph.head != source) & (graph.tail != target)).tolist())
