"""What the engine reports: each round and the end of column generation, and each node and the end of a tree."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from wavecol.cg.pricer import Prices
from wavecol.cg.program import Solution

LoopEnding = Literal["optimal", "infeasible", "cutoff", "settled", "gap", "unproven", "rounds", "time"]
TreeEnding = Literal["optimal", "infeasible", "unproven", "gap", "nodes", "time", "interrupted"]


@dataclass(frozen=True)
class Round:
    """One solve of the master and the pricing after it.

    Attributes:
        value: The restricted master's value, which is no bound; infinite while it is infeasible.
        bound: The best proven bound so far.
        stage: The index of the last pricer that was called, or None if the pool had the columns.
        mispricings: The calls at smoothed prices that gave no column.
    """

    number: int
    value: float
    bound: float
    added: int
    columns: int
    stage: int | None
    mispricings: int
    lp_seconds: float
    pricing_seconds: float


@dataclass(frozen=True)
class Relaxation:
    """Where column generation ended.

    Attributes:
        status: ``optimal`` and ``infeasible`` are proofs about the LP over all columns. ``cutoff``: the bound
            met the incumbent. ``settled``: more rounds cannot change the rounded bound. ``unproven``: pricing
            found nothing, but was not exact. ``gap``, ``rounds``, ``time``: that limit struck.
        value: The cost of ``solution``; infinite if there is none.
        bound: The best proven lower bound, not rounded; minus infinity if there is none.
        prices: The prices that proved ``bound``.
    """

    status: LoopEnding
    value: float
    bound: float
    solution: Solution | None
    prices: Prices | None
    rounds: tuple[Round, ...]


@dataclass(frozen=True)
class Visit:
    """A node whose LP has been solved, while the master still holds its decisions.

    Attributes:
        number: 1 for the root.
        bound: The proven bound of the whole tree, not rounded.
    """

    number: int
    depth: int
    relaxation: Relaxation
    bound: float


@dataclass(frozen=True)
class Outcome:
    """Where a tree search ended.

    Attributes:
        status: ``optimal`` and ``infeasible`` are proofs. ``unproven``: some node could be neither closed nor
            split, for want of exact pricing or of a complete rule. ``gap``, ``nodes``, ``time``: that limit struck.
            ``interrupted``: Ctrl-C stopped a tree that had a `Monitor`.
        cost, solution: The incumbent's. If it is whole in the user's variables, its columns may be fractional.
        bound: The best proven bound, rounded if the costs are integral.
        root: The root's last LP, if it was reached.
        values: The user's variables that are not 0 in the solution, if the tree was given any.
    """

    status: TreeEnding
    cost: float
    solution: Solution | None
    bound: float
    nodes: int
    rounds: int
    root: Relaxation | None
    values: Mapping[Any, float] | None = None
