"""The commands for one plan."""

import sys
from typing import Any

import click

import wavecol
from wavecol.cli import options as shared
from wavecol.summary import explain, summarise


@click.command()
@shared.source
@shared.traffic
@shared.method
@shared.everything
@click.option("-o", "--output", metavar="RESULT.json", help="Write the plan, the bound and its certificate.")
def solve(source: str, traffic: str | None, output: str | None, **options: Any) -> None:
    """Solve a file or a bundled example. Ctrl-C returns the best plan so far."""
    shared.require_output(output, source, traffic)
    instance = wavecol.read(source, traffic)
    with shared.concerning(source):
        result = wavecol.solve(instance, progress=True, **shared.given(options))
    try:
        if output is not None:
            wavecol.write_result(result, output)
    finally:
        click.echo(summarise(instance, result))
    sys.exit(0 if result.objective is not None else 1)


@click.command()
@shared.source
@click.argument("result_file", metavar="RESULT.json")
@shared.traffic
def check(source: str, result_file: str, traffic: str | None) -> None:
    """Verify a result's plan and bound. It uses no solver, and exact arithmetic."""
    instance, result = wavecol.read(source, traffic), wavecol.read_result(result_file)
    with shared.concerning(result_file):
        verdict = wavecol.check(instance, result)
    click.echo(explain(verdict))
    sys.exit(0 if verdict else 1)


@click.command()
def examples() -> None:
    """List the bundled instances."""
    for name in wavecol.examples():
        click.echo(f"{name:<16}{wavecol.read(name).describe()}")
