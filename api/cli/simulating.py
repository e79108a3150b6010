"""The command for dynamic traffic."""

import sys
from functools import partial
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import Flag, command
from wavecol.models.simulation.outcome import ASSIGNMENTS, ROUTINGS
from wavecol.output.tables import Table

_policy = partial(click.option, cls=Flag, heading="Policy")


def _loads(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[float]:
    return [click.FLOAT(word) for text in texts for word in text.split(",")]


@command(example="nsf-uniform -w 8 --load 60 80 --arrivals 100000")
@flags.source
@flags.common("wavelengths", "converters")
@click.option(
    "--load", metavar="ERLANGS...", multiple=True, required=True, callback=_loads, help="The load of the whole network."
)
@_policy("--routing", metavar="NAME", help=f"{', '.join(ROUTINGS)}. [fixed]")
@_policy("--assignment", metavar="NAME", help=f"{', '.join(ASSIGNMENTS)}. [first-fit]")
@_policy("--routes", type=int, metavar="K", help="Link-disjoint routes for each pair. [3]")
@_policy("--conversion-cost", type=float, metavar="C", help="What adaptive routing pays to convert, in hops. [1]")
@_policy("--threshold", type=int, metavar="N", help="The idle channels that a route of one hop needs.")
@_policy(
    "--reserve", type=(str, str, int), multiple=True, metavar="SOURCE TARGET W", help="Keep a wavelength for a pair."
)
@click.option("--arrivals", type=int, metavar="N", help="The arrivals counted at each load. [1000000]")
@click.option("--replications", type=int, metavar="N", help="Independent runs that share them. [10]")
@flags.common("seed", "jobs")
@click.option("-o", "--output", metavar="FILE.json", help="Write the measurements.")
@flags.reading
def simulate(source: str, output: str | None, **options: Any) -> None:
    """Measure the blocking of connections that come and go. Ctrl-C keeps what it has measured."""
    from wavecol.cg import Clock

    shared.require_output(output, source, *shared.files(options))
    instance = shared.read(source, options)
    with Clock().catching_ctrl_c():  # a Ctrl-C after the simulation must not prevent writing the file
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
