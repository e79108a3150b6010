"""The topology problems and their methods."""

from wavecol.models.problem import Method, Problem

_PORTS = frozenset({"degree", "transmitters", "receivers", "two_way", "capacity"})
_JOINT = _PORTS | {"wavelengths", "objective", "km_delay"}
_LECTURE = "Valcarenghi"


def _methods(rules: frozenset[str]) -> dict[str, Method]:
    tree = rules | {"node_limit"}
    return {
        "auto": Method("ltd.methods:auto", "local search, then the model with flows by source", tree, "optimum"),
        "local-search": Method(
            "ltd.methods:heuristic", "exchanges of lightpaths, and a counting bound", rules, "bound"
        ),
        "milp": Method(
            "ltd.model:BY_PAIR", "the model with a flow for each pair", tree | {"relax"}, "optimum", _LECTURE
        ),
    }


LTD = Problem(
    name="ltd",
    maximise=False,
    unit="traffic on the busiest lightpath",
    statement="ltd.statement:ltd",
    checker="ltd.checker:check",
    methods=_methods(_PORTS),
    compared=("auto", "local-search", "milp"),
    refuses={"wavelengths": "it leaves the fibres out; ltd-rwa has them"},
)

LTD_RWA = Problem(
    name="ltd-rwa",
    maximise=False,
    unit="traffic on the busiest lightpath",
    statement="ltd.statement:ltd_rwa",
    checker="ltd.checker:check",
    methods=_methods(_JOINT)
    | {"two-step": Method("ltd.methods:two_step", "ltd, then max-rwa", _JOINT, "bound", _LECTURE)},
    compared=("auto", "two-step", "milp"),
    refuses={"converters": "its lightpaths keep their wavelength"},
)
