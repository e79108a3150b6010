"""The command line. Exit status: 0 a plan was found, 1 none was or a check found a fault, 2 bad input."""

import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

import wavecol
from wavecol.instances.files import require_writable
from wavecol.models import PROBLEMS
from wavecol.summary import explain, summarise

F = TypeVar("F", bound=Callable[..., Any])

_METHODS = dict.fromkeys(name for problem in PROBLEMS.values() for name in problem.methods)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except wavecol.WavecolError as error:
            click.echo(f"wavecol: {error}", err=True)
            sys.exit(2 if isinstance(error, wavecol.InputError) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(wavecol.__version__, prog_name="wavecol")
def main() -> None:
    """Plan WDM optical networks: a checked plan, with a proven bound."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a letter of a name


def _node_list(_context: object, _parameter: object, text: str | None) -> str | list[str] | None:
    return text if text in (None, "all") else [name.strip() for name in str(text).split(",") if name.strip()]


_traffic = click.option("--traffic", metavar="FILE", help="The .trf requests for a .net network.")

_SOLVE_OPTIONS = (
    click.option("--problem", metavar="NAME", help=f"{', '.join(PROBLEMS)}. [max-rwa if W is known, else min-rwa]"),
    click.option("-w", "--wavelengths", type=int, metavar="W", help="Wavelengths on each fibre."),
    click.option("--converters", metavar="all|ID,ID", callback=_node_list, help="Nodes that convert wavelengths."),
    click.option("--max-conversions", type=int, metavar="N", help="The most conversions on a lightpath."),
    click.option("--max-hops", type=int, metavar="H", help="The most links on a lightpath."),
    click.option("--reach", type=float, metavar="KM", help="The longest lightpath."),
    click.option("--time-limit", type=float, metavar="S", help="Seconds, or inf. [60]"),
    click.option("--iterations", type=int, metavar="N", help="Limit each loop, for a run that repeats exactly."),
    click.option("--gap", type=float, metavar="G", help="Stop at this proven gap, such as 0.01. [0]"),
    click.option("--seed", type=int, metavar="N", help="Seeds every random choice. [0]"),
    click.option("--jobs", type=int, metavar="N", help="The most worker threads. [one a core]"),
)


def _solve_options(command: F) -> F:
    for option in reversed(_SOLVE_OPTIONS):
        command = option(command)
    return command


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _require_output(output: str | None, *inputs: str | None) -> None:
    if output is not None:
        require_writable(output)
        if any(name and Path(name).resolve() == Path(output).resolve() for name in inputs):
            raise wavecol.InputError(f"{output}: the output would overwrite an input")


@main.command()
@click.argument("source", metavar="INSTANCE")
@_traffic
@click.option("--method", metavar="NAME", help=f"{', '.join(_METHODS)}. [auto]")
@_solve_options
@click.option("-o", "--output", metavar="RESULT.json", help="Write the plan, the bound and its certificate.")
def solve(source: str, traffic: str | None, output: str | None, **options: Any) -> None:
    """Solve INSTANCE, a file or the name of a bundled example. Ctrl-C returns the best plan so far."""
    _require_output(output, source, traffic)
    instance = wavecol.read(source, traffic)
    try:
        result = wavecol.solve(instance, progress=True, **_given(options))
    except wavecol.InputError as error:
        raise wavecol.InputError(f"{source}: {error}") from error
    try:
        if output is not None:
            wavecol.write_result(result, output)
    finally:
        click.echo(summarise(instance, result))
    sys.exit(0 if result.objective is not None else 1)


@main.command()
@click.argument("source", metavar="INSTANCE")
@click.argument("result_file", metavar="RESULT.json")
@_traffic
def check(source: str, result_file: str, traffic: str | None) -> None:
    """Verify a result's plan and bound, with no solver and in exact arithmetic."""
    instance, result = wavecol.read(source, traffic), wavecol.read_result(result_file)
    try:
        verdict = wavecol.check(instance, result)
    except wavecol.InputError as error:
        raise wavecol.InputError(f"{result_file}: {error}") from error
    click.echo(explain(verdict))
    sys.exit(0 if verdict else 1)


@main.command()
def examples() -> None:
    """List the bundled instances."""
    for name in wavecol.examples():
        click.echo(f"{name:<16}{wavecol.read(name).describe()}")
