"""The commands for one plan."""

import sys
from functools import partial
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import Flag, command
from wavecol.output.summary import aligned, explain, lines

_resuming = partial(click.option, cls=Flag, heading="Resuming")


@command(example="nsf-uniform -w 12 --time-limit 10 -o plan.json")
@flags.source
@click.option("-o", "--output", metavar="RESULT.json", help="Write the plan, the bound and its certificate.")
@flags.problem
@flags.method
@flags.solver()
@_resuming("--start", metavar="RESULT.json", help="Start from the plan of an earlier result.")
@_resuming("--checkpoint", metavar="FILE", help="Keep the progress here, and resume from it if it exists.")
@flags.reading
def solve(source: str, output: str | None, **options: Any) -> None:
    """Solve a file or a bundled example. Ctrl-C returns the best plan so far.

    `wavecol methods PROBLEM` shows which of the options apply to a problem.
    """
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

    with Clock().catching_ctrl_c():  # a Ctrl-C after the solve must not prevent writing the result
        try:
            with shared.concerning(source):
                result = wavecol.solve(instance, progress=True, **shared.solving(options))
        except wavecol.SolveError as error:
            if error.result is not None:
                show(error.result)
            raise
        show(result)
    sys.exit(0 if shared.is_answer(result) else 1)


@command(example="nsf-uniform plan.json")
@flags.source
@click.argument("result_file", metavar="RESULT.json")
@flags.reading
def check(source: str, result_file: str, **options: Any) -> None:
    """Verify a result's plan and bound. It uses no solver, and exact arithmetic."""
    instance, result = shared.read_solved(source, result_file, options)
    with shared.concerning(result_file):
        verdict = wavecol.check(instance, result)
    click.echo(explain(verdict))
    sys.exit(0 if verdict else 1)
