"""What every problem provides. Code is named and not imported here, so that listing methods loads no solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal


@dataclass(frozen=True)
class Method:
    """A way to solve a problem.

    Attributes:
        code: ``module:function``, under ``wavecol.models``. The function takes a statement and a `Run`.
        honours: The options that it honours, beside the limits, the seed and the jobs.
        proves: ``optimum``, given the time; a ``bound`` that need not meet the plan; or ``nothing``.
        source: The publication that it follows, as docs/methods.md lists them.
    """

    code: str
    summary: str
    honours: frozenset[str]
    proves: Literal["optimum", "bound", "nothing"]
    source: str = ""


@dataclass(frozen=True)
class Problem:
    """A problem and its table of methods.

    Attributes:
        unit: What the objective counts.
        statement: Names a function from an instance and options to a `Statement`.
        checker: Names a function from an instance and a result to a `Verdict`.
        compared: The methods that a comparison runs by default.
        refuses: The options that make no sense for it, each with the reason.
    """

    name: str
    maximise: bool
    unit: str
    statement: str
    checker: str
    methods: Mapping[str, Method]
    compared: tuple[str, ...]
    refuses: Mapping[str, str]


def load(code: str) -> Any:
    """Import what a table entry names."""
    return resolve_name(f"wavecol.models.{code}")
