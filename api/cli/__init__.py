"""The command line. Exit status: 0 a plan was found, 1 none was or a check found a fault, 2 bad input."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import wavecol
from wavecol.cli import batching, failures, instances, research, showing, simulating, solving
from wavecol.cli.arguments import gather_lists, refuse_repeats


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """SLURM, ``docker stop`` and ``timeout`` end a command with SIGTERM."""
    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


class _Commands(click.Group):
    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if command is not None:
            refuse_repeats(command, ctx, words := gather_lists(command, words))
        return name, command, words

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _sigterm_as_ctrl_c():
                return super().invoke(ctx)
        except wavecol.WavecolError as error:
            click.echo(f"wavecol: {error}", err=True)
            sys.exit(2 if isinstance(error, wavecol.InputError) else 1)


@click.group(
    cls=_Commands,
    commands=[
        *(solving.solve, solving.check, batching.batch),
        *(instances.info, instances.convert, instances.generate, instances.examples),
        *(research.compare, research.gap, research.export, research.methods, simulating.simulate),
        *(showing.plot, showing.report, showing.lightpaths),
        failures.failures,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(wavecol.__version__, prog_name="wavecol")
def main() -> None:
    """Plan WDM optical networks: a checked plan, with a proven bound."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a letter of a name
