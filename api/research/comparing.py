"""Methods side by side."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from wavecol.instances import InputError, Instance
from wavecol.instances.files import PathLike
from wavecol.models.core.choice import choose_method, choose_problem, compared, given, make_options
from wavecol.models.core.options import Options
from wavecol.models.core.problem import Problem
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.output.tables import Table, write_table
from wavecol.results.checking import CheckError
from wavecol.solving.driver import SolveError, solve

_HEADINGS = (
    *("instance", "problem", "W", "method", "variables", "rows", "columns", "nodes", "LP bound"),
    *("Lagrangean bound", "bound", "plan", "gap %", "status", "seconds", "note"),
)


@dataclass(frozen=True)
class Trial:
    """One method on one instance: its ``result``, or else the ``refusal`` of an option or a size."""

    instance: str
    problem: str
    wavelengths: int | None
    method: str
    result: Result | None
    refusal: str | None = None


@dataclass(frozen=True)
class Comparison:
    """One trial for each instance and method. It prints as a table."""

    trials: tuple[Trial, ...]

    def __str__(self) -> str:
        return self._table().text()

    def to_csv(self) -> str:
        return self._table().csv()

    def to_markdown(self) -> str:
        return self._table().markdown()

    def to_latex(self) -> str:
        return self._table().latex()

    def write(self, path: PathLike) -> None:
        """Write the table atomically, in the format of the path's ending: .csv, .xlsx, .md or .tex."""
        write_table(self._table(), path)

    def _table(self) -> Table:
        return Table(_HEADINGS, [_cells(trial) for trial in self.trials])


class ContradictionError(CheckError):
    """One method's plan beats another's bound, so one of them is wrong. ``comparison`` has the trials so far."""

    def __init__(self, message: str, comparison: Comparison | None = None) -> None:
        super().__init__(message)
        self.comparison = comparison


def compare(
    instances: Instance | Iterable[Instance],
    methods: Sequence[str] | None = None,
    problem: str | None = None,
    *,
    progress: bool = False,
    **options: Any,
) -> Comparison:
    """Run methods on instances, one run at a time and each to the time limit. Ctrl-C returns the trials so far.

    By default the methods are ``cg``, ``lagrangean``, ``branch-and-price`` and the compact model. One that
    cannot honour an option is listed as refused. If a plan beats a bound, `ContradictionError` is raised.

    >>> import wavecol
    >>> comparison = wavecol.compare(wavecol.read("nsf-sym"), ["cg", "branch-and-price"], wavelengths=2)
    >>> [(trial.result.status, trial.result.bound) for trial in comparison.trials]
    [('feasible', 17), ('optimal', 14)]
    """
    from wavecol.cg import Clock

    settings, clock = make_options(options), Clock()
    listed = [instances] if isinstance(instances, Instance) else list(instances)
    jobs = [(instance, choose_problem(instance, problem, settings, given(options))) for instance in listed]
    for _, chosen in jobs:
        for method in methods or ():
            choose_method(chosen, method)
    trials: list[Trial] = []
    with clock.catching_ctrl_c():
        for instance, chosen in jobs:
            first = len(trials)
            for method in methods or compared(chosen, given(options), instance):
                trials.append(_trial(instance, chosen, method, settings, progress, options))
                for contradiction in _contradictions([t.result for t in trials[first:] if t.result is not None]):
                    raise ContradictionError(contradiction, Comparison(tuple(trials)))
                if clock.interrupted:
                    return Comparison(tuple(trials))
    return Comparison(tuple(trials))


def _trial(
    instance: Instance, problem: Problem, method: str, settings: Options, progress: bool, options: dict[str, Any]
) -> Trial:
    label = instance.name, problem.name, problem.wavelengths(instance, settings), method
    try:
        return Trial(*label, solve(instance, problem.name, method, progress=progress, **options))
    except SolveError as error:
        return Trial(*label, error.result)
    except InputError as error:
        problem.state(instance, settings.of(problem.rules), 1)  # raises again if the input is wrong for every method
        return Trial(*label, None, str(error))


def _contradictions(results: Sequence[Result]) -> Iterator[str]:
    for planner, prover in product(results, repeat=2):
        if planner.objective is None:
            continue
        sign = -1 if find_problem(planner.problem).maximise else 1
        plan = f"{planner.instance}: {planner.method} has a plan of {planner.objective}"
        if prover.status == "infeasible":
            yield f"{plan}, but {prover.method} says that there is none"
        elif prover.bound is not None and sign * (prover.bound - planner.objective) > 1e-6 * abs(prover.bound):
            yield f"{plan}, which beats the bound of {prover.bound} from {prover.method}"


def _rounded(value: float | None) -> float | None:
    """To three decimals, or to four digits where that says more."""
    return None if value is None else round(value, 3) if not 0 < abs(value) < 1 else float(f"{value:.4g}")


def _cells(trial: Trial) -> list[str | float | None]:
    label: list[str | float | None] = [trial.instance, trial.problem, trial.wavelengths, trial.method]
    if (result := trial.result) is None:
        return [*label, *[None] * 9, "refused", None, trial.refusal]
    work = result.statistics
    sizes = work.variables, work.rows, work.columns, work.nodes
    bounds = map(_rounded, (work.lp_bound, work.lagrangean_bound))
    gap = None if result.gap is None else round(100 * result.gap, 2)
    notes = result.notes if result.options.relax else ()  # they say why an LP gives no bound
    ending = result.status, round(result.seconds, 2), "; ".join(filter(None, (result.stopped, *notes))) or None
    values = map(_rounded, (result.bound, result.objective))
    return [*label, *sizes, *bounds, *values, gap, *ending]
