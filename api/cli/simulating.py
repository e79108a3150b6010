"""The command for dynamic traffic."""

import sys
from typing import Any

import click

import wavecol
from wavecol.cli import options as shared
from wavecol.models.simulation.outcome import ASSIGNMENTS, ROUTINGS
from wavecol.output.tables import Table


def _loads(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[float]:
    return [click.FLOAT(word) for text in texts for word in text.split(",")]


@click.command()
@shared.source
@shared.reading
@shared.wavelengths
@shared.converters
@click.option(
    "--load", metavar="ERLANGS...", multiple=True, required=True, callback=_loads, help="The network's total."
)
@click.option("--routing", metavar="NAME", help=f"{', '.join(ROUTINGS)}. [fixed]")
@click.option("--assignment", metavar="NAME", help=f"{', '.join(ASSIGNMENTS)}. [first-fit]")
@click.option("--routes", type=int, metavar="K", help="Link-disjoint routes for each pair. [3]")
@click.option("--conversion-cost", type=float, metavar="C", help="What adaptive routing pays to convert, in hops. [1]")
@click.option("--threshold", type=int, metavar="N", help="The idle channels that a route of one hop needs.")
@click.option(
    "--reserve", type=(str, str, int), multiple=True, metavar="SOURCE TARGET W", help="Keep a wavelength for a pair."
)
@click.option("--arrivals", type=int, metavar="N", help="Those counted at each load. [1000000]")
@click.option("--replications", type=int, metavar="N", help="Independent runs that share them. [10]")
@shared.seed
@shared.jobs
@click.option("-o", "--output", metavar="FILE.json")
def simulate(source: str, output: str | None, **options: Any) -> None:
    """Measure the blocking of connections that come and go. Ctrl-C keeps what it has measured."""
    from wavecol.cg import Clock

    shared.require_output(output, source, *shared.files(options))
    instance = shared.read(source, options)
    with Clock().catching_ctrl_c():  # so that a late one does not cost the file
        with shared.concerning(source):
            simulation = wavecol.simulate(instance, **shared.solving(options))
        try:
            if output is not None and simulation.runs:
                wavecol.write_simulation(simulation, output)
        finally:
            click.echo(_describe(instance, simulation))
    sys.exit(not simulation.runs)


def _describe(instance: wavecol.Instance, simulation: wavecol.Simulation) -> str:
    runs = simulation.runs
    rows = [[run.load, *(float(f"{x:.3g}") for x in (run.blocking, *run.interval)), run.blocked] for run in runs]
    lines = [f"assumed: {instance.assumed}"] * bool(instance.assumed)
    lines += [Table(("load", "blocking", "95% from", "to", "blocked"), rows).text()] if runs else []
    lines += [f"note: {run.note}" for run in runs if run.note]
    if simulation.stopped:
        lines.append(f"stopped by {simulation.stopped} after {sum(run.arrivals for run in runs):,} arrivals")
    return "\n".join(lines)
