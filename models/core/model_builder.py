"""Building a compact model within a size and a time."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from pyscipopt import SCIP_PARAMEMPHASIS, quicksum

from wavecol.cg import SolverError
from wavecol.cg.scip import quiet_model
from wavecol.instances import InputError
from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.model_solving import fall_short, solve_model
from wavecol.models.core.run import PlanT, Run
from wavecol.pricing import Graph

MOST_VARIABLES = 1_000_000  # SCIP and its Python objects take about 3 kB for each

StatementT = TypeVar("StatementT")
Variable = Any
Expression = Any
Values = Callable[[Variable], int]


class OutOfTimeError(Exception):
    """The clock expired while a model was being built."""


class Builder:
    """A SCIP model under construction. Under the option ``relax`` all its variables are continuous.

    Attributes:
        unit: What 1 in SCIP's objective stands for. It is 1 until `normalise` is called.
        excluded: A bound on the cost of the plans that `normalise` took out of the model.
        relaxed: Whether the model had to allow more than the problem does, to keep within a size.
        bounding: Whether it is a relaxation by design, so that a gap may remain when it is solved.
        restricted: The option by which it leaves plans out, if there is one. It then proves nothing.
    """

    unit = 1.0
    excluded = math.inf
    relaxed = bounding = False
    restricted: str | None = None

    def __init__(self, name: str, run: Run[Any]) -> None:
        self.relax, self._clock = run.settings(ModelSettings).relax, run.clock
        self.scip = quiet_model(name, run.limits.seed)

    def reserve(self, variables: int, advice: str = "", counted: str = "variables") -> None:
        """Refuse a model that is too large, before any of it is built."""
        if variables > MOST_VARIABLES:
            size = f"{variables:,} {counted} or more, and the limit is {MOST_VARIABLES:,}"
            raise InputError(f"this model needs {size}; {advice}use auto")

    def variable(self, name: str, most: float | None, integer: bool = True) -> Variable:
        self.mind_the_clock()
        return self.scip.addVar(name, "I" if integer and not self.relax else "C", ub=most)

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

    def minimise(self, objective: Expression) -> None:
        """SCIP ignores a change of less than 1e-9 to a cost, so one that is smaller still is reached by way of 1."""
        self.scip.setObjective(quicksum(term[0] for term, cost in objective.terms.items() if 0 < abs(cost) < 1e-6))
        self.scip.setObjective(objective, clear=False)

    def export(self) -> None:
        """Put the objective in the user's units."""

    def normalise(self, run: Run[Any], earlier: Any) -> None:
        """Fit the model to SCIP's tolerances, with what was learnt from the ``earlier`` one, if that is not None."""

    def improvable(self, run: Run[Any]) -> bool:
        """SCIP has finished, and in exact numbers its answer is no proof. Could a model after this one do better?"""
        return False

    def mind_the_clock(self) -> None:
        if self._clock.expired:
            raise OutOfTimeError


@dataclass(frozen=True)
class Compact(Generic[StatementT, PlanT]):
    """A method that is a model. ``write`` builds it, and says how to read a plan from a solution."""

    name: str
    write: Callable[[StatementT, Run[PlanT]], tuple[Builder, Callable[[Values], PlanT | None]]]

    def __call__(self, statement: StatementT, run: Run[PlanT], cut_off: bool = False) -> None:
        """Solve the model, and build it anew for as long as a tolerance or a first failure keeps the proof away."""
        earlier, failed, nodes = None, False, run.statistics.nodes or 0
        while True:
            run.enter("building the model")
            try:
                builder, read = self.write(statement, run)
                builder.normalise(run, earlier)
            except OutOfTimeError:
                return
            if failed:
                builder.scip.setEmphasis(SCIP_PARAMEMPHASIS.NUMERICS)
            spent = (run.statistics.nodes or 0) - nodes
            try:
                finished = solve_model(
                    builder.scip,
                    run,
                    None if builder.restricted else self.name,
                    read,
                    cut_off,
                    unit=builder.unit,
                    excluded=builder.excluded,
                    spent=spent,
                )
            except SolverError:
                if failed:
                    raise
                failed = True
                continue
            if run.done or not finished:
                return
            if builder.restricted:
                run.stopped = run.stopped or builder.restricted
                return
            if not builder.improvable(run):
                break
            earlier, cut_off = builder, True
        if not (builder.relax or builder.bounding):
            fall_short(run, builder.relaxed)

    def model(self, statement: StatementT, run: Run[PlanT]) -> Any:
        """The `pyscipopt.Model`, unsolved, with its objective in the user's units."""
        builder, _ = self.write(statement, run)
        builder.export()
        return builder.scip


def usable(graph: Graph, source: int, target: int = -1) -> Iterator[int]:
    """The arcs that neither enter the source nor leave the target."""
    return iter(np.flatnonzero((graph.head != source) & (graph.tail != target)).tolist())
