"""Pictures of how methods perform."""

import csv
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from wavecol.instances import InputError
from wavecol.instances.files import PathLike, read_text
from wavecol.models.core.result import Result
from wavecol.models.simulation.outcome import Simulation
from wavecol.output.summary import unit
from wavecol.output.tables import figure
from wavecol.plotting.canvas import axes_or_new, literal
from wavecol.research.comparing import Comparison


def _plain_log_ticks(axes: Axes) -> None:
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())


def plot_history(result: Result, axes: Axes | None = None) -> Axes:
    """The best plan and the best bound over time."""
    if not result.history:
        raise InputError("the result has no history")
    axes = axes_or_new(axes)
    for label, values in (
        ("plan", [p.objective for p in result.history]),
        ("bound", [p.bound for p in result.history]),
    ):
        points = [(max(p.seconds, 1e-3), v) for p, v in zip(result.history, values, strict=True) if v is not None]
        if points:
            seconds, heights = zip(*points, (max(result.seconds, points[-1][0]), points[-1][1]), strict=True)
            axes.step(
                seconds, heights, where="post", marker="o", markevery=[-1], label=f"{label}: {figure(heights[-1])}"
            )
    if result.bound and result.objective:  # a trivial first bound or plan would flatten the rest
        (low, high), (least, most) = axes.get_ylim(), sorted((result.bound, result.objective))
        axes.set_ylim(max(low, 0.6 * least), min(high, 1.6 * most))
    title = f"{literal(result.instance or '')}: {result.problem} by {literal(result.method)}"
    axes.set(xscale="log", xlabel="seconds", ylabel=unit(result), title=title)
    _plain_log_ticks(axes)
    axes.yaxis.set_major_locator(MaxNLocator(integer=isinstance(result.objective, int)))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: figure(value)))
    axes.grid(alpha=0.3)
    axes.legend()
    return axes


def plot_profile(comparison: Comparison | PathLike, axes: Axes | None = None) -> Axes:
    """A performance profile (Dolan and Moré 2002) of the time to a proof.

    It takes a comparison, its CSV file, or the summary of a batch. A time under 0.01 s counts as that.
    """
    text = comparison.to_csv() if isinstance(comparison, Comparison) else read_text(comparison)
    times: defaultdict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
    try:
        for row in csv.DictReader(text.splitlines()):
            case = tuple(row.get(column, "") for column in ("instance", "W", "wavelengths", "seed"))
            proven = row["status"] in ("optimal", "infeasible")
            times[row["method"]][case] = max(0.01, float(row["seconds"])) if proven else math.inf
    except (KeyError, TypeError, ValueError, csv.Error):
        raise InputError(f"{comparison}: expected a CSV table with method, status and seconds") from None
    cases = {case for each in times.values() for case in each}
    best = {case: min(each.get(case, math.inf) for each in times.values()) for case in cases}
    ratios = {m: sorted(t / best[case] for case, t in each.items() if t < math.inf) for m, each in times.items()}
    end = 2 * max((each[-1] for each in ratios.values() if each), default=1)

    axes = axes_or_new(axes)
    for (method, steps), style in zip(ratios.items(), cycle(["-", "--", "-.", ":"]), strict=False):
        shares = [count / len(cases) for count in (*range(len(steps) + 1), len(steps))]
        axes.step([1, *steps, end], shares, style, where="post", label=literal(method))
    axes.set(xscale="log", xlim=(0.95, end), ylim=(-0.02, 1.02), title=f"Proofs on {len(cases)} instances")
    axes.set(xlabel="time, as a multiple of the fastest method's", ylabel="instances proven")
    _plain_log_ticks(axes)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    axes.legend()
    return axes


def plot_blocking(simulations: Simulation | Sequence[Simulation], axes: Axes | None = None) -> Axes:
    """Blocking against load, with its confidence intervals. A load at which nothing was blocked is left out."""
    listed, axes = [simulations] if isinstance(simulations, Simulation) else simulations, axes_or_new(axes)
    for simulation in listed:
        runs = sorted((run for run in simulation.runs if run.blocked), key=lambda run: run.load)
        errors = [[run.blocking - run.interval[0] for run in runs], [run.interval[1] - run.blocking for run in runs]]
        policy = simulation.own_policy or f"{simulation.policy.routing}, {simulation.policy.assignment}"
        label = f"{literal(policy)}, W = {simulation.wavelengths}"
        axes.errorbar([r.load for r in runs], [r.blocking for r in runs], errors, marker="o", capsize=3, label=label)
    scale = "log" if any(run.blocked for each in listed for run in each.runs) else "linear"
    axes.set(yscale=scale, xlabel="load (Erlang)", ylabel="blocking probability", title=literal(listed[0].instance))
    axes.grid(alpha=0.3)
    axes.legend()
    return axes
