"""What a tree reports: each node, and its end."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wavecol.cg.frontier import Ending
from wavecol.cg.program import Solution
from wavecol.cg.settings import Relaxation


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

    status: Ending
    cost: float
    solution: Solution | None
    bound: float
    nodes: int
    rounds: int
    root: Relaxation | None
    values: Mapping[Any, float] | None = None
