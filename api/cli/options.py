"""The options that commands share. Each is passed on only if it is given, so the library's defaults hold."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from wavecol.instances import InputError, Instance, storage
from wavecol.instances.files import protect_inputs, require_writable
from wavecol.instances.readers.demands import NoTrafficError
from wavecol.instances.reading import FILE_OPTIONS, OPTIONS
from wavecol.instances.rereading import read_again, remembered_files
from wavecol.models import PROBLEMS
from wavecol.models.core.result import Result
from wavecol.results.result_file import read_result

F = TypeVar("F", bound=Callable[..., Any])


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


def _reading_flag(name: str, option: Mapping[str, Any]) -> Callable[[Any], Any]:
    flags = [f"--{word.replace('_', '-')}" for word in (name, option.get("other_name")) if word]
    if option["metavar"] is None:
        return click.option(*flags, is_flag=True, default=None, help=option["help"])
    return click.option(*flags, name, metavar=option["metavar"], multiple="roles" in option, help=option["help"])


source = click.argument("source", metavar="INSTANCE")
reading = _group(*(_reading_flag(name, option) for name, option in OPTIONS.items()))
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
    return {name: value for name, value in options.items() if value is not None and value != ()}


def reading_given(options: dict[str, Any]) -> dict[str, Any]:
    return given({name: options[name] for name in OPTIONS})


def read(source: str, options: dict[str, Any], needs_traffic: bool = True) -> Instance:
    """Read an instance by the options that concern reading."""
    instance = storage.read(source, **reading_given(options))
    if needs_traffic:
        storage.require_traffic(instance, source)
    return instance


def read_network(source: str, options: dict[str, Any]) -> Instance:
    """The instance, less its traffic if that lacks a line rate or a file."""
    try:
        return read(source, options, needs_traffic=False)
    except NoTrafficError:
        if options["traffic"]:
            raise
        return read(source, options | {"traffic": False}, needs_traffic=False)


def read_solved(
    source: str, result_file: str, options: dict[str, Any], output: str | None = None
) -> tuple[Instance, Result]:
    """A result, and its instance as the result remembers reading it. The flags that are given win."""
    result = read_result(result_file)
    if result.reading is None:
        return read(source, options), result
    protect_sources(output, result, result_file, source)
    instance = read_again(source, reading_given(options), result.reading, result.digest, result_file)
    storage.require_traffic(instance, source)
    return instance, result


def protect_sources(output: str | None, result: Result, result_file: str, source: str | None = None) -> None:
    """Refuse an output that would replace a file from which the result's instance was read."""
    if output is not None and result.reading is not None:
        protect_inputs([output], remembered_files(result.reading, source, result_file))


def solving(options: dict[str, Any]) -> dict[str, Any]:
    """The options that are given, less those that concern reading."""
    return given({name: value for name, value in options.items() if name not in OPTIONS})


def files(options: dict[str, Any]) -> list[str | None]:
    return [options[name] for name in FILE_OPTIONS]


def require_output(output: str | None, *inputs: str | None) -> None:
    if output is not None:
        require_writable(output)
        protect_inputs([output], inputs)


@contextmanager
def concerning(file: str) -> Iterator[None]:
    """Name the file in an error about what was read from it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
