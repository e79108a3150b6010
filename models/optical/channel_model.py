"""What the models with channels that are not alike share: each one's capacity in each failure, and the objective.

    own_ew + sum(shared backups on row e and wavelength w that failure f calls on) <= free_ewf lit_w

own_ew counts the working routes and dedicated backups. The rows are those of the flow bound: spans, and nodes to pass
through. When minimising, lit_w says whether wavelength w may be used; otherwise it is 1. A pooled model sums each
inequality over the wavelengths.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from operator import mul
from typing import TypeVar

from pyscipopt import quicksum

from wavecol.models.core.model_builder import Builder, Expression
from wavecol.models.optical.channels import Channels
from wavecol.models.optical.placement.candidates import Ways
from wavecol.models.optical.placement.first_plan import first_plan
from wavecol.models.optical.statement import LightpathProblem, LightpathRun


class ChannelModel(Builder):
    """A formulation says what it `uses`, with an expression for each of the ``layers``, and then calls `close`."""

    def __init__(
        self, problem: LightpathProblem, run: LightpathRun, pooled: bool, wavelengths: int | None = None
    ) -> None:
        """By default it has the wavelengths that a better plan than the run's could use."""
        super().__init__(problem.instance.name or "lightpaths", run)
        self.problem, self.pooled = problem, pooled
        self.width = wavelengths or problem.useful_wavelengths or int(run.cost) - 1
        self._lit_already = (
            max(problem.spectrum.top, int(run.bound or 0)) if problem.goal == "wavelengths" else self.width
        )
        self.layers = range(1 if pooled else self.width)
        self.channels = Channels(problem, self.width)
        self._users: defaultdict[int, defaultdict[int | None, list[Sequence[Expression]]]]
        self._users = defaultdict(lambda: defaultdict(list))

    def uses(self, row: int, failure: int | None, by_layer: Sequence[Expression]) -> None:
        """Channels that are taken in one failure or, with None, always."""
        self._users[row][failure].append(by_layer)

    def close(self, served: Sequence[Expression]) -> None:
        """Add the demands, given what is served of each pair; the capacities; and the objective."""
        problem = self.problem
        for lightpaths, count in zip(served, problem.count.tolist(), strict=True):
            self.require(lightpaths <= count if problem.maximise else lightpaths == count)
        lit = [1 if w < self._lit_already else self.variable(f"lit_{w}", 1) for w in range(self.width)]
        for earlier, later in pairwise(lit[self._lit_already :]):
            self.require(later <= earlier)
        self._capacities(lit)
        if problem.maximise:
            self.scip.setObjective(quicksum(map(mul, problem.value.tolist(), served)), "maximize")
        else:
            self.scip.setObjective(quicksum(lit) if problem.goal == "wavelengths" else self._congestion())

    def _capacities(self, lit: Sequence[Expression]) -> None:
        free = cache(lambda failure: self.channels.free(failure).tolist())
        for row, users in self._users.items():
            failures = [failure for failure in users if failure is not None]
            for layer in self.layers:
                own = quicksum(each[layer] for each in users.get(None, ()))
                if failures:  # a variable of its own keeps the rows of the failures short
                    own, total = self.variable(f"own_{row}_{layer}", None), own
                    self.require(own == total)
                for failure in (None, *failures):
                    called = quicksum(each[layer] for each in (() if failure is None else users[failure]))
                    room = (free(failure)[row][w] * lit[w] for w in (range(len(lit)) if self.pooled else [layer]))
                    self.require(own + called <= quicksum(room))

    def _congestion(self) -> Expression:
        """min F  subject to  the load in service + sum_w own_ew <= f_e F"""
        congestion, network = self.variable("congestion", None), self.problem.network
        for span, (fibres, load) in enumerate(
            zip(network.fibres.tolist(), self.problem.spectrum.load.tolist(), strict=True)
        ):
            self.require(quicksum(x for each in self._users[span][None] for x in each) + load <= fibres * congestion)
        return congestion


ModelT = TypeVar("ModelT", bound=ChannelModel)


def wide_enough(
    problem: LightpathProblem, run: LightpathRun, build: Callable[[int | None], ModelT], listed: Ways | None = None
) -> ModelT:
    """Build a model on the given wavelengths or slots, or else on those of the best plan, which is then offered.

    If the run has no plan yet, first-fit makes one, on the ``listed`` ways if the model has no others.
    """
    if problem.wavelengths:
        return build(None)
    plan = run.plan or first_plan(problem, run, listed)
    model = build(problem.spectrum.end + problem.slots_side_by_side if plan is None else int(problem.objective(plan)))
    if plan is not None and not model.relax:
        run.offer(plan)
    return model
