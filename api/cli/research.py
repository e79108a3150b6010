"""The commands that compare methods and hand out models."""

import sys
from typing import Any

import click

import wavecol
from wavecol.cli import options as shared
from wavecol.models import PROBLEMS
from wavecol.output.tables import Table, figure, table_format


@click.command()
@click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True)
@shared.reading
@click.option(
    "--methods",
    metavar="NAME,NAME",
    callback=shared.comma_list,
    help="`wavecol methods` lists them. [cg,lagrangean,branch-and-price and the compact model]",
)
@shared.everything
@click.option(
    "-o", "--output", "outputs", metavar="TABLE", multiple=True, help="A .csv, .xlsx, .md or .tex; repeatable."
)
def compare(sources: tuple[str, ...], outputs: tuple[str, ...], **options: Any) -> None:
    """Tabulate methods on instances. It fails if one method's plan beats another's bound."""
    from wavecol.cg import Clock

    for output in outputs:
        table_format(output)
        shared.require_output(output, *sources, *shared.files(options))
    instances = [shared.read(source, options) for source in sources]
    for instance in instances:
        if instance.assumed:
            click.echo(f"{instance.name}: assumed: {instance.assumed}", err=True)

    def show(comparison: wavecol.Comparison) -> None:
        click.echo(comparison)
        for output in outputs:
            comparison.write(output)

    try:
        with Clock().catching_ctrl_c():  # so that a late one does not cost the table
            show(comparison := wavecol.compare(instances, progress=True, **shared.solving(options)))
    except wavecol.ContradictionError as error:
        if error.comparison is not None:
            show(error.comparison)
        raise
    results = [trial.result for trial in comparison.trials if trial.result is not None]
    sys.exit(2 if not results else 0 if any(result.objective is not None for result in results) else 1)


@click.command("conversion-gap")
@shared.source
@shared.reading
@shared.method
@shared.wavelengths
@shared.rules
@shared.limits
@shared.seed
@shared.jobs
def gap(source: str, **options: Any) -> None:
    """Show what converters gain. They are those of --converters, else the instance's, else all nodes."""
    instance = shared.read(source, options)
    with shared.concerning(source):
        found = wavecol.conversion_gap(instance, progress=True, **shared.solving(options))
    click.echo(_describe_gap(found))
    sys.exit(0 if found.converting.objective is not None else 1)


@click.command()
@shared.source
@shared.reading
@click.option("--method", metavar="NAME", help="A compact model. [rwa-s, or gwndp]")
@shared.wavelengths
@shared.rules
@shared.design
@shared.topology
@shared.models
@click.option("-o", "--output", metavar="MODEL", required=True, help="A .lp or .mps file.")
def export(source: str, output: str, **options: Any) -> None:
    """Write a compact model for another solver."""
    shared.require_output(output, source, *shared.files(options))
    instance = shared.read(source, options)
    with shared.concerning(source):
        model = wavecol.build_model(instance, **shared.solving(options))
    wavecol.write_model(model, output)
    click.echo(f"{output}: {model.getNVars():,} variables, {model.getNConss():,} rows")


@click.command()
def methods() -> None:
    """List the problems and their methods."""
    rows = [(p.name, name, m.proves, m.summary) for p in PROBLEMS.values() for name, m in p.methods.items()]
    click.echo(Table(("problem", "method", "proves", "what it is"), rows).text())


def _describe_gap(gap: wavecol.ConversionGap) -> str:
    rows = []
    for label, result in (("without", gap.without), ("with", gap.converting)):
        rows.append(
            f"{label + ' converters':<20}plan {figure(result.objective)}, bound {figure(result.bound)}, {result.status}"
        )
    least, most = ("unknown" if value is None else f"{value:.2%}" for value in (gap.least, gap.most))
    return "\n".join([*rows, f"{'conversion gap':<20}{least if least == most else f'from {least} to {most}'}"])
