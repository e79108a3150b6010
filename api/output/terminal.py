"""Live progress on a terminal."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.spinner import Spinner
from rich.text import Text

from wavecol.models.core.result import Progress
from wavecol.output.tables import figure

_COMPILING = "Compiling wavecol's kernels. They are cached for later runs, and the time limit does not count this."


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    """A listener that keeps one line up to date on standard error. Off a terminal it only announces compiling."""
    console, spinner = Console(stderr=True, highlight=False, soft_wrap=True), Spinner("dots")
    latest, heard_at = Progress(0.0, None, None, "starting"), time.monotonic()
    announced = compiling = False

    def listen(progress: Progress) -> None:
        nonlocal latest, heard_at, announced, compiling
        compiling = progress.phase == "compiling"
        if not compiling:
            latest, heard_at = progress, time.monotonic()
        elif not announced:
            announced = True
            console.print(_COMPILING)

    def line() -> Spinner:
        plan, bound = figure(latest.objective), figure(latest.bound)
        gap = "-" if latest.gap is None else f"{latest.gap:.2%}"
        seconds = latest.seconds + (0 if compiling else time.monotonic() - heard_at)
        phase = "compiling" if compiling else latest.phase
        spinner.update(text=Text(f"{seconds:5.1f} s   plan {plan}   bound {bound}   gap {gap}   {phase}"))
        return spinner

    if console.is_terminal:
        with Live(console=console, get_renderable=line, transient=True, refresh_per_second=8):
            yield listen
    else:
        yield listen


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    """A function that counts one more run as done, given how many have failed. Off a terminal it shows nothing."""
    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}"
    with Bar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=total)
        yield lambda failed: bar.update(task, advance=1, description=f"{failed} failed" * bool(failed))
