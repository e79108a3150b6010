"""The RWA problems and their methods."""

from wavecol.models.problem import Method, Problem

_RULES = frozenset({"wavelengths", "converters", "max_conversions", "max_hops", "reach"})

_TREE = _RULES | {"columns", "node_limit"}
_MODEL = frozenset({"wavelengths", "converters", "max_conversions", "relax", "node_limit"})
_PER_ROUTE = _MODEL | {"max_hops", "reach"}

_DECOMPOSITIONS = {
    "auto": Method("rwa.methods.auto:solve", "flow bound, ejection search, then branch-and-price", _TREE),
    "cg": Method("rwa.methods.root_lp:solve", "the root LP by column generation, and a plan from it", _RULES),
    "lagrangean": Method("rwa.methods.lagrangean:solve", "a subgradient bound and a repaired plan", _RULES),
    "branch-and-price": Method("rwa.methods.branch_and_price:solve", "exact, by column generation", _TREE),
    "first-fit": Method("rwa.methods.first_fit:solve", "shortest paths with first-fit; no bound", _RULES),
}

_MODELS = {
    "ks1": Method("rwa.compact.by_request:KS1", "a flow for each request", _PER_ROUTE),
    "rwa": Method("rwa.compact.by_request:RWA", "ks1 with no loop through a request's ends", _PER_ROUTE),
    "rwa-sd": Method("rwa.compact.by_pair:RWA_SD", "a flow for each node pair", _MODEL),
    "cr": Method("rwa.compact.by_source:CR", "a flow for each source, with counts by wavelength", _MODEL),
    "rwa-s": Method("rwa.compact.by_source:RWA_S", "a flow for each source", _MODEL),
    "path": Method("rwa.compact.by_path:PATH", "every route on every wavelength", _PER_ROUTE | {"path_hops"}),
    "relaxed-path": Method(
        "rwa.compact.by_path:RELAXED_PATH", "routes with no wavelengths", _PER_ROUTE | {"path_hops"}
    ),
}

_METHODS = _DECOMPOSITIONS | _MODELS
_COMPARED = "cg", "lagrangean", "branch-and-price", "rwa-s"

MAX_RWA = Problem(
    name="max-rwa",
    maximise=True,
    unit="requests accepted",
    statement="rwa.statement:max_rwa",
    checker="rwa.checker:check",
    methods=_METHODS,
    compared=_COMPARED,
    refuses={},
)

MIN_RWA = Problem(
    name="min-rwa",
    maximise=False,
    unit="wavelengths",
    statement="rwa.statement:min_rwa",
    checker="rwa.checker:check",
    methods=_METHODS,
    compared=_COMPARED,
    refuses={"wavelengths": "it finds that number itself"},
)

MIN_CONGESTION = Problem(
    name="min-congestion",
    maximise=False,
    unit="lightpaths for each fibre on the busiest link",
    statement="rwa.statement:min_congestion",
    checker="rwa.checker:check",
    methods={"auto": Method("rwa.methods.congestion:solve", "min-RWA with full conversion, then a model", _RULES)}
    | _MODELS,
    compared=("auto", "rwa-s"),
    refuses={},
)
