"""The ``wavecol`` command: its subcommands by purpose, and how signals and errors end them."""

import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import wavecol
from wavecol.cli import batching, failures, gnpy, instances, methods, research, showing, simulating, solving
from wavecol.cli.arguments import gather_lists, refuse_repeats

_BY_PURPOSE: dict[str, list[click.Command]] = {
    "Plan": [solving.solve, solving.check, methods.methods],
    "Prepare an instance": [instances.examples, instances.info, instances.convert, instances.generate],
    "Show a result": [showing.report, showing.plot, showing.lightpaths, failures.failures],
    "Confirm a plan with GNPy": [gnpy.export, gnpy.confirm],
    "Study": [research.compare, research.gap, simulating.simulate, research.export],
    "Run at scale": [batching.batch, batching.compile_all],
}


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

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for purpose, commands in _BY_PURPOSE.items():
            with formatter.section(purpose):
                formatter.write_dl([(f"{each.name:<{width}}", each.get_short_help_str(100)) for each in commands])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _sigterm_as_ctrl_c():
                return super().invoke(ctx)
        except wavecol.WavecolError as error:
            click.echo(f"wavecol: {error}", err=True)
            sys.exit(2 if isinstance(error, wavecol.InputError) else 1)


@click.group(
    cls=_Commands,
    commands=[command for commands in _BY_PURPOSE.values() for command in commands],
    epilog="Try `wavecol solve nsf-uniform -w 12`. `wavecol COMMAND --help` has a command's options and an example.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(wavecol.__version__, prog_name="wavecol")
def main() -> None:
    """Plan WDM optical networks: a checked plan, with a proven bound."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a letter of a name
