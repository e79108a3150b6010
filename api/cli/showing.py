"""The commands that show a result."""

from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command

_FILE_COUNTS = {"network": (1, 2), "occupancy": (2,), "history": (1, 2), "profile": (1,)}


@command(example="nsf-uniform plan.json -o network.png")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--kind", type=click.Choice([*_FILE_COUNTS, "blocking"]), default="network", help="[network]")
@flags.reading
@click.option("-o", "--output", metavar="PICTURE", required=True, help="A .png, .svg or .pdf file.")
def plot(files: tuple[str, ...], kind: str, output: str, **options: Any) -> None:
    """Draw a picture.

    \b
    network    INSTANCE [RESULT.json]  the links, coloured by load (the default)
    occupancy  INSTANCE RESULT.json    links by wavelengths or slots
    history    RESULT.json             plan and bound over time
    profile    TABLE.csv               methods' times, from compare or a batch's summary
    blocking   SIMULATION.json...      blocking against load
    """
    from wavecol import plotting

    shared.require_output(output, *files, *shared.files(options))
    if kind != "blocking" and len(files) not in _FILE_COUNTS[kind]:
        raise click.UsageError(f"those are not the files of a {kind} plot; --help lists them")
    if kind != "network" and (len(files) == 1 or kind == "blocking"):
        for name in shared.reading_given(options):
            raise click.UsageError(f"--{name.replace('_', '-')} has no use, as a {kind} plot reads no instance")
    if kind == "blocking":
        axes = plotting.plot_blocking([wavecol.read_simulation(file) for file in files])
    elif kind == "profile":
        axes = plotting.plot_profile(files[0])
    elif kind == "history" and len(files) == 1:
        shared.protect_sources(output, result := wavecol.read_result(files[0]), files[0])
        axes = plotting.plot_history(result)
    elif kind == "history":
        axes = plotting.plot_history(shared.read_solved(files[0], files[1], options, output)[1])
    elif len(files) == 1:
        axes = plotting.plot_network(shared.read_network(files[0], options))
    else:
        draw = plotting.plot_network if kind == "network" else plotting.plot_occupancy
        axes = draw(*shared.read_solved(files[0], files[1], options, output))
    plotting.save(axes, output)


@command(example="nsf-uniform plan.json -o plan.html")
@flags.source
@click.argument("result_file", metavar="RESULT.json")
@flags.reading
@click.option("-o", "--output", metavar="PAGE.html", required=True)
def report(source: str, result_file: str, output: str, **options: Any) -> None:
    """Write a result as one web page. It has pictures, bottleneck links, and what blocks the refused demands."""
    shared.require_output(output, source, result_file, *shared.files(options))
    instance, result = shared.read_solved(source, result_file, options, output)
    with shared.concerning(result_file):
        wavecol.write_report(instance, result, output)


@command(example="plan.json -o lightpaths.csv")
@click.argument("result_file", metavar="RESULT.json")
@click.option("-o", "--output", metavar="TABLE.csv", required=True, help="A .csv, .xlsx, .md or .tex file.")
def lightpaths(result_file: str, output: str) -> None:
    """Write a result's lightpaths as a table."""
    shared.require_output(output, result_file)
    shared.protect_sources(output, result := wavecol.read_result(result_file), result_file)
    wavecol.write_lightpaths(result, output)
