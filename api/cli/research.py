"""The commands that compare methods and export models."""

import sys
from typing import Any

import click

import wavecol
from wavecol.cli import flags
from wavecol.cli import options as shared
from wavecol.cli.help import command
from wavecol.models.core.limits import Limits
from wavecol.output.tables import figure, table_format


@command(example="nsf-sym -w 2 --methods cg,first-fit -o table.csv")
@click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True)
@flags.problem
@click.option(
    "--methods",
    metavar="NAME,NAME",
    callback=flags.comma_list,
    help="`wavecol methods PROBLEM` lists them. [cg,lagrangean,branch-and-price and the compact model]",
)
@click.option(
    "-o", "--output", "outputs", metavar="TABLE", multiple=True, help="A .csv, .xlsx, .md or .tex; repeatable."
)
@flags.solver()
@flags.reading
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
        with Clock().catching_ctrl_c():  # a Ctrl-C after the last solve must not prevent writing the table
            show(comparison := wavecol.compare(instances, progress=True, **shared.solving(options)))
    except wavecol.ContradictionError as error:
        if error.comparison is not None:
            show(error.comparison)
        raise
    results = [trial.result for trial in comparison.trials if trial.result is not None]
    sys.exit(2 if not results else 0 if any(map(shared.is_answer, results)) else 1)


@command("conversion-gap", example="nsf-sym -w 2 --converters 2,6,8")
@flags.source
@flags.problem
@flags.method
@flags.solver(flags.options_beside("converters"), without=["relax"])  # a gap needs plans
@flags.reading
def gap(source: str, **options: Any) -> None:
    """Show what converters gain. They are those of --converters, else the instance's, else all nodes."""
    instance = shared.read(source, options)
    with shared.concerning(source):
        found = wavecol.conversion_gap(instance, progress=True, **shared.solving(options))
    click.echo(_describe_gap(found))
    sys.exit(0 if found.converting.objective is not None else 1)


@command(example="nsf-sym -w 2 --method rwa-s -o model.lp")
@flags.source
@click.option("-o", "--output", metavar="MODEL", required=True, help="A .lp or .mps file.")
@flags.problem
@click.option("--method", metavar="NAME", help="A compact model. [rwa-s, or gwndp]")
@flags.solver(flags.options_beside("relax"), without=Limits.declarations())  # only compact models can be relaxed
@flags.reading
def export(source: str, output: str, **options: Any) -> None:
    """Write a compact model for another solver."""
    shared.require_output(output, source, *shared.files(options))
    instance = shared.read(source, options)
    with shared.concerning(source):
        model = wavecol.build_model(instance, **shared.solving(options))
    wavecol.write_model(model, output)
    click.echo(f"{output}: {model.getNVars():,} variables, {model.getNConss():,} rows")


def _describe_gap(gap: wavecol.ConversionGap) -> str:
    rows = []
    for label, result in (("without", gap.without), ("with", gap.converting)):
        rows.append(
            f"{label + ' converters':<20}plan {figure(result.objective)}, bound {figure(result.bound)}, {result.status}"
        )
    least, most = ("unknown" if value is None else f"{value:.2%}" for value in (gap.least, gap.most))
    return "\n".join([*rows, f"{'conversion gap':<20}{least if least == most else f'from {least} to {most}'}"])
