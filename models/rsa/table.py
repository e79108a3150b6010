"""The RSA problems and their methods."""

from dataclasses import replace
from typing import Literal

from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import FLEXIBLE, LIVE, PROTECTED, Method, Problem, names
from wavecol.models.optical.options import RouteRules, ShorteningSettings
from wavecol.models.rsa.options import ShortestRoutesSettings

_RULES = names(RouteRules) - {"max_conversions"}
_LISTED = names(ShortestRoutesSettings)


def _method(
    code: str, summary: str, proves: Literal["bound", "nothing"], settings: frozenset[str] = frozenset()
) -> Method:
    return Method(f"rsa.methods.{code}", summary, _RULES | settings, proves, handles=FLEXIBLE | LIVE | PROTECTED)


_METHODS = {
    "auto": _method(
        "auto:solve",
        "flow bound, search, a model if small, short routes",
        "bound",
        names(ShorteningSettings) | {"node_limit"},
    ),
    "cg": _method("repair:column_generation", "the root LP, and a plan from its prices", "bound"),
    "lagrangean": _method("repair:lagrangean", "a subgradient bound, and a plan from its prices", "bound"),
    "first-fit": _method("first_fit:solve", "the lowest block on the shortest few routes", "nothing", _LISTED),
    "path-slot": _method(
        "path_slot:PATH_SLOT",
        "an ILP with each listed route at each first slot",
        "bound",
        _LISTED | names(ModelSettings) | {"node_limit"},
    ),
}

MAX_RSA = Problem(
    name="max-rsa",
    maximise=True,
    unit="Gb/s or slots carried",
    statement="rsa.statement:max_rsa",
    checker="rsa.checker:check",
    methods=_METHODS,
    compared=("auto", "first-fit", "path-slot"),
    rules=RouteRules,
    settings=(ShortestRoutesSettings, ModelSettings, ShorteningSettings),
    refuses={"max_conversions": "a block keeps its slots from end to end"},
    usual_for=lambda instance, slots: instance.spectrum is not None and slots is not None,
)

MIN_RSA = replace(
    MAX_RSA,
    name="min-rsa",
    maximise=False,
    unit="slots",
    statement="rsa.statement:min_rsa",
    refuses={**MAX_RSA.refuses, "wavelengths": "it finds that number itself"},
    usual_for=lambda instance, slots: instance.spectrum is not None and slots is None,
)
