"""Choosing the problem and the method, and refusing options that they cannot honour."""

from collections.abc import Collection, Mapping
from typing import Any

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.models.core.options import Options
from wavecol.models.core.problem import Method, Problem
from wavecol.models.core.table import PROBLEMS, find_problem

# No method takes all of these, so keywords that have them all are a whole record, such as a result's options.
_OF_A_RECORD = {"relax", "floor", "penalty", "tenure", "neighbourhood"}


def make_options(keywords: Mapping[str, Any]) -> Options:
    for name in keywords:
        if name not in Options.declarations():
            raise InputError(unknown("option", name, Options.declarations()))
    return Options(**keywords)


def given(keywords: Mapping[str, Any]) -> list[str]:
    """The options that the keywords ask for, even at their default values.

    None asks for nothing. Neither does False, unless it turns off a switch that is on by default.
    """
    options, declared = make_options(keywords), Options.declarations()
    if keywords.keys() >= _OF_A_RECORD:
        return options.changed()
    values = {name: getattr(options, name) for name, value in keywords.items() if value is not None}
    return [
        name for name, value in values.items() if value is not None and (value is not False or declared[name].default)
    ]


def choose_problem(instance: Instance, name: str | None, options: Options, asked: Collection[str]) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as wavecol.read returns, found {instance!r:.60}")
    usual = [
        each for each in PROBLEMS.values() if each.usual_for(instance, options.wavelengths or instance.wavelengths)
    ]
    problem = find_problem(name) if name else usual[-1]
    if usual[-1].alone_for and problem is not usual[-1]:
        raise InputError(
            f"the instance is {usual[-1].alone_for}, so its problem is {usual[-1].name}, not {problem.name}"
        )
    require_sense(problem, instance, options, asked)
    return problem


def require_sense(problem: Problem, instance: Instance, options: Options, asked: Collection[str]) -> None:
    """Refuse what no method of the problem could honour."""
    for option in asked:
        if not problem.methods_taking(option):
            reason = f": {problem.refuses[option]}" if option in problem.refuses else ""
            raise InputError(f"{problem.name} does not take the option {option}{reason}")
    options.of(problem.rules).require_fit(instance)


def choose_method(problem: Problem, name: str, asked: Collection[str] = ()) -> Method:
    if name not in problem.methods:
        raise InputError(f"{problem.name}: {unknown('method', name, problem.methods)}")
    for option in asked:
        if name not in (able := problem.methods_taking(option)):
            raise InputError(f"the method {name} cannot honour the option {option}; these can: {', '.join(able)}")
        if (switch := Options.declarations()[option].unless) in asked:
            raise InputError(f"the option {option} has no effect together with {switch}; leave one of them out")
    return problem.methods[name]
