"""Live progress on a terminal."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wavecol.models.core.result import Progress
from wavecol.output.tables import figure

_COMPILING = "Compiling wavecol's kernels. They are cached for later runs, and the time limit does not count this."


def _is_terminal() -> bool:
    """Whether standard error is one. rich decides, but is slow to import, so it is asked only if it may say yes."""
    if not ((sys.stderr and sys.stderr.isatty()) or os.environ.keys() & {"FORCE_COLOR", "TTY_COMPATIBLE"}):
        return False
    from rich.console import Console

    return Console(stderr=True).is_terminal


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    """A listener that keeps one line up to date on standard error. Off a terminal it only announces compiling."""
    latest, heard_at = Progress(0.0, None, None, "starting"), time.monotonic()
    announced = compiling = False

    def listen(progress: Progress) -> None:
        nonlocal latest, heard_at, announced, compiling
        compiling = progress.phase == "compiling"
        if not compiling:
            latest, heard_at = progress, time.monotonic()
        elif not announced:
            announced = True
            print(_COMPILING, file=sys.stderr, flush=True)

    if not _is_terminal():
        yield listen
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    console, spinner = Console(stderr=True, highlight=False, soft_wrap=True), Spinner("dots")

    def line() -> Spinner:
        plan, bound = figure(latest.objective), figure(latest.bound)
        gap = "-" if latest.gap is None else f"{latest.gap:.2%}"
        seconds = latest.seconds + (0 if compiling else time.monotonic() - heard_at)
        phase = "compiling" if compiling else latest.phase
        spinner.update(text=Text(f"{seconds:5.1f} s   plan {plan}   bound {bound}   gap {gap}   {phase}"))
        return spinner

    with Live(console=console, get_renderable=line, transient=True, refresh_per_second=8):
        yield listen


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    """A function that counts one more run as done, given how many have failed. Off a terminal it shows nothing."""
    if not _is_terminal():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}"
    with Bar(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total)
        yield lambda failed: bar.update(task, advance=1, description=f"{failed} failed" * bool(failed))
