"""The commands that make and describe instances."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command
from wavecol.instances.readers.demands import NoTrafficError
from wavecol.instances.storage import is_name
from wavecol.output.summary import aligned


@command(example="mesh --nodes 20 --pattern gravity --requests 500 -o mesh.json")
@click.argument("network", default="paper")
@click.option("--nodes", type=int, metavar="N", help="The nodes of a generated network.")
@click.option("--degree", type=float, metavar="D", help="The mean number of links at a node of a mesh. [4]")
@click.option("--pattern", metavar="uniform|random|gravity", help="Lightpath requests. [uniform, on links]")
@click.option("--requests", type=int, metavar="N", help="Their total. [one for each node pair]")
@click.option(
    "--profile", metavar="A/B/P", help="Up to A OC-3 and B OC-12, and an OC-48 with chance P. [4/2/0.1, on sites]"
)
@click.option("--symmetric", is_flag=True, help="Make the requests two-way.")
@flags.common("wavelengths", "seed")
@click.option("-o", "--output", metavar="INSTANCE.json", required=True)
def generate(network: str, output: str, **options: Any) -> None:
    """Make a seeded instance.

    NETWORK is ring, torus or mesh; paper or sites, for the grooming paper's six sites or random ones, with no links
    yet; or a file, an example or a TopoHub name, whose traffic is replaced.
    """
    shared.require_output(output, network)
    instance = wavecol.generate(network, **shared.given(options))
    wavecol.write(instance, output)
    click.echo(f"{output}: {instance.describe()}")


@command(example="sndlib/polska --line-rate 100")
@flags.source
@flags.reading
def info(source: str, **options: Any) -> None:
    """Describe an instance, and what reading it assumes."""
    from wavecol.output.overview import overview

    try:
        instance, volumes = shared.read(source, options, needs_traffic=False), None
    except NoTrafficError as error:
        instance, volumes = shared.read(source, options | {"traffic": False}, needs_traffic=False), error.traffic
    click.echo(aligned(overview(instance, volumes)))


@command(example="sndlib/polska --line-rate 100 --symmetric -o polska.json")
@flags.source
@flags.reading
@flags.common("wavelengths")
@click.option("-o", "--output", metavar="INSTANCE.json", required=True)
def convert(source: str, wavelengths: int | None, output: str, **options: Any) -> None:
    """Write an instance in wavecol's own format."""
    shared.require_output(output, source, *shared.files(options))
    if Path(output).suffix.lower() in (".gml", ".graphml", ".xml", ".csv", ".n2p", ".net", ".xlsx", ".xls"):
        raise wavecol.InputError(f"{output}: convert writes wavecol's JSON only")
    instance = shared.read(source, options, needs_traffic=False)
    if not is_name(source) and instance.name in (Path(source).stem, Path(source).resolve().parent.name):
        instance = replace(instance, name="")  # it was named after its file, and will be after the new one
    wavecol.write(instance if wavelengths is None else instance.with_channels(wavelengths), output)
    click.echo(f"{output}: {instance.describe()}" + f"\nassumed: {instance.assumed}" * bool(instance.assumed))


@command(example="")
def examples() -> None:
    """List the bundled instances."""
    for name in wavecol.examples():
        click.echo(f"{name:<16}{wavecol.read(name).describe()}")
