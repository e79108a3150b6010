"""What programs written against a release may rely on: public names, their parameters and fields, and the flags.

``samples/surface-0.1.0.json`` is that release's `surface`. A later one may add to it, and may not change it.
"""

import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import pytest

import wavecol
from wavecol.cli import main

MODULES = "wavecol", "wavecol.cg", "wavecol.instances", "wavecol.models", "wavecol.plotting", "wavecol.pricing"
RELEASED = Path(__file__).parent / "samples" / "surface-0.1.0.json"


def parameters(function):
    """Each as [name, kind, default]. The default is null if there is none, and "..." if it has no plain form."""
    listed = []
    for each in inspect.signature(function).parameters.values():
        plain = isinstance(each.default, bool | int | float | str | tuple | None)
        default = None if each.default is each.empty else repr(each.default) if plain else "..."
        listed.append([each.name, each.kind.name.lower(), default])
    return listed


def members(name, kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("wavecol")]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    for member in sorted({*fields, *(member for base in own for member in vars(base))}):
        value = inspect.getattr_static(kind, member, None)
        if inspect.isfunction(value) and (member == "__init__" or not member.startswith("_")):
            yield f"{name}.{member}", parameters(value)
        elif not member.startswith("_"):
            yield f"{name}.{member}", []
    for base in kind.__mro__[1:] if issubclass(kind, Exception) else ():
        yield f"{name} is a {base.__name__}", []


def surface():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value) if inspect.isfunction(value) else []
            found.update(members(path, value) if inspect.isclass(value) else ())
    for problem in importlib.import_module("wavecol.models").PROBLEMS.values():
        for name, method in problem.methods.items():
            found.update({f"{problem.name} by {name} takes {option}": [] for option in sorted(method.honours)})
            found[f"{problem.name} by {name} proves {method.proves}"] = []
    for name, command in main.commands.items():
        for each in command.params:
            for flag in each.opts:
                found[f"wavecol {name} {flag}"] = [
                    [flag, "flag" if getattr(each, "is_flag", False) else each.nargs, None]
                ]
    return found


@pytest.fixture(scope="module")
def both():
    return json.loads(RELEASED.read_text()), surface()


def test_no_released_name_or_flag_is_gone(both):
    released, present = both
    assert len(released) > 1000
    assert sorted(released.keys() - present.keys()) == []


def test_every_released_call_still_fits(both):
    released, present = both
    for name in released.keys() & present.keys():
        old, new = released[name], present[name]
        positional = [each for each in old if str(each[1]).startswith("positional")]
        assert new[: len(positional)] == positional, name
        assert [each for each in old if each not in new] == [], name
        added = [each for each in new if each not in old and not each[1].startswith("var")]
        assert [each for each in added if each[2] is None] == [] or not old, name


@pytest.mark.parametrize(
    ("package", "names"),
    [("wavecol.batching", ["Batch", "BatchRun", "batch"]), ("wavecol.instances.generators", ["generate"])],
)
def test_a_released_name_is_still_exported_by_its_subpackage(package, names):
    for name in names:
        assert getattr(importlib.import_module(package), name) is getattr(wavecol, name)
