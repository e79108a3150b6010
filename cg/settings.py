"""What steers the engine."""

import math
from dataclasses import dataclass
from typing import Literal

from wavecol.cg.errors import count_of, require_number
from wavecol.cg.rounding import resolution, round_up, tolerance


@dataclass(frozen=True)
class Settings:
    """Limits and tuning. The time limit is a `Clock`.

    Attributes:
        integral: Every column and every integer solution has a whole cost, so bounds may be rounded up.
        early_stop: With ``integral``, stop pricing once the bound and the LP round to the same integer.
        gap: Stop once the bound is this near, relatively, to the LP (in a tree, to the best solution).
        rounds: The most pricing rounds for one LP.
        nodes: The most nodes of a tree.
        smoothing: The weight, from 0 to below 1, of the best prices so far in those that are priced. With ``auto``
            it follows the pricer's subgradient, and each node sets out from its parent's prices.
        age: The solves that a column may stay out of the basis before it moves to the pool.
        pool: The most columns that may wait in the pool. A cheap pricer finds them again sooner than a search does.
        heuristics: Whether a tree dives and solves the integer master. By default it does, unless it is given both
            an ``incumbent`` and ``on_node``, with which its caller runs heuristics and keeps solutions.
        discrepancy: How many first choices the later dives from a node may pass over. With 0 it has one dive.
        probes: How many branching candidates have their children's LPs solved. With 0, pseudo-costs decide alone.
        ascent: The most subgradient steps before a tree's first LP. The last pricer must give bounds and subgradients.
    """

    integral: bool = False
    early_stop: bool = True
    gap: float = 0.0
    rounds: int | None = None
    nodes: int | None = None
    smoothing: float | Literal["auto"] = 0.0
    age: int = 20
    pool: int | None = None
    heuristics: bool | None = None
    discrepancy: int = 2
    probes: int = 8
    ascent: int = 0

    def __post_init__(self) -> None:
        for name in ("integral", "early_stop"):
            if getattr(self, name) not in (True, False):
                raise TypeError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if self.heuristics not in (True, False, None):
            raise TypeError(f"heuristics must be True, False or None, not {self.heuristics!r}")
        for name, least in (("gap", 0), ("age", 1)):
            require_number(getattr(self, name), name, least)
        if self.smoothing != "auto":
            require_number(self.smoothing, 'smoothing, unless it is "auto",', 0)
            if self.smoothing >= 1:
                raise ValueError(f"smoothing must be at least 0 and below 1, not {self.smoothing}")
        for name in ("discrepancy", "probes", "ascent"):
            require_number(getattr(self, name), name, 0, 10**9)
            object.__setattr__(self, name, count_of(getattr(self, name), name, 0))
        for name, least in (("rounds", 1), ("nodes", 0), ("pool", 0)):
            object.__setattr__(self, name, count_of(getattr(self, name), name, least))

    def proven(self, bound: float) -> float:
        """What a computed bound proves about integer solutions."""
        return round_up(bound) if self.integral else bound

    def meets(self, bound: float, cost: float) -> bool:
        """Whether a bound leaves no room for an integer solution that is cheaper than ``cost``."""
        if math.isinf(bound) or math.isinf(cost):
            return bound >= cost
        return self.proven(bound) >= cost - (min(0.25, tolerance(cost)) if self.integral else 10 * resolution(cost))

    def within_gap(self, bound: float, cost: float) -> bool:
        return self.gap > 0 and math.isfinite(cost) and cost - bound <= self.gap * abs(cost)
