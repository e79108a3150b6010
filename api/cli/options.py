"""What commands do with the values of their flags: read the instance, pass on options, and guard the output."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wavecol.instances import InputError, Instance, storage
from wavecol.instances.files import protect_inputs, require_writable
from wavecol.instances.readers.demands import NoTrafficError
from wavecol.instances.reading import FILE_OPTIONS, OPTIONS
from wavecol.instances.rereading import read_again, remembered_files
from wavecol.models.core.result import Result
from wavecol.results.result_file import read_result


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
    """The instance, or its network alone if the traffic needs a line rate or a file that was not given."""
    try:
        return read(source, options, needs_traffic=False)
    except NoTrafficError:
        if options["traffic"]:
            raise
        return read(source, options | {"traffic": False}, needs_traffic=False)


def read_solved(
    source: str, result_file: str, options: dict[str, Any], output: str | None = None
) -> tuple[Instance, Result]:
    """A result and its instance, read with the options that the result records unless a flag replaces them."""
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


def is_answer(result: Result) -> bool:
    """Whether it has what the flags asked for: a plan, or with ``--relax`` the LP's bound."""
    return result.objective is not None or (result.options.relax and result.statistics.lp_bound is not None)


@contextmanager
def concerning(file: str) -> Iterator[None]:
    """Name the file in an error about what was read from it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
