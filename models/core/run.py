"""One solve in progress: the best plan and the best bound so far, and the limits."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice
from typing import Any, Generic, Protocol, TypeVar

import numpy as np

from wavecol.cg import Clock, Column, Master, Round
from wavecol.cg.rounding import round_up
from wavecol.models.core.limits import Limits
from wavecol.models.core.options import GroupT, Options
from wavecol.models.core.result import Progress, Result, Statistics, Status, StoredColumn, relative_gap
from wavecol.models.core.units import as_number

PlanT = TypeVar("PlanT")
PartT = TypeVar("PartT")
RoutePricer = Callable[[Any, dict[tuple[str, str], float]], Iterable[Sequence[str]]]


class Statement(Protocol[PlanT]):
    """An instance and its rules, in the form that a problem's methods work on."""

    @property
    def maximise(self) -> bool: ...

    @property
    def precision(self) -> float:
        """How near, relatively, a bound must come to make a plan optimal; 0 if objectives are whole numbers."""

    @property
    def finishing_seconds(self) -> float:
        """About how long reporting and checking a plan will take, which the time limit has to cover."""

    def begin(self, run: "Run[PlanT]") -> None:
        """Record what is known before any method runs."""

    def objective(self, plan: PlanT) -> float: ...

    def report(self, run: "Run[PlanT]") -> dict[str, Any]:
        """The problem's own fields of the `Result`."""

    def adopt(self, run: "Run[PlanT]", result: Result) -> None:
        """Offer the plan of a result that has passed its check, and keep its prices."""


@dataclass(frozen=True)
class Callbacks:
    """The user's functions, as `wavecol.solve` describes them."""

    on_progress: Sequence[Callable[[Progress], bool | None]] = ()
    on_round: Callable[[Round], None] | None = None
    pricer: RoutePricer | None = None


