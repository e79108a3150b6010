"""Network design and its methods."""

from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import Method, Problem, names
from wavecol.models.gwndp.options import DesignRules, PaperSettings

_RULES = names(DesignRules)
_TREE = _RULES | {"node_limit"}
_MODEL = _TREE | names(ModelSettings)
_TABU = names(DesignRules, PaperSettings)
_LOCAL = _TABU - {"tenure"}
_PAPER = "Bahri and Chamberland"


def _baseline(function: str, summary: str, honours: frozenset[str]) -> Method:
    return Method(f"gwndp.methods.heuristics.driver:{function}", summary, honours, "nothing", _PAPER)


GWNDP = Problem(
    name="gwndp",
    maximise=False,
    unit="total cost",
    statement="gwndp.statement:Gwndp",
    checker="gwndp.checker.design:check",
    methods={
        "auto": Method("gwndp.methods.auto:solve", "Lagrangean bound, annealing, and a tree if small", _TREE, "bound"),
        "cg": Method("gwndp.methods.root_lp:solve", "the root LP with cut-sets, and a plan from it", _RULES, "bound"),
        "lagrangean": Method("gwndp.methods.lagrangean:solve", "a volume-algorithm bound, and a plan", _RULES, "bound"),
        "branch-and-price": Method("gwndp.methods.branch_and_price:solve", "a tree, fibres first", _TREE, "optimum"),
        "gwndp": Method(
            "gwndp.methods.compact.published:PUBLISHED", "the model (A.1) to (A.19)", _MODEL, "optimum", _PAPER
        ),
        "gwndp-aggregated": Method(
            "gwndp.methods.compact.aggregated:AGGREGATED", "flows by origin, with cut-sets", _MODEL, "optimum"
        ),
        "h1": _baseline("h1", "lightpaths for the largest volumes first", _RULES | {"floor"}),
        "h2": _baseline("h2", "a lightpath on each wavelength of each fibre", _RULES | {"floor"}),
        "ls-h1": _baseline("ls_h1", "local search on the fibres, by h1", _LOCAL),
        "ls-h2": _baseline("ls_h2", "local search on the fibres, by h2", _LOCAL),
        "ts-h1": _baseline("ts_h1", "tabu search on the fibres, by h1", _TABU),
        "ts-h2": _baseline("ts_h2", "tabu search on the fibres, by h2", _TABU),
    },
    compared=("cg", "lagrangean", "branch-and-price", "gwndp"),
    usual_for=lambda instance, _: instance.design is not None,
    rules=DesignRules,
    settings=(ModelSettings, PaperSettings),
    refuses={"converters": "its lightpaths keep their wavelength, and only grooming changes it"},
)
