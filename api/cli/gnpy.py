"""The commands that hand a plan to GNPy, and read its answer."""

import re
import sys
from pathlib import Path
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command
from wavecol.output.summary import aligned, explain


@command("gnpy", example="topology.json plan.json --equipment eqpt_config.json -o requests.json")
@flags.source
@click.argument("result_file", metavar="RESULT.json")
@click.option("-o", "--output", metavar="REQUESTS.json", required=True)
@click.option("--topology", metavar="FILE", help="GNPy's file of the network. [INSTANCE, if it is one]")
@click.option("--equipment", metavar="FILE", help="GNPy's equipment library. [that of --modes, or GNPy's own]")
@click.option("--split", is_flag=True, help="Write numbered files if the plan uses a slot twice between two nodes.")
@flags.reading
def export(
    source: str, result_file: str, output: str, topology: str | None, equipment: str | None, split: bool, **options: Any
) -> None:
    """Write a plan as GNPy's path requests. Their routes and frequency slots are pinned."""
    shared.require_output(output, source, result_file, topology, equipment, *shared.files(options))
    instance, result = shared.read_solved(source, result_file, options, output)
    if split and re.fullmatch(rf"{re.escape(Path(output).stem)}-\d+", Path(result_file).stem):
        raise wavecol.InputError(f"{output}: one of its numbered files may overwrite {result_file}")
    with shared.concerning(result_file):
        done = wavecol.write_gnpy_requests(
            instance, result, output, topology=topology, equipment=equipment, split=split
        )
    written = f"{done.requests:,} requests in {', '.join(map(str, done.files))}"
    click.echo(aligned([("written", written), *(("note", note) for note in done.notes)]))


@command("gnpy-check", example="requests.json response.json")
@click.argument("requests", metavar="REQUESTS.json")
@click.argument("response", metavar="RESPONSE.json")
def confirm(requests: str, response: str) -> None:
    """Verify that GNPy has accepted every request. The exit status is 1 if it has blocked or moved any."""
    click.echo(explain(verdict := wavecol.check_gnpy_response(requests, response)))
    sys.exit(0 if verdict else 1)
