"""The colouring problems and their methods."""

from dataclasses import replace

from wavecol.models.colouring.options import FixedRouteRules
from wavecol.models.core.limits import ModelSettings
from wavecol.models.core.problem import Method, Problem, names

_NONE: frozenset[str] = frozenset()
_TREE = frozenset({"node_limit"})

COLOURING = Problem(
    name="colouring",
    maximise=False,
    unit="colours",
    statement="colouring.statement:GraphColouring",
    checker="colouring.checker:check_graph",
    methods={
        "auto": Method("colouring.methods.auto:solve", "DSATUR, tabu search, then branch-and-price", _TREE, "optimum"),
        "branch-and-price": Method(
            "colouring.methods.branch_and_price:solve",
            "a tree on independent sets",
            _TREE,
            "optimum",
            "Mehrotra and Trick",
        ),
        "colouring-ilp": Method(
            "colouring.methods.ilp:ILP",
            "a variable for each vertex and colour",
            _TREE | names(ModelSettings),
            "optimum",
            "textbook",
        ),
        "largest-first": Method(
            "colouring.methods.sequential:largest_first",
            "sequential, by falling degree",
            _NONE,
            "nothing",
            "Valcarenghi",
        ),
        "smallest-last": Method(
            "colouring.methods.sequential:smallest_last", "sequential, by degeneracy", _NONE, "nothing", "Valcarenghi"
        ),
        "dsatur": Method(
            "colouring.methods.sequential:dsatur", "sequential, the most saturated first", _NONE, "nothing", "Brélaz"
        ),
    },
    compared=("largest-first", "smallest-last", "dsatur", "branch-and-price", "colouring-ilp"),
    on_fibres=False,
    usual_for=lambda instance, _: instance.is_graph,
    alone_for="a graph to colour",
    settings=(ModelSettings,),
    refuses={"wavelengths": "it finds that number itself"},
)

WAVELENGTH_ASSIGNMENT = replace(
    COLOURING,
    name="wavelength-assignment",
    unit="wavelengths",
    statement="colouring.conflict_graph:ConflictGraph",
    checker="colouring.checker:check_routes",
    rules=FixedRouteRules,
    on_fibres=True,
    usual_for=lambda instance, _: any(demand.route for demand in instance.demands),
    alone_for="one of fixed routes",
)
