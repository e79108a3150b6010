"""The open nodes of a tree, and the order in which they are searched."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

from wavecol.cg.branching import Candidate
from wavecol.cg.clock import Clock
from wavecol.cg.incumbent import Incumbent
from wavecol.cg.outcome import TreeEnding
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Decision
from wavecol.cg.scaled_lp import Basis
from wavecol.cg.settings import Settings

_STRAY = 0.25  # the share of the gap by which a dive may fall behind the best open node


class Origin(NamedTuple):
    """Which child of which candidate a node is, and the value and the basis of its parent's LP."""

    candidate: Candidate
    child: int
    value: float
    basis: Basis | None


@dataclass(order=True)
class Node:
    rank: tuple[float, int]
    bound: float = field(compare=False)
    decisions: tuple[Decision, ...] = field(compare=False)
    depth: int = field(compare=False)
    origin: Origin | None = field(default=None, compare=False)
    prices: Prices | None = field(default=None, compare=False)  # from which smoothing sets out
    inherited: int | None = field(default=None, compare=False)  # a hash of its parent's solution
    repeats: int = field(default=0, compare=False)  # its ancestors in a row that had their parent's solution


class Frontier:
    """The nodes that are still open. One that cannot be split is never reopened, but holds the bound down."""

    def __init__(self, settings: Settings, incumbent: Incumbent, bound: float, longest_dive: int) -> None:
        self._settings, self._incumbent = settings, incumbent
        self._heap: list[Node] = []
        self._next: Node | None = Node((bound, 0), bound, (), 0)
        self._unsplit_bound = math.inf
        self._age = count(1)
        self._longest_dive, self._dive_ends = longest_dive, longest_dive  # rounding up could go on for ever

    def __len__(self) -> int:
        return len(self._heap) + (self._next is not None)

    @property
    def bound(self) -> float:
        """The heap is ordered by rounded bound, so its first node proves as much as the least."""
        waiting = [node.bound for node in (self._next, *self._heap[:1]) if node is not None]
        least = min([*waiting, self._unsplit_bound])
        return self._incumbent.cost if self._settings.meets(least, self._incumbent.cost) else least

    def ending(self, nodes: int, clock: Clock) -> TreeEnding | None:
        cost = self._incumbent.cost
        if self._settings.meets(self.bound, cost):
            return "optimal" if math.isfinite(cost) else "infeasible"
        if self._settings.within_gap(self._settings.proven(self.bound), cost):
            return "gap"
        if clock.expired:
            return "time"
        if self._next is None or self._settings.meets(self._next.bound, cost):
            self._next = heapq.heappop(self._heap) if self._heap else None
            self._dive_ends = self._longest_dive + (self._next.depth if self._next else 0)
        if self._next is None or self._settings.meets(self._next.bound, cost):
            return "unproven"
        return "nodes" if self._settings.nodes is not None and nodes >= self._settings.nodes else None

    def _has_strayed(self, child: Node) -> bool:
        """Whether a dive has used up too much of the gap. It is cheap to leave a node that has a basis."""
        if child.origin is None or not self._heap or not math.isfinite(least := self._heap[0].bound):
            return False
        return child.bound - least > _STRAY * (self._incumbent.cost - least)

    def pop(self) -> Node:
        node, self._next = self._next, None
        assert node is not None
        return node

    def branch(self, parent: Node, children: Sequence[tuple[Sequence[Decision], Origin | None]]) -> None:
        if not children and not self._settings.meets(parent.bound, self._incumbent.cost):
            self._unsplit_bound = min(self._unsplit_bound, parent.bound)
        for decisions, origin in children:
            rank = self._settings.proven(parent.bound), -next(self._age)
            path = (*parent.decisions, *decisions)
            child = replace(parent, rank=rank, decisions=path, depth=parent.depth + 1, origin=origin)
            if self._next is None and child.depth <= self._dive_ends and not self._has_strayed(child):
                self._next = child
            else:
                heapq.heappush(self._heap, child)
