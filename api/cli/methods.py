"""The command that lists the problems, their methods and their options."""

from collections.abc import Iterator

import click

from wavecol.cli import flags
from wavecol.cli.help import command
from wavecol.models import PROBLEMS
from wavecol.models.core.problem import Problem
from wavecol.models.core.table import find_problem
from wavecol.output.tables import Table


@command(example="max-rwa")
@click.argument("problem", required=False)
def methods(problem: str | None) -> None:
    """List the problems and their methods. With a PROBLEM, list its methods and the options that they take."""
    if problem is None:
        rows = [(p.name, name, m.proves, m.summary) for p in PROBLEMS.values() for name, m in p.methods.items()]
        click.echo(Table(("problem", "method", "proves", "what it is"), rows).text())
        return
    chosen, page = find_problem(problem), click.get_current_context().make_formatter()
    page.write_text(f"{chosen.name} {'maximises' if chosen.maximise else 'minimises'} the {chosen.unit}.")
    with page.section("Methods"):
        page.write_dl([(name, f"{each.summary} [proves: {each.proves}]") for name, each in chosen.methods.items()])
    for group in chosen.groups:
        if records := list(_options(chosen, list(group.declarations()))):
            with page.section(group.title):
                page.write_dl(records)
    click.echo(page.getvalue(), nl=False)


def _options(problem: Problem, names: list[str]) -> Iterator[tuple[str, str]]:
    for name in names:
        if taking := problem.methods_taking(name):
            others = [method for method in problem.methods if method not in taking]
            but = f"all but {', '.join(others)}" if others else "all"
            which = but if len(others) < len(taking) else ", ".join(taking)
            yield flags.usage(name), f"{flags.explanation(name)} Methods: {which}."
