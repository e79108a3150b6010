"""The commands for one plan."""

import sys
from typing import Any

import click

import wavecol
from wavecol.cli import options as shared
from wavecol.output.summary import aligned, explain, lines


@click.command()
@shared.source
@shared.reading
@shared.method
@shared.everything
@click.option("--start", metavar="RESULT.json", help="Start from the plan of an earlier result.")
@click.option("--checkpoint", metavar="FILE", help="Keep the progress here, and resume from it if it exists.")
@click.option("-o", "--output", metavar="RESULT.json", help="Write the plan, the bound and its certificate.")
def solve(source: str, output: str | None, **options: Any) -> None:
    """Solve a file or a bundled example. Ctrl-C returns the best plan so far."""
    from wavecol.cg import Clock

    # The output may replace --start: the plan that takes its place is at least as good.
    shared.require_output(output, source, options["checkpoint"], *shared.files(options))
    shared.require_output(options["checkpoint"], source, options["start"], *shared.files(options))
    instance = shared.read(source, options)

    def show(result: wavecol.Result) -> None:
        try:
            if output is not None:
                wavecol.write_result(result, output)
        finally:
            click.echo(aligned(lines(instance, result)))

    with Clock().catching_ctrl_c():  # so that a late one does not cost the file
        try:
            with shared.concerning(source):
                result = wavecol.solve(instance, progress=True, **shared.solving(options))
        except wavecol.SolveError as error:
            if error.result is not None:
                show(error.result)
            raise
        show(result)
    sys.exit(0 if result.objective is not None else 1)


@click.command()
@shared.source
@click.argument("result_file", metavar="RESULT.json")
@shared.reading
def check(source: str, result_file: str, **options: Any) -> None:
    """Verify a result's plan and bound. It uses no solver, and exact arithmetic."""
    instance, result = shared.read_solved(source, result_file, options)
    with shared.concerning(result_file):
        verdict = wavecol.check(instance, result)
    click.echo(explain(verdict))
    sys.exit(0 if verdict else 1)
