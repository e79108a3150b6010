"""The table of problems. Each folder's ``__init__`` lists its own, so a new one needs only its name here."""

from importlib import import_module

from wavecol.instances import InputError
from wavecol.instances.errors import unknown
from wavecol.models.core.problem import Problem

_FOLDERS = "rwa", "rsa", "gwndp", "colouring", "ltd"

PROBLEMS: dict[str, Problem] = {
    problem.name: problem for folder in _FOLDERS for problem in import_module(f"wavecol.models.{folder}").PROBLEMS
}


def find_problem(name: str) -> Problem:
    if name not in PROBLEMS:
        raise InputError(unknown("problem", name, PROBLEMS))
    return PROBLEMS[name]
