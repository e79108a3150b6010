"""Choosing the problem and the method, and refusing options that they cannot honour."""

from collections.abc import Collection, Mapping
from typing import Any

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.models.core.options import Options
from wavecol.models.core.problem import PROTECTED, Method, Problem, features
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

    None and False ask for nothing: any method can leave out a step that it does not have.
    """
    options = make_options(keywords)
    named = options.changed() if keywords.keys() >= _OF_A_RECORD else [k for k in keywords if keywords[k] is not None]
    return [name for name in named if (value := getattr(options, name)) is not None and value is not False]


def choose_problem(instance: Instance, name: str | None, options: Options, asked: Collection[str]) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as wavecol.read returns, found {instance!r:.60}")
    usual = [each for each in PROBLEMS.values() if each.usual_for(instance, options.wavelengths or instance.channels)]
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
    for feature in features(instance):
        if not _handling(problem, feature):
            able = ", ".join(name for name, other in PROBLEMS.items() if _handling(other, feature))
            raise InputError(f"{problem.name} cannot honour {feature}; these problems can: {able}")
    options.of(problem.rules).require_fit(instance)


def _handling(problem: Problem, feature: str) -> list[str]:
    return [name for name, method in problem.methods.items() if feature in method.handles]


def choose_method(problem: Problem, name: str, asked: Collection[str] = (), present: Collection[str] = ()) -> Method:
    """``present`` are the `features` of the instance."""
    if name not in problem.methods:
        raise InputError(f"{problem.name}: {unknown('method', name, problem.methods)}")
    for option in asked:
        if name not in (able := problem.methods_taking(option)):
            raise InputError(f"the method {name} cannot honour the option {option}; these can: {', '.join(able)}")
        if (switch := Options.declarations()[option].unless) in asked:
            raise InputError(f"the option {option} has no effect together with {switch}; leave one of them out")
    for feature in present:
        if name not in (able := _handling(problem, feature)):
            raise InputError(f"the method {name} cannot honour {feature}; these can: {', '.join(able)}")
    return problem.methods[name]


def compared(problem: Problem, asked: Collection[str], instance: Instance) -> list[str]:
    """The methods to compare by default. Under protection some give way to their stand-ins."""
    protected = "protection" in asked or not PROTECTED.isdisjoint(features(instance))
    return [problem.stand_ins.get(name, name) if protected else name for name in problem.compared]
