"""The RWA problems and their methods."""

from wavecol.models.problem import Method, Problem

_RULES = frozenset({"wavelengths", "converters", "max_conversions", "max_hops", "reach"})

_METHODS = {
    "auto": Method("rwa.methods.auto:solve", "the flow bound and the ejection search, until they meet", _RULES),
    "cg": Method("rwa.methods.root_lp:solve", "the root LP by column generation, and a plan from it", _RULES),
    "lagrangean": Method("rwa.methods.lagrangean:solve", "a subgradient bound and a repaired plan", _RULES),
    "first-fit": Method("rwa.methods.first_fit:solve", "shortest paths, each on its first free wavelength", _RULES),
}

MAX_RWA = Problem(
    name="max-rwa",
    maximise=True,
    unit="requests accepted",
    statement="rwa.statement:max_rwa",
    checker="rwa.checker:check",
    methods=_METHODS,
    refuses={},
)

MIN_RWA = Problem(
    name="min-rwa",
    maximise=False,
    unit="wavelengths",
    statement="rwa.statement:min_rwa",
    checker="rwa.checker:check",
    methods=_METHODS,
    refuses={"wavelengths": "it finds that number itself"},
)
