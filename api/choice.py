"""Choosing the problem and the method, and refusing options that they cannot honour."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.models import PROBLEMS
from wavecol.models.options import Options
from wavecol.models.problem import Method, Problem


def make_options(given: Mapping[str, Any]) -> Options:
    names = [field.name for field in fields(Options)]
    for name in given:
        if name not in names:
            raise InputError(unknown("option", name, names))
    return Options(**given)


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(unknown("problem", name, PROBLEMS))
    return PROBLEMS[name]


def choose_problem(instance: Instance, name: str | None, options: Options) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as wavecol.read returns, found {instance!r:.60}")
    routed = any(demand.route for demand in instance.demands)
    only = "colouring" if instance.is_graph else "wavelength-assignment" if routed else None
    usual = "gwndp" if instance.design else "max-rwa" if options.wavelengths or instance.wavelengths else "min-rwa"
    problem = find_problem(name or only or usual)
    if only not in (None, problem.name):
        kind = "a graph to colour" if instance.is_graph else "one of fixed routes"
        raise InputError(f"the instance is {kind}, so its problem is {only}, not {problem.name}")
    for option in options.chosen():
        if option in problem.refuses:
            raise InputError(f"{problem.name} does not take the option {option}: {problem.refuses[option]}")
    return problem


def choose_method(problem: Problem, name: str, options: Options) -> Method:
    if name not in problem.methods:
        raise InputError(f"{problem.name}: {unknown('method', name, problem.methods)}")
    for option in options.chosen():
        if option not in problem.methods[name].honours:
            able = [other for other, method in problem.methods.items() if option in method.honours]
            if not able:
                raise InputError(f"{problem.name} does not take the option {option}")
            raise InputError(f"the method {name} cannot honour the option {option}; these can: {', '.join(able)}")
    return problem.methods[name]