class Run(Generic[PlanT]):
    """Methods offer plans and prove bounds here, so that whenever one is cut short, the best is at hand."""

    def __init__(self, statement: Statement[PlanT], options: Options, clock: Clock, callbacks: Callbacks):
        self._options, self.limits, self.callbacks = options, options.of(Limits), callbacks
        reserve = max(0.0, statement.finishing_seconds - 0.5)
        self.clock = clock.share(max(0.5, 1 - reserve / (clock.remaining or 1)))
        self.rng = np.random.default_rng(self.limits.seed)
        self.plan: PlanT | None = None
        self.partial: PlanT | None = None  # the best that falls short of a plan, where that is worth reporting
        self.objective: float | None = None
        self.bound: float | None = None
        self.bound_source: str | None = None
        self.infeasible = False
        self.certificate: Any = None
        self.secondary: Any = None  # what is proven of a second objective, among plans like the best
        self.meanwhile: Callable[[], None] | None = None  # work for this thread, while SCIP solves on another
        self.warm = False  # whether it began with a plan
        self.inherited: Sequence[StoredColumn] = ()  # from a checkpoint
        self.stores: list[Callable[[], Iterable[StoredColumn]]] = []  # each lists a master's columns, for one
        self.statistics = Statistics()
        self.history: list[Progress] = []
        self.notes: list[str] = []
        self.stopped: str | None = None
        self.failure: str | None = None  # what a solver said when it failed beyond repair
        self.sign = -1 if statement.maximise else 1  # turns the objective into a cost
        self.step = Fraction(1)  # every objective is a multiple of it, unless the statement has a precision
        self.evident: tuple[float, str] | None = None  # a bound that needs no method, and stands in for weaker ones
        self.statement = statement
        self._phase = ""

    @property
    def cost(self) -> float:
        """The best plan's objective as the engine sees it, which minimises."""
        return math.inf if self.objective is None else self.sign * self.objective

    @property
    def least_cost(self) -> float:
        """The bound as the engine sees it."""
        return -math.inf if self.bound is None else self.sign * self.bound

    @property
    def status(self) -> Status:
        if self.objective is None:
            return "infeasible" if self.infeasible else "unknown"
        return "optimal" if self.objective == self.bound else "feasible"

    @property
    def solved(self) -> bool:
        """Whether all that was asked for is proven."""
        gap = relative_gap(self.objective, self.bound)
        return self.infeasible or (gap is not None and gap <= self.limits.gap)

    @property
    def done(self) -> bool:
        return self.solved or self.clock.expired

    def settings(self, group: type[GroupT]) -> GroupT:
        """A method's own options."""
        return self._options.of(group)

    def twin(self) -> "Run[PlanT]":
        """A silent run of the same problem on the same clock, for another thread."""
        twin = Run(self.statement, self._options, self.clock, Callbacks())
        twin.clock, twin.bound, twin.step, twin.evident = self.clock, self.bound, self.step, self.evident
        return twin

    def why_stopped(self) -> str | None:
        """The limit that ended the solve short of a proof, if one did."""
        if self.clock.interrupted:
            return self.clock.interruption
        if self.status in ("optimal", "infeasible"):
            return None
        if self.solved:
            return "gap limit"
        return "time limit" if self.clock.expired and self.stopped != "callback" else self.stopped

    def give_up(self, limit: str, note: str) -> None:
        """Name a limit, other than those of the options, that keeps a method from its proof."""
        self.stopped = self.stopped or limit
        self.notes.append(note)

    def share(self, fraction: float) -> Clock:
        """A clock for one phase. Under an iteration limit phases are not timed, so that a run repeats."""
        return self.clock if self.limits.iterations else self.clock.share(fraction)

    @contextmanager
    def on(self, clock: Clock) -> Iterator[None]:
        """For a while, go by a share of the clock as if it were the whole."""
        whole, self.clock = self.clock, clock
        try:
            yield
        finally:
            self.clock = whole

    @contextmanager
    def part(
        self,
        statement: Statement[PartT],
        share: float,
        watch: Callable[["Run[PartT]"], None] | None = None,
    ) -> Iterator["Run[PartT]"]:
        """A run of another problem, on a share of the time. ``watch`` hears of its progress."""

        def listen(progress: Progress) -> None:
            self.enter(progress.phase)
            if watch is not None:
                watch(part)

        part = Run(statement, self._options, self.share(share), Callbacks([listen], self.callbacks.on_round))
        statement.begin(part)
        yield part
        self.stopped = self.stopped or part.stopped

    def loop(self, most: int | None = None, clock: Clock | None = None) -> Iterator[int]:
        """Count iterations, up to ``most`` and the iteration limit, while there is time and need."""
        for iteration in islice(count(), most):
            if self.done or (clock is not None and clock.expired):
                return
            if iteration == self.limits.iterations:
                self.stopped = self.stopped or "iteration limit"
                return
            yield iteration

    def hear(self, statistics: Round) -> None:
        """Count a pricing round, and pass it on to the user."""
        self.statistics.count(rounds=1)
        if self.callbacks.on_round is not None:
            self.callbacks.on_round(statistics)

    def enter(self, phase: str) -> None:
        self._phase = phase
        self._tell()

    def offer(self, plan: PlanT, ties: bool = False) -> None:
        """Keep a plan if it is the best so far or, with ``ties``, as good as the best."""
        objective = self.statement.objective(plan)
        if ties and objective == self.objective:
            self.plan = plan
        if self.sign * objective < self.cost:
            self.plan, self.objective, self.secondary = plan, objective, None
            self._changed()

    def prove(self, bound: float, source: str) -> None:
        """Keep a proven bound on the objective if, once rounded, it is the best so far."""
        if bound == self.sign * math.inf:
            self.infeasible, self.bound, self.bound_source = True, None, source
        elif math.isfinite(bound) and not self.infeasible:
            least = float(self.sign * bound)
            if not self.statement.precision:
                least = as_number(int(round_up(least / self.step)) * self.step)
            if self.evident is not None and least < self.sign * self.evident[0]:
                least, source = self.sign * self.evident[0], self.evident[1]
            if least > self.least_cost:
                self.bound, self.bound_source = self.sign * least, source
                self._changed()

    def share_columns(
        self,
        master: Master,
        store: Callable[[Column], StoredColumn | None],
        restore: Callable[[StoredColumn], Iterable[Column]],
    ) -> None:
        """Give a master the columns of the checkpoint that this run resumes, and give the next checkpoint its own."""
        master.add(column for stored in self.inherited for column in restore(stored))
        self.stores.append(lambda: filter(None, map(store, master.pool.columns[:])))

    def _changed(self) -> None:
        if self.statement.precision:
            gap, at_zero = relative_gap(self.objective, self.bound), self.cost == 0 < self.least_cost
            if gap is not None and (gap <= self.statement.precision or at_zero):  # nothing is relatively near to 0
                self.bound = self.objective
            # A real bound creeps. The history keeps its steps of 0.1% or more, and the latest.
            if len(self.history) > 1 and self.history[-2].objective == self.objective:
                step = relative_gap(self.history[-2].bound, self.history[-1].bound)
                del self.history[len(self.history) - (step is not None and step < 1e-3) :]
        self.history.append(self._tell())

    def _tell(self) -> Progress:
        progress = Progress(round(self.clock.elapsed, 4), self.objective, self.bound, self._phase)
        for listener in self.callbacks.on_progress:
            if listener(progress):
                self.stopped = "callback"
                self.clock.stop()
        return progress
