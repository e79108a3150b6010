"""The RWA problems and their methods."""

from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import Method, Problem, names
from wavecol.models.optical.options import RouteRules
from wavecol.models.rwa.options import PathListSettings, TreeSettings

_RULES = names(RouteRules)
_TREE = names(RouteRules, TreeSettings) | {"node_limit"}
_PER_ROUTE = names(RouteRules, ModelSettings) | {"node_limit"}
_MODEL = _PER_ROUTE - {"max_hops", "reach"}  # a flow of several requests does not tell their routes apart
_LISTED = _PER_ROUTE | names(PathListSettings)
_CANDIDATES = names(RouteRules, PathListSettings)
_GERAD = "Jaumard, Meyer and Thiongane"

_DECOMPOSITIONS = {
    "auto": Method("rwa.methods.auto:solve", "flow bound, ejection search, and a tree if small", _TREE, "bound"),
    "cg": Method(
        "rwa.methods.column_generation:solve", "the root LP by column generation, and a plan from it", _RULES, "bound"
    ),
    "lagrangean": Method("rwa.methods.lagrangean:solve", "a subgradient bound and a repaired plan", _RULES, "bound"),
    "branch-and-price": Method("rwa.methods.branch_and_price:solve", "a tree, priced at each node", _TREE, "optimum"),
    "first-fit": Method("rwa.methods.first_fit:solve", "shortest paths with first-fit", _RULES, "nothing"),
}

_MODELS = {
    "ks1": Method("rwa.methods.compact.by_request:KS1", "a flow for each request", _PER_ROUTE, "optimum", _GERAD),
    "rwa": Method(
        "rwa.methods.compact.by_request:RWA", "ks1 with no loop through the ends", _PER_ROUTE, "optimum", _GERAD
    ),
    "rwa-sd": Method("rwa.methods.compact.by_pair:RWA_SD", "a flow for each node pair", _MODEL, "optimum", _GERAD),
    "cr": Method("rwa.methods.compact.by_source:CR", "a flow for each source, with counts", _MODEL, "optimum", _GERAD),
    "rwa-s": Method(
        "rwa.methods.compact.by_source:RWA_S", "a flow for each source", _MODEL, "optimum", f"{_GERAD}; Yu"
    ),
    "path": Method("rwa.methods.compact.by_path:PATH", "every route on every wavelength", _LISTED, "optimum", _GERAD),
    "relaxed-path": Method(
        "rwa.methods.compact.by_path:RELAXED_PATH", "routes with no wavelengths", _LISTED, "bound", _GERAD
    ),
}

_GPCP = {
    "init-gpcp": Method("rwa.methods.gpcp.driver:greedy", "greedy partition colouring", _CANDIDATES, "nothing", "Yu"),
    "gpcp-tabu": Method(
        "rwa.methods.gpcp.driver:tabu", "tabu search, single-hop or multi-hop", _CANDIDATES, "nothing", "Yu"
    ),
}
_TWO_STEP = Method(
    "rwa.methods.two_step:solve", "shortest-path ILPs, then the colouring ILP", frozenset(), "nothing", "textbook"
)
_CONGESTION = Method(
    "rwa.methods.congestion:solve", "min-RWA with full conversion, then a model", _RULES, "optimum", "Valcarenghi"
)

_METHODS = _DECOMPOSITIONS | _MODELS
_COMPARED = "cg", "lagrangean", "branch-and-price", "rwa-s"

MAX_RWA = Problem(
    name="max-rwa",
    maximise=True,
    unit="requests accepted",
    statement="rwa.statement:max_rwa",
    checker="rwa.checker:check",
    methods=_METHODS | _GPCP,
    compared=_COMPARED,
    rules=RouteRules,
    settings=(TreeSettings, ModelSettings, PathListSettings),
    refuses={},
    usual_for=lambda _, wavelengths: wavelengths is not None,
)

MIN_RWA = Problem(
    name="min-rwa",
    maximise=False,
    unit="wavelengths",
    statement="rwa.statement:min_rwa",
    checker="rwa.checker:check",
    methods=_METHODS | {"two-step": _TWO_STEP},
    compared=_COMPARED,
    rules=RouteRules,
    settings=(TreeSettings, ModelSettings, PathListSettings),
    refuses={"wavelengths": "it finds that number itself"},
    usual_for=lambda _, wavelengths: wavelengths is None,
)

MIN_CONGESTION = Problem(
    name="min-congestion",
    maximise=False,
    unit="lightpaths for each fibre on the busiest link",
    statement="rwa.statement:min_congestion",
    checker="rwa.checker:check",
    methods={"auto": _CONGESTION} | _MODELS,
    compared=("auto", "rwa-s"),
    rules=RouteRules,
    settings=(ModelSettings, PathListSettings),
    refuses={},
)
