"""The search's constants, in units of the cost of a link of average length."""

from typing import NamedTuple

UNIT = 400  # that cost as an integer


class Tuning(NamedTuple):
    """Found by an evolution strategy on a few instances of each problem; see docs/methods.md.

    Attributes:
        priced: The share of a link's length that follows its price. The rest is the same for every link.
        observed: The share of its price that follows how full it is now. The rest is the relaxation's.
        detour: How much longer than the shortest a route of candidate arcs may be.
        wide: The chance that a move looks beyond the candidate arcs; it rises with the request's weight.
        weight: A request's first weight, as a fraction of the length of its shortest route.
        evicting, waiting: What its weight gains when it evicts, and when a move leaves it waiting.
        temperature: The mean of the random excess that a move may cost over the request's own weight.
        decay: The fraction of the gained weight that is lost in the time of one move for each request.
        trading: The chance that a refused request may bid for a waiting one's turn.
    """

    priced: float
    observed: float
    detour: float
    wide: float
    weight: float
    evicting: float
    waiting: float
    temperature: float
    decay: float
    trading: float


MIN_RWA = Tuning(
    priced=0.75,
    observed=0.3,
    detour=0.7,
    wide=0.003,
    weight=0.15,
    evicting=0.02,
    waiting=0.01,
    temperature=0.2,
    decay=0.018,
    trading=0.0,
)

MAX_RWA = Tuning(
    priced=0.8,
    observed=0.0,
    detour=3.0,
    wide=0.15,
    weight=0.15,
    evicting=0.006,
    waiting=0.03,
    temperature=0.8,
    decay=0.0045,
    trading=0.7,
)

# Where every link of a cut must be full, a detour does lasting harm. These evict more readily than they detour.
LIGHT_WEIGHTS = (
    MIN_RWA._replace(weight=0.05, detour=0.2, decay=0.1, evicting=0.004, waiting=0.003),
    MIN_RWA._replace(weight=0.05, detour=0.2, decay=0.03, evicting=0.002, waiting=0.001, temperature=0.08, wide=0.0005),
    MIN_RWA._replace(weight=0.02, detour=0.2, decay=0.1, evicting=0.004, waiting=0.003, temperature=0.06),
)
LARGE_MAX_RWA = (MAX_RWA._replace(detour=0.5, wide=0.005, temperature=0.3, evicting=0.004, waiting=0.003, decay=0.1),)
ANNEALING = MAX_RWA._replace(detour=1.0, wide=0.01)


class Cooling(NamedTuple):
    """The annealing's constants, in units of what a request earns. Lengths follow the link prices in that unit.

    A request whose shortest route has the length D earns ``least + D``, and in max-RWA at most 1. So short requests
    give way, as they easily find another place. On a route of the length L it pays ``rent * D + toll * (L - D)``.

    Attributes:
        hot, cold: The temperatures at the start and at the end of a cycle.
        detour: How much longer than the shortest a listed route may be.
        routes: The most routes in a pair's list.
        priced: As in `Tuning`.
        urging, fading: The rates, for each cycle, at which a waiting request earns more, and at which that fades.
    """

    least: float
    rent: float
    toll: float
    hot: float
    cold: float
    detour: float
    routes: int
    priced: float
    urging: float
    fading: float


MAX_COOLING = Cooling(
    least=0.17, rent=0.4, toll=0.5, hot=0.055, cold=0.027, detour=0.17, routes=12, priced=0.8, urging=2.0, fading=3.0
)
MIN_COOLING = Cooling(
    least=0.14, rent=0.47, toll=0.6, hot=0.038, cold=0.022, detour=0.11, routes=16, priced=0.7, urging=10.0, fading=3.0
)
