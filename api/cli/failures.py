"""The command that tries every single failure on a plan."""

from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command
from wavecol.output.outages import outage_summary, outage_table
from wavecol.output.tables import table_format, write_table


@command(example="nsf-uniform plan.json")
@flags.source
@click.argument("result_file", metavar="RESULT.json")
@flags.reading
@click.option("-o", "--output", metavar="TABLE.csv", help="Write the table to a .csv, .xlsx, .md or .tex file.")
def failures(source: str, result_file: str, output: str | None, **options: Any) -> None:
    """Fail each link, risk and node in turn, and count the lightpaths that switch to a backup or are lost.

    No plan can save the lightpaths that start or end at a failed node, so they count as ending and not as lost.
    """
    shared.require_output(output, source, result_file, *shared.files(options))
    if output is not None:
        table_format(output)
    instance, result = shared.read_solved(source, result_file, options, output)
    with shared.concerning(result_file):
        outages = wavecol.failures(instance, result)
    if output is None:
        click.echo(outage_table(outages, result.lightpaths, with_indices=False).text() + "\n")
    else:
        write_table(outage_table(outages, result.lightpaths, with_indices=True), output)
    click.echo(outage_summary(outages, result.lightpaths))
