"""The flags of the declared options. One that is not given has the value None, so that the library's default holds."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import click

from wavecol.cli.help import COMMON, Flag
from wavecol.instances.reading import OPTIONS
from wavecol.models import PROBLEMS
from wavecol.models.core.declarations import Declaration, OptionGroup, ValueType
from wavecol.models.core.limits import Limits
from wavecol.models.core.options import GROUPS, Options

F = TypeVar("F", bound=Callable[..., Any])

_DECLARED: dict[str, Declaration] = Options.declarations()
_IN_ORDER: tuple[type[OptionGroup], ...] = (Limits, *GROUPS)

SOLVER_OPTIONS = tuple({name: None for group in _IN_ORDER for name in group.declarations()})
"""The options of `wavecol.solve`, in the order of the help."""


def spelling(name: str, group: type[OptionGroup] = Options) -> str:
    """An option's long flag. That of a switch which is on by default turns it off."""
    return "--" + "no-" * (group.declarations()[name].default is True) + name.replace("_", "-")


def usage(name: str) -> str:
    """The flag with what stands for its value, such as ``--reach KM``."""
    return f"{spelling(name)} {_DECLARED[name].metavar}".rstrip()


def explanation(name: str, group: type[OptionGroup] = Options) -> str:
    """What the flag does, with the default in brackets."""
    declared = group.declarations()[name]
    if declared.default is True:
        return f"Do not {declared.help[0].lower()}{declared.help[1:]}"
    if declared.default in (None, ()) or declared.default is False:
        return declared.help
    values = declared.default if isinstance(declared.default, tuple) else [declared.default]
    return f"{declared.help} [{' '.join(f'{each:g}' if isinstance(each, float) else str(each) for each in values)}]"


def group_of(name: str) -> type[OptionGroup]:
    """The group that declares an option, and does not just inherit it."""
    groups: list[type[OptionGroup]] = [each for each in reversed(Options.__mro__) if issubclass(each, OptionGroup)]
    return next(group for group in groups if name in group.declarations())


def problems_taking(*names: str) -> list[str]:
    """The problems that take any of the options."""
    return [problem.name for problem in PROBLEMS.values() if any(map(problem.methods_taking, names))]


def options_beside(name: str) -> list[str]:
    """The options of all methods that take this one."""
    methods = [problem.methods[method] for problem in PROBLEMS.values() for method in problem.methods_taking(name)]
    return [other for other in SOLVER_OPTIONS if any(other in method.takes for method in methods)]


def comma_list(_context: object, _parameter: object, text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def solver(names: Iterable[str] = SOLVER_OPTIONS, *, without: Iterable[str] = ()) -> Callable[[F], F]:
    """Give a command the flags of these options, each under the title of its group."""
    return _together(_flag(name, Options, _heading(name)) for name in names if name not in set(without))


def common(*names: str) -> Callable[[F], F]:
    """Give a command the flags of a few options, among its common ones."""
    return _together(_flag(name, Options, COMMON) for name in names)


def of_groups(groups: Iterable[type[OptionGroup]], **unusual: Mapping[str, Any]) -> Callable[[F], F]:
    """Give a command all the flags of other groups. ``unusual`` has click's settings where a type cannot say them."""
    return _together(
        _flag(name, group, group.title, unusual.get(name)) for group in groups for name in group.declarations()
    )


def _heading(name: str) -> str:
    if _DECLARED[name].short or name == "time_limit":
        return COMMON
    group = group_of(name)
    problems = problems_taking(*(other for other in group.declarations() if group_of(other) is group))
    return f"{group.title} ({', '.join(problems)})" if 2 * len(problems) <= len(PROBLEMS) else group.title


def _flag(
    name: str, group: type[OptionGroup], heading: str, settings: Mapping[str, Any] | None = None
) -> Callable[[Any], Any]:
    declared = group.declarations()[name]
    names = filter(None, (declared.short, spelling(name, group), name))
    shown: dict[str, Any] = {"heading": heading, "help": explanation(name, group), "metavar": declared.metavar or None}
    return click.option(*names, cls=Flag, **shown, **(settings or _settings(declared, group.value_types()[name])))


def _settings(declared: Declaration, value: ValueType) -> dict[str, Any]:
    """How click reads a value of that type."""

    def flipped(_context: object, _parameter: object, present: bool | None) -> bool | None:
        return not declared.default if present else None

    def word_or_list(context: object, parameter: object, text: str | None) -> str | list[str] | None:
        return text if text in value.words else comma_list(context, parameter, text)

    if value.item is bool:
        return {"is_flag": True, "callback": flipped}
    return {"callback": word_or_list} if value.length is None else {"type": value.item, "nargs": value.length}


def _reading_flag(name: str, option: Mapping[str, Any]) -> Callable[[Any], Any]:
    names = [f"--{word.replace('_', '-')}" for word in (name, option.get("other_name")) if word]
    settings: dict[str, Any] = {"metavar": option["metavar"], "multiple": "roles" in option}
    if option["metavar"] is None:
        settings = {"is_flag": True, "default": None}
    return click.option(*names, name, cls=Flag, heading="Reading the instance", help=option["help"], **settings)


def _together(decorators: Iterable[Callable[[Any], Any]]) -> Callable[[F], F]:
    listed = list(decorators)

    def decorate(command: F) -> F:
        for decorator in reversed(listed):
            command = decorator(command)
        return command

    return decorate


source = click.argument("source", metavar="INSTANCE")
reading = _together(_reading_flag(name, option) for name, option in OPTIONS.items())
problem = click.option("--problem", metavar="NAME", help=f"{', '.join(PROBLEMS)}. [by the instance]")
method = click.option("--method", metavar="NAME", help="`wavecol methods PROBLEM` lists them. [auto]")
