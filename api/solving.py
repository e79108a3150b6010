"""Solving an instance."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from wavecol.checking import CheckError, check
from wavecol.choice import choose_method, choose_problem, make_options
from wavecol.instances import InputError, Instance
from wavecol.instances.files import PathLike
from wavecol.models.options import Options
from wavecol.models.problem import Method, Problem, load
from wavecol.models.result import Progress, Result
from wavecol.resuming import Checkpoint, usable_start
from wavecol.version import versions

if TYPE_CHECKING:
    from wavecol.cg import Round
    from wavecol.models.run import Callbacks, RoutePricer, Run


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
            is known, and otherwise ``min-rwa``.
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
    from wavecol.models.run import Callbacks

    settings = make_options(options)
    chosen = choose_problem(instance, problem, settings)
    entry = choose_method(chosen, method, settings)
    if pricer is not None and (chosen.name, method) != ("max-rwa", "cg"):
        raise InputError("a pricer of your own goes with the problem max-rwa and the method cg")
    saved = None if checkpoint is None else Checkpoint(checkpoint, instance, chosen.name, settings)
    earlier = None if start is None else usable_start(start, instance, chosen.name, settings)

    def result_of(run: Run[Any]) -> Result:
        return _result(run, instance, chosen.name, method)

    def prepare(run: Run[Any]) -> None:
        if saved is not None:
            saved.resume(run)
        if earlier is not None:
            run.statement.adopt(run, earlier)
            run.notes.append(f"it started from a plan of {earlier.objective:,}")
        run.warm = run.plan is not None

    with ExitStack() as stack:
        listeners = [] if on_progress is None else [on_progress]
        if progress:
            from wavecol.terminal import live_progress

            listeners.append(stack.enter_context(live_progress()))
        if saved is not None:
            listeners.append(stack.enter_context(saved.saving(result_of)))
        run = _run(instance, chosen, entry, settings, Callbacks(listeners, on_round, pricer), prepare)

    if run.infeasible and run.objective is not None:
        raise CheckError(f"{method} found a plan, and also a proof that there is none ({run.bound_source})")
    result = result_of(run)
    if not (verdict := check(instance, result, proofs=False)):
        raise CheckError(f"{method} returned an answer that fails its check: {'; '.join(verdict.faults[:3])}")
    return result if saved is None else saved.finish(result, run)


def _run(
    instance: Instance,
    problem: Problem,
    method: Method,
    options: Options,
    callbacks: Callbacks,
    prepare: Callable[[Run[Any]], None],
) -> Run[Any]:
    from wavecol.cg import Clock
    from wavecol.models.run import Run
    from wavecol.pricing.compiler import watch_compiler

    state, search = load(problem.statement), load(method.code)
    clock = Clock(math.inf if options.time_limit is None else options.time_limit)

    def announce() -> None:
        for listener in callbacks.on_progress:
            listener(Progress(clock.elapsed, None, None, "compiling"))

    with clock.catching_ctrl_c(), watch_compiler(clock.pause, clock.resume, announce):
        run: Run[Any] = Run(state(instance, options), options, clock, callbacks)
        try:
            run.statement.begin(run)
            prepare(run)
            if not run.solved:
                search(run.statement, run)
        except KeyboardInterrupt:
            if not clock.interrupted:
                raise
    return run


def _result(run: Run[Any], instance: Instance, problem: str, method: str) -> Result:
    return Result(
        problem=problem,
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
        options=run.options,
        versions=dict(versions()),
        statistics=run.statistics,
        history=tuple(run.history),
        **run.statement.report(run),
    )
