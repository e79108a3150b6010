"""The commands that make and describe instances."""

from typing import Any

import click

import wavecol
from wavecol.cli import options as shared
from wavecol.instances.generators import NETWORKS


@click.command()
@click.argument("network", default="paper")
@click.option("--nodes", type=int, metavar="N", help="The nodes of a generated network.")
@click.option("--degree", type=float, metavar="D", help="The mean number of links at a node of a mesh. [4]")
@click.option("--pattern", metavar="uniform|random|gravity", help="Lightpath requests. [uniform, on links]")
@click.option("--requests", type=int, metavar="N", help="Their total. [one for each node pair]")
@click.option(
    "--profile", metavar="A/B/P", help="Up to A OC-3 and B OC-12, and an OC-48 with chance P. [4/2/0.1, on sites]"
)
@click.option("--symmetric", is_flag=True, help="Make the requests two-way.")
@click.option("-w", "--wavelengths", type=int, metavar="W", help="Wavelengths on each fibre.")
@click.option("--seed", type=int, metavar="N", help="Seeds every random choice. [0]")
@click.option("-o", "--output", metavar="INSTANCE.json", required=True)
def generate(network: str, output: str, **options: Any) -> None:
    """Make a seeded instance.

    NETWORK is ring, torus or mesh; paper or sites, for the grooming paper's six sites or random ones, with no links
    yet; or a file or an example, whose traffic is replaced.
    """
    shared.require_output(output, network)
    instance = wavecol.generate(network if network in NETWORKS else wavecol.read(network), **shared.given(options))
    wavecol.write(instance, output)
    click.echo(f"{output}: {instance.describe()}")
