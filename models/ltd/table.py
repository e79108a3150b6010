"""The topology problems and their methods."""

from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import Method, Problem, names
from wavecol.models.ltd.options import TopologyRules

_JOINT = names(TopologyRules)
_OF_THE_FIBRES = "wavelengths", "objective", "km_delay"
_LECTURE = "Valcarenghi"


def _methods(rules: frozenset[str]) -> dict[str, Method]:
    tree = rules | {"node_limit"}
    model = tree | names(ModelSettings)
    return {
        "auto": Method("ltd.methods.auto:solve", "local search, then the model with flows by source", tree, "optimum"),
        "local-search": Method(
            "ltd.methods.local_search:solve", "exchanges of lightpaths, and a counting bound", rules, "bound"
        ),
        "milp": Method("ltd.methods.milp:BY_PAIR", "the model with a flow for each pair", model, "optimum", _LECTURE),
    }


LTD = Problem(
    name="ltd",
    maximise=False,
    unit="traffic on the busiest lightpath",
    statement="ltd.statement:ltd",
    checker="ltd.checker:check",
    methods=_methods(_JOINT.difference(_OF_THE_FIBRES)),
    compared=("auto", "local-search", "milp"),
    on_fibres=False,
    rules=TopologyRules,
    settings=(ModelSettings,),
    refuses=dict.fromkeys(_OF_THE_FIBRES, "it leaves the fibres out; ltd-rwa has them"),
)

LTD_RWA = Problem(
    name="ltd-rwa",
    maximise=False,
    unit="traffic on the busiest lightpath",
    statement="ltd.statement:ltd_rwa",
    checker="ltd.checker:check",
    methods=_methods(_JOINT)
    | {"two-step": Method("ltd.methods.two_step:solve", "ltd, then max-rwa", _JOINT, "bound", _LECTURE)},
    compared=("auto", "two-step", "milp"),
    rules=TopologyRules,
    settings=(ModelSettings,),
    refuses={"converters": "its lightpaths keep their wavelength"},
)
