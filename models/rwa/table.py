"""The RWA problems and their methods."""

from dataclasses import replace

from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import LIVE, PROTECTED, Method, Problem, names
from wavecol.models.optical.options import RouteRules, ShorteningSettings
from wavecol.models.rwa.options import PathListSettings, TreeSettings

_PROTECTION = frozenset({"protection", "disjoint"})
_RULES = names(RouteRules) - _PROTECTION
_TREE = _RULES | names(TreeSettings) | {"node_limit"}
_PER_ROUTE = _RULES | names(ModelSettings) | {"node_limit"}
_MODEL = _PER_ROUTE - {"max_hops", "reach"}  # a flow of several requests does not tell their routes apart
_LISTED = _PER_ROUTE | names(PathListSettings)
_CANDIDATES = _RULES | names(PathListSettings)
_GERAD = "Jaumard, Meyer and Thiongane"


def _protecting(method: Method) -> Method:
    return replace(method, honours=method.honours | _PROTECTION, handles=LIVE | PROTECTED)


def _model(code: str, summary: str, honours: frozenset[str], source: str = _GERAD) -> Method:
    return Method(f"rwa.methods.compact.{code}", summary, honours, "optimum", source, LIVE)


_AUTO = "flow bound, search, a tree or a model if small, short routes"
_DECOMPOSITIONS = {
    "auto": _protecting(Method("rwa.methods.auto:solve", _AUTO, _TREE | names(ShorteningSettings), "bound")),
    "cg": _protecting(
        Method("rwa.methods.column_generation:solve", "the root LP, and a plan from it", _RULES, "bound")
    ),
    "lagrangean": _protecting(
        Method("rwa.methods.lagrangean:solve", "a subgradient bound and a repaired plan", _RULES, "bound")
    ),
    "branch-and-price": Method(
        "rwa.methods.branch_and_price:solve", "a tree, priced at each node", _TREE, "optimum", handles=LIVE
    ),
    "first-fit": _protecting(Method("rwa.methods.first_fit:solve", "shortest paths with first-fit", _RULES, "nothing")),
}

_MODELS = {
    "ks1": _model("by_request:KS1", "a flow for each request", _PER_ROUTE),
    "rwa": _model("by_request:RWA", "ks1 with no loop through the ends", _PER_ROUTE),
    "rwa-sd": _model("by_pair:RWA_SD", "a flow for each node pair", _MODEL),
    "cr": _model("by_source:CR", "a flow for each source, with counts", _MODEL),
    "rwa-s": _model("by_source:RWA_S", "a flow for each source", _MODEL, f"{_GERAD}; Yu"),
    "path": _model("by_path:PATH", "every route on every wavelength", _LISTED),
    "relaxed-path": Method(
        "rwa.methods.compact.by_path:RELAXED_PATH", "routes with no wavelengths", _LISTED, "bound", _GERAD
    ),
}
_PROTECTED = _protecting(_model("protected:PROTECTED", "a flow for each route and each backup", _PER_ROUTE, ""))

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
    "rwa.methods.congestion:solve",
    "min-RWA with full conversion, then a model",
    _RULES | names(ShorteningSettings),
    "optimum",
    "Valcarenghi",
    LIVE,
)

MAX_RWA = Problem(
    name="max-rwa",
    maximise=True,
    unit="requests accepted",
    statement="rwa.statement:max_rwa",
    checker="rwa.checker:check",
    methods=_DECOMPOSITIONS | _MODELS | {"protected": _PROTECTED} | _GPCP,
    compared=("cg", "lagrangean", "branch-and-price", "rwa-s"),
    stand_ins={"branch-and-price": "auto", "rwa-s": "protected"},
    rules=RouteRules,
    settings=(TreeSettings, ModelSettings, PathListSettings, ShorteningSettings),
    refuses={},
    usual_for=lambda _, wavelengths: wavelengths is not None,
)

MIN_RWA = replace(
    MAX_RWA,
    name="min-rwa",
    maximise=False,
    unit="wavelengths",
    statement="rwa.statement:min_rwa",
    methods=_DECOMPOSITIONS | _MODELS | {"protected": _PROTECTED, "two-step": _TWO_STEP},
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
    settings=(ModelSettings, PathListSettings, ShorteningSettings),
    refuses=dict.fromkeys(_PROTECTION, "max-rwa and min-rwa do"),
)
