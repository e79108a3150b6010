"""The options that commands share. Each is passed on only if it is given, so the library's defaults hold."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

from wavecol.batching.jobs import READING
from wavecol.instances import InputError, Instance, storage
from wavecol.instances.files import require_writable
from wavecol.models import PROBLEMS

F = TypeVar("F", bound=Callable[..., Any])

METHODS = {name for problem in PROBLEMS.values() for name in problem.methods}


class Listing(click.Command):
    """A command whose ``--methods`` or ``--load`` takes its values with spaces between them, as well as with commas."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words = list(args)
        for option, belongs in (("--methods", METHODS.__contains__), ("--load", re.compile(r"[0-9.e,]+").fullmatch)):
            place = words.index(option) + 1 if option in words else len(words)
            while words[place + 1 : place + 2] and belongs(words[place + 1]):
                words[place] += "," + words.pop(place + 1)
        return super().parse_args(ctx, words)


def comma_list(_context: object, _parameter: object, text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def _nodes(context: object, parameter: object, text: str | None) -> str | list[str] | None:
    return text if text == "all" else comma_list(context, parameter, text)


def _group(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


source = click.argument("source", metavar="INSTANCE")
reading = _group(
    click.option("--traffic", metavar="FILE", help="The demands, if they are in a file of their own."),
    click.option("--nodes", metavar="FILE", help="A table of the nodes, with coordinates or converters."),
    click.option("--line-rate", "--rate", type=float, metavar="V", help="The volume that one lightpath carries."),
    click.option("--groom", type=float, metavar="SIZE", help="Split volumes into connections of this size."),
    click.option("--symmetric", is_flag=True, default=None, help="Make the demands two-way."),
    click.option("--encoding", metavar="NAME", help="For files that are not UTF-8, such as cp1252."),
)
wavelengths = click.option("-w", "--wavelengths", type=int, metavar="W", help="Wavelengths on each fibre.")
converters = click.option("--converters", metavar="all|ID,ID", callback=_nodes, help='Nodes that convert; "" for none.')
seed = click.option("--seed", type=int, metavar="N", help="Seeds every random choice. [0]")
jobs = click.option("--jobs", type=int, metavar="N", help="The most worker threads. [one a core]")
method = click.option("--method", metavar="NAME", help="`wavecol methods` lists them. [auto]")

rules = _group(
    click.option("--problem", metavar="NAME", help=f"{', '.join(PROBLEMS)}. [by the instance]"),
    converters,
    click.option("--max-conversions", type=int, metavar="N", help="The most conversions on a lightpath."),
    click.option("--max-hops", type=int, metavar="H", help="The most links on a lightpath."),
    click.option("--reach", type=float, metavar="KM", help="The longest lightpath."),
)
models = _group(
    click.option("--relax", is_flag=True, default=None, help="Take a compact model's LP relaxation."),
    click.option("--path-hops", type=int, metavar="H", help="The longest route that a path model lists."),
)
design = _group(
    click.option("--fixed-topology", is_flag=True, default=None, help="Design on the fibres that the links have."),
    click.option("--survivable", is_flag=True, default=None, help="Design a topology that survives one link cut."),
)
topology = _group(
    click.option("--degree", type=int, metavar="D", help="ltd: the most lightpaths out of a node, and into it."),
    click.option("--transmitters", type=int, metavar="T", help="ltd: the most out of a node. [D]"),
    click.option("--receivers", type=int, metavar="R", help="ltd: the most into a node. [D]"),
    click.option("--two-way", is_flag=True, default=None, help="ltd: each lightpath has its opposite."),
    click.option("--objective", metavar="congestion|delay", help="ltd-rwa: what to minimise. [congestion]"),
    click.option("--capacity", type=float, metavar="C", help="ltd: the traffic that a lightpath carries."),
    click.option("--km-delay", type=float, metavar="T", help="ltd-rwa: the propagation delay of a km. [0.005]"),
)
baselines = _group(
    click.option("--floor", type=float, metavar="V", help="h1, h2: the traffic that justifies a fibre. [0]"),
    click.option("--penalty", type=float, metavar="G", help="ls-, ts-: the weight of blocked traffic. [100]"),
    click.option("--tenure", type=int, nargs=2, metavar="L U", help="ts-: iterations that a link is tabu. [1 5]"),
    click.option("--neighbourhood", type=float, metavar="F", help="ls-, ts-: the fraction of moves tried. [1]"),
)
limits = _group(
    click.option("--columns", metavar="path|configuration", help="What branch-and-price generates."),
    click.option("--time-limit", type=float, metavar="S", help="Seconds, or inf. [60]"),
    click.option("--iterations", type=int, metavar="N", help="Limit each loop, for a run that repeats exactly."),
    click.option("--node-limit", type=int, metavar="N", help="The most nodes of a tree."),
    click.option("--gap", type=float, metavar="G", help="Stop at this proven gap, such as 0.01. [0]"),
)


unswept = _group(rules, design, topology, models, baselines, limits)
everything = _group(wavelengths, unswept, seed, jobs)


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def read(source: str, options: dict[str, Any], needs_traffic: bool = True) -> Instance:
    """Read an instance by the options that concern reading."""
    instance = storage.read(source, **given({name: options[name] for name in READING}))
    if needs_traffic:
        storage.require_traffic(instance, source)
    return instance


def read_network(source: str, options: dict[str, Any]) -> Instance:
    """The instance, less its traffic if that lacks a line rate or a file."""
    try:
        return read(source, options, needs_traffic=False)
    except InputError:
        if options["traffic"] or options["line_rate"] or options["groom"]:
            raise
        return read(source, options | {"traffic": False}, needs_traffic=False)


def solving(options: dict[str, Any]) -> dict[str, Any]:
    """The options that are given, less those that concern reading."""
    return given({name: value for name, value in options.items() if name not in READING})


def files(options: dict[str, Any]) -> list[str | None]:
    return [options["traffic"], options["nodes"]]


def require_output(output: str | None, *inputs: str | None) -> None:
    if output is not None:
        require_writable(output)
        if any(name and Path(name).resolve() == Path(output).resolve() for name in inputs):
            raise InputError(f"{output}: the output would overwrite an input")


@contextmanager
def concerning(file: str) -> Iterator[None]:
    """Name the file in an error about what was read from it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
