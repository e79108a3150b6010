"""Two rules for every command: a list may have spaces or commas, and a flag may not be given two values."""

import copy
import re
from collections.abc import Callable
from pathlib import Path

import click

from wavecol.instances.storage import is_name
from wavecol.models import PROBLEMS
from wavecol.models.core.options import Options

_METHODS = {name for problem in PROBLEMS.values() for name in problem.methods}
_DECLARED_LISTS = [name for name, value in Options.value_types().items() if value.length is None]
_NUMBERS = re.compile(r"[0-9.][0-9.e,]*").fullmatch


def _is_node(word: str) -> bool:
    return not word.startswith("-") and not is_name(word) and not re.search(r"/|\.[A-Za-z]\w*$", word)


def _is_assignment(word: str) -> bool:
    return re.match(r"\w+=", word) is not None


# For each option that takes a list, what a further value of it looks like.
_LISTS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("wavelengths", "seed", "load"), _NUMBERS),
    **dict.fromkeys(("method", "methods"), lambda word: _METHODS.issuperset(word.strip(",").split(","))),
    **dict.fromkeys(("headings", "sheets", "layers"), _is_assignment),
    **dict.fromkeys(_DECLARED_LISTS, _is_node),
}


def gather_lists(command: click.Command, args: list[str]) -> list[str]:
    """Write ``-w 10 12`` as ``-w 10,12``. A word that names an existing file is no value of a list."""
    options = {flag: each for each in command.params if isinstance(each, click.Option) for flag in each.opts}
    rest, words = list(args), []
    while rest and rest[0] != "--":
        words.append(word := rest.pop(0))
        flag = word.partition("=")[0] if word.startswith("--") else word[:2]
        if (option := options.get(flag)) is None or option.is_flag:
            continue
        if word == flag:
            if option.nargs == 2 and rest and rest[0].count(",") == 1:
                rest[:1] = rest[0].split(",")
            words, rest = words + rest[: option.nargs], rest[option.nargs :]
        if option.name in _LISTS and (option.multiple or option.name in ("methods", *_DECLARED_LISTS)):
            while rest and _LISTS[option.name](rest[0]) and not Path(rest[0]).exists():
                words[-1] = f"{words[-1].rstrip(',')},{rest.pop(0)}"
    return words + rest


def refuse_repeats(command: click.Command, context: click.Context, args: list[str]) -> None:
    """click keeps the last value of a flag that is given twice. Parsing with every flag repeatable shows them all."""
    single = [p for p in command.params if isinstance(p, click.Option) and not (p.multiple or p.is_flag)]
    params = [copy.copy(each) for each in command.params]
    for each in params:
        each.multiple = each.multiple or any(each.name == option.name for option in single)
    lenient = click.Command(command.name, params=params)
    trial = click.Context(lenient, parent=context, resilient_parsing=True)
    found = lenient.make_parser(trial).parse_args(list(args))[0]
    for option in single:
        values = found.get(str(option.name))
        if isinstance(values, list) and len({_meaning(value) for value in values}) > 1:
            shown = " and ".join(f'"{value if isinstance(value, str) else " ".join(value)}"' for value in values)
            raise click.UsageError(f"{max(option.opts, key=len)} is given more than once, as {shown}; give it once")


def _meaning(value: object) -> object:
    """100 and 100.0 are one value, and so are a.csv and ./a.csv."""
    if not isinstance(value, str):
        return value
    try:
        return int(value) if value.isdecimal() else float(value)
    except ValueError:
        return Path(value)
