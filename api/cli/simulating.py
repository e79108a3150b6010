"""The command for dynamic traffic."""

import sys
from pathlib import Path
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command
from wavecol.models.simulation.options import GROUPS
from wavecol.output.tables import Table


def _loads(_context: object, _parameter: object, texts: tuple[str, ...]) -> list[float] | None:
    return [click.FLOAT(word) for text in texts for word in text.split(",")] or None


@command(example="nsf-uniform -w 8 --load 60 80 --arrivals 100000")
@flags.source
@flags.common("wavelengths", "converters")
@click.option("--load", metavar="ERLANGS...", multiple=True, callback=_loads, help="The load of the whole network.")
@flags.of_groups(GROUPS, reserve={"type": (str, str, int), "multiple": True}, widths={"type": str})
@flags.common("seed", "jobs")
@click.option("-o", "--output", metavar="FILE.json", help="Write the measurements.")
@flags.reading
def simulate(source: str, load: list[float] | None, output: str | None, **options: Any) -> None:
    """Measure the blocking of connections that come and go. Ctrl-C keeps what it has measured."""
    from wavecol.cg import Clock

    if load is None and options["target_blocking"] is None:
        raise click.UsageError("Missing option '--load' or '--target-blocking'.")
    for file in (output, options["trace"]):
        shared.require_output(file, source, *shared.files(options))
    if output and options["trace"] and Path(output).resolve() == Path(options["trace"]).resolve():
        raise click.UsageError("--trace and --output name the same file")
    instance = shared.read(source, options)
    with Clock().catching_ctrl_c():  # a Ctrl-C after the simulation must not prevent writing the file
        with shared.concerning(source):
            simulation = wavecol.simulate(instance, load, **shared.solving(options))
        try:
            if output is not None and simulation.runs:
                wavecol.write_simulation(simulation, output)
        finally:
            click.echo(_describe(instance, simulation))
    sys.exit(not simulation.runs)


def _describe(instance: wavecol.Instance, simulation: wavecol.Simulation) -> str:
    runs = simulation.runs
    lines = [f"assumed: {instance.assumed}"] * bool(instance.assumed)
    lines += [_table(simulation).text()] if runs else []
    lines += [f"note: {run.note}" for run in runs if run.note]
    if target := simulation.target:
        load, low, high = (f"{float(f'{each:.4g}'):g}" for each in (target.load, *target.interval))
        lines.append(f"blocking reaches {target.blocking:g} at {load} Erlang (95% from {low} to {high})")
    if simulation.stopped:
        lines.append(f"stopped by {simulation.stopped} after {sum(run.arrivals for run in runs):,} arrivals")
    return "\n".join(lines)


def _table(simulation: wavecol.Simulation) -> Table:
    def shares(blocking: float | None, interval: tuple[float, float] | None) -> list[float]:
        return [] if blocking is None or interval is None else [float(f"{each:.3g}") for each in (blocking, *interval)]

    unit = simulation.bandwidth_unit
    headings = ("load", "blocking", "95% from", "to", "blocked", *((f"by {unit}", "95% from", "to") if unit else ()))
    rows = []
    for run in simulation.runs:
        by_bandwidth = shares(run.bandwidth_blocking, run.bandwidth_interval)
        rows.append([run.load, *shares(run.blocking, run.interval), run.blocked, *by_bandwidth])
    return Table(headings, rows)
