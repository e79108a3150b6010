"""The layout of ``--help``: flags under headings, and an example for each command."""

from collections.abc import Callable
from typing import Any

import click

COMMON = "Common options"


class Flag(click.Option):
    """An option with the heading under which the help lists it. Any other option is a common one."""

    def __init__(self, *names: Any, heading: str, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.heading = heading


class Command(click.Command):
    def __init__(self, *arguments: Any, example: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.example = example

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Example"):
            formatter.write(f"  wavecol {self.name} {self.example}".rstrip() + "\n")
        sections: dict[str, list[tuple[str, str]]] = {COMMON: []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)) is not None:
                sections.setdefault(getattr(parameter, "heading", COMMON), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def command(name: str | None = None, *, example: str) -> Callable[[Callable[..., Any]], Command]:
    """Make a function a command. ``example`` is what follows its name in a typical use."""
    return click.command(name, cls=Command, example=example)
