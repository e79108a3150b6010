"""Solving an instance."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from wavecol.instances import InputError, Instance, WavecolError
from wavecol.instances.files import PathLike
from wavecol.models.core.choice import choose_method, choose_problem, given, make_options
from wavecol.models.core.options import Options
from wavecol.models.core.problem import Method, Problem, features, load
from wavecol.models.core.result import Progress, Result
from wavecol.output.terminal import live_progress
from wavecol.results.checking import CheckError, check
from wavecol.results.premises import premises
from wavecol.solving.resuming import Checkpoint, usable_start
from wavecol.version import versions

if TYPE_CHECKING:
    from wavecol.cg import Round
    from wavecol.models.core.run import Callbacks, RoutePricer, Run


class SolveError(WavecolError):
    """The LP solver or SCIP failed beyond repair. ``result`` has the checked plan and the bound until then."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


def solve(
    instance: Instance,
    problem: str | None = None,
    method: str = "auto",
    *,
    progress: bool = False,
    on_progress: Callable[[Progress], bool | None] | None = None,
    on_round: Callable[[Round], None] | None = None,
    pricer: RoutePricer | None = None,
    start: Result | PathLike | None = None,
    checkpoint: PathLike | None = None,
    **options: Any,
) -> Result:
    """Find a plan and a bound. The plan has passed its independent checker.

    The time limit and Ctrl-C return the best so far, and ``Result.stopped`` then says so.

    Args:
        problem: By default ``gwndp`` for an instance with a design, else ``max-rwa`` if a number of wavelengths
            is known, and otherwise ``min-rwa``; on a flexible grid, ``max-rsa`` and ``min-rsa`` likewise.
        method: A method of that problem.
        progress: Show live progress on the terminal. Nothing is printed otherwise.
        on_progress: Hears of each new plan, bound and phase. If it returns True, the solve stops.
        on_round: Hears of each pricing round. The engine minimises, so a maximum appears negated.
        pricer: For max-RWA by ``cg``, a first stage of pricing. It gets the network as a networkx graph whose
            edges have a ``price``, and what a lightpath is worth for each (source, target). It returns routes,
            as lists of node ids; those that are worth more than their price become columns.
        start: An earlier result, or its file, whose plan is the first. Its bound is not taken over.
        checkpoint: A file that keeps the plan, the bound and the columns. If it exists, the solve resumes from it.
        options: The fields of `Options`.

    >>> import wavecol
    >>> wavecol.solve(wavecol.read("nsf-uniform"), "min-rwa", time_limit=10)
    <Result min-rwa by auto: optimal, 13, bound 13>
    """
    from wavecol.models.core.run import Callbacks

    settings, asked = make_options(options), given(options)
    chosen = choose_problem(instance, problem, settings, asked)
    entry = choose_method(chosen, method, asked, features(instance))
    if pricer is not None and (chosen.name, method) != ("max-rwa", "cg"):
        raise InputError("a pricer of your own goes with the problem max-rwa and the method cg")
    saved = None if checkpoint is None else Checkpoint(checkpoint, instance, chosen, settings)
    earlier = None if start is None else usable_start(start, instance, chosen.name, settings)

    def result_of(run: Run[Any]) -> Result:
        return _result(run, instance, chosen, method, settings)

    def prepare(run: Run[Any]) -> None:
        if earlier is not None:
            run.statement.adopt(run, earlier)
            run.notes.append(f"it started from a plan of {earlier.objective:,}")
        if saved is not None:  # last, so that its bound keeps the prices that prove it
            saved.resume(run)
        run.warm = run.plan is not None

    with ExitStack() as stack:
        listeners = [] if on_progress is None else [on_progress]
        if progress:
            listeners.append(stack.enter_context(live_progress()))
        if saved is not None:
            listeners.append(stack.enter_context(saved.saving(result_of)))
        run = _run(instance, chosen, entry, settings, Callbacks(listeners, on_round, pricer), prepare)

    if run.infeasible and run.objective is not None:
        raise CheckError(f"{method} found a plan, and also a proof that there is none ({run.bound_source})")
    result = result_of(run)
    if not (verdict := check(instance, result, proofs=False)):
        raise CheckError(f"{method} returned an answer that fails its check: {'; '.join(verdict.faults[:3])}")
    result = result if saved is None else saved.finish(result, run)
    if run.failure is not None and not run.solved:
        raise SolveError(f"{method} could not go on: {run.failure}", result)
    return result


def _run(
    instance: Instance,
    problem: Problem,
    method: Method,
    options: Options,
    callbacks: Callbacks,
    prepare: Callable[[Run[Any]], None],
) -> Run[Any]:
    from wavecol.cg import Clock, SolverError
    from wavecol.models.core.interrupts import listening
    from wavecol.models.core.model_solving import fall_short
    from wavecol.models.core.run import Run

    state, search = load(problem.statement), load(method.code)
    clock = Clock(math.inf if options.time_limit is None else options.time_limit)

    def announce() -> None:
        for listener in callbacks.on_progress:
            listener(Progress(clock.elapsed, None, None, "compiling"))

    with listening(clock, announce) as prepared:
        run: Run[Any] = Run(state(instance, options.of(problem.rules), options.jobs), options, clock, callbacks)
        run.statement.begin(run)
        prepare(run)
        try:
            with prepared():
                if not run.solved or (run.plan is not None and "shorten" in method.honours):
                    search(run.statement, run)
        except SolverError as error:
            run.failure = str(error)
            run.give_up("a solver's failure", run.failure)
    if method.proves == "optimum" and not (options.relax or run.solved or run.why_stopped()):
        if options.iterations is not None:
            run.stopped = "iteration limit"
        else:
            fall_short(run, relaxed=False)
    return run


def _result(run: Run[Any], instance: Instance, problem: Problem, method: str, options: Options) -> Result:
    return Result(
        problem=problem.name,
        method=method,
        status=run.status,
        objective=run.objective,
        bound=run.bound,
        bound_source=run.bound_source,
        seconds=round(run.clock.elapsed, 4),
        stopped=run.why_stopped(),
        notes=tuple(run.notes),
        reading=instance.reading,
        instance=instance.name,
        digest=instance.digest,
        premises=premises(instance, problem, options),
        options=options,
        versions=dict(versions()),
        statistics=run.statistics,
        history=tuple(run.history),
        **run.statement.report(run),
    )
