"""Branch-and-price."""

import heapq
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Literal

from wavecol.cg.branching import BranchingRule, Children, Only, split
from wavecol.cg.clock import Clock
from wavecol.cg.diving import as_integer, offer_whole
from wavecol.cg.errors import functions, listed, require_function, require_number
from wavecol.cg.loop import generate, require_arguments, require_consistent
from wavecol.cg.master import Master
from wavecol.cg.pricer import Pricer
from wavecol.cg.program import Cut, Decision, Solution, cost_of, require_decisions
from wavecol.cg.settings import Incumbent, Relaxation, Round, Settings

Separator = Callable[[Solution], Iterable[Cut]]
"""Finds cuts that every integer solution obeys. Those that the given solution breaks join the master for good."""

Ending = Literal["optimal", "infeasible", "unproven", "gap", "nodes", "time"]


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
        cost, solution: The incumbent's.
        bound: The best proven bound, rounded if the costs are integral.
        root: The root's last LP, if it was reached.
    """

    status: Ending
    cost: float
    solution: Solution | None
    bound: float
    nodes: int
    rounds: int
    root: Relaxation | None


@dataclass(order=True)
class _Node:
    rank: tuple[float, int]
    bound: float = field(compare=False)
    decisions: tuple[Decision, ...] = field(compare=False)
    depth: int = field(compare=False)
    inherited: int | None = field(default=None, compare=False)  # a hash of its parent's solution
    repeats: int = field(default=0, compare=False)  # its ancestors in a row that had their parent's solution


def branch_and_price(
    master: Master,
    pricers: Sequence[Pricer],
    rules: Sequence[BranchingRule] = (),
    settings: Settings | None = None,
    *,
    separators: Sequence[Separator] = (),
    incumbent: Incumbent | None = None,
    bound: float = -math.inf,
    clock: Clock | None = None,
    on_round: Callable[[Round], None] | None = None,
    on_node: Callable[[Visit], None] | None = None,
) -> Outcome:
    """Solve the master in integers, over all the columns that the pricers can make.

    Every node is priced, and split by the first rule that does not pass. The search dives into first children,
    and when a dive ends it goes on from the node of the best bound. ``bound`` is one that is known already.
    ``on_node`` is the place for heuristics, which offer what they find to the ``incumbent``. An exception from
    any function given here passes through unchanged.

    >>> from wavecol.cg import Column, Priced, Row, on_components
    >>> pairs = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
    >>> outcome = branch_and_price(Master([Row(lower=1)] * 3), [lambda _: Priced(pairs, exact=True)], [on_components])
    >>> outcome.status, outcome.root.bound, outcome.cost
    ('optimal', 1.5, 2.0)
    """
    require_arguments(master, settings, clock, incumbent)
    require_function(on_node, "on_node", optional=True)
    require_number(bound, "the known bound", most=sys.float_info.max)
    pricers, rules = functions(pricers, "the pricers"), functions(rules, "the rules")
    separators = functions(separators, "the separators")
    settings, clock, incumbent = settings or Settings(), clock or Clock(), incumbent or Incumbent()
    node_settings = replace(settings, gap=0.0)
    frontier = _Frontier(settings, incumbent, bound, longest_dive=10 + len(master.rows))
    cuts: list[Decision] = [*master.cuts, *master.restrictions]
    root, nodes, rounds = None, 0, 0

    def solve(node: _Node) -> tuple[Relaxation, bool]:
        """The node's LP, with cuts until none is broken. The flag says whether its solution obeys them all."""
        nonlocal rounds
        earlier = None
        while True:
            master.impose([*cuts, *node.decisions])
            relaxation = generate(master, pricers, node_settings, clock=clock, incumbent=incumbent, on_round=on_round)
            rounds, node.bound = rounds + len(relaxation.rounds), max(node.bound, relaxation.bound)
            if relaxation.solution is None or relaxation.status in ("cutoff", "time"):
                return relaxation, False
            if relaxation.solution == earlier:  # the violations are within the LP's tolerance
                return relaxation, False
            earlier = relaxation.solution
            found = (listed(find(earlier), f"the cuts from the separator {find!r}", Cut) for find in separators)
            broken = [cut for each in found for cut in each if cut.broken(earlier)]
            if not broken:
                return relaxation, True
            cuts.extend(broken)

    while (status := frontier.ending(nodes, clock)) is None:
        node, nodes = frontier.pop(), nodes + 1
        relaxation, separated = solve(node)
        root = relaxation if nodes == 1 else root
        solution = relaxation.solution if separated else None
        whole = None if solution is None else as_integer(solution)
        rounding_failed = whole is not None and not offer_whole(master, whole, settings, incumbent)
        if whole is not None and getattr(incumbent, "solution", None) == whole:
            require_consistent(master, bound, cost_of(whole), "the known bound is")
        if on_node is not None:
            on_node(Visit(nodes, node.depth, relaxation, min(node.bound, frontier.bound)))
        if settings.meets(node.bound, incumbent.cost):
            continue
        children: Children = ()
        if solution is not None:
            _require_progress(node, solution, most=200 + 2 * len(master.rows))
            children = _children(rules, solution) or (_nearly_whole(master, solution) if rounding_failed else ())
        frontier.branch(node, children)
    master.impose(cuts)
    return Outcome(status, incumbent.cost, incumbent.solution, settings.proven(frontier.bound), nodes, rounds, root)


def _children(rules: Sequence[BranchingRule], solution: Solution) -> Children:
    """Those of the first rule that does not pass."""
    for rule in rules:
        if not (answer := rule(solution)):
            continue
        children = listed(answer, f"the children from the rule {rule!r}")
        children = [require_decisions(child, f"the decisions of a child from the rule {rule!r}") for child in children]
        if not all(children):
            raise ValueError(f"the rule {rule!r} returned a child with no decision, which is its parent again")
        if children:
            return children
    return ()


def _nearly_whole(master: Master, solution: Solution) -> Children:
    """Branch on a value that passes for whole, but breaks a row once rounded. Its column must be no pricer's."""
    errors = {c: abs(x - round(x)) for c, x in solution.items() if c.integer and not master.is_generated(c)}
    column = max(errors, key=errors.__getitem__, default=None)
    return () if column is None or errors[column] <= 1e-9 else split(Only(column), solution[column])


def _require_progress(node: _Node, solution: Solution, most: int) -> None:
    """A branch need not cut its parent's solution off, but a tree in which none does would never end."""
    own = hash(frozenset((column, round(value, 6)) for column, value in solution.items()))
    node.repeats, node.inherited = node.repeats + 1 if own == node.inherited else 0, own
    if node.repeats > most:
        raise ValueError(f"{most} branches in a row left the solution as it was: a rule's children must cut it off")


class _Frontier:
    """The nodes that are still open. One that cannot be split is never reopened, but holds the bound down."""

    def __init__(self, settings: Settings, incumbent: Incumbent, bound: float, longest_dive: int) -> None:
        self._settings, self._incumbent = settings, incumbent
        self._heap: list[_Node] = []
        self._next: _Node | None = _Node((bound, 0), bound, (), 0)
        self._unsplit_bound = math.inf
        self._age = count(1)
        self._longest_dive, self._dive_ends = longest_dive, longest_dive  # rounding up could go on for ever

    @property
    def bound(self) -> float:
        """The heap is ordered by rounded bound, so its first node proves as much as the least."""
        waiting = [node.bound for node in (self._next, *self._heap[:1]) if node is not None]
        least = min([*waiting, self._unsplit_bound])
        return self._incumbent.cost if self._settings.meets(least, self._incumbent.cost) else least

    def ending(self, nodes: int, clock: Clock) -> Ending | None:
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

    def pop(self) -> _Node:
        node, self._next = self._next, None
        assert node is not None
        return node

    def branch(self, parent: _Node, children: Sequence[Sequence[Decision]]) -> None:
        if not children:
            self._unsplit_bound = min(self._unsplit_bound, parent.bound)
        for decisions in children:
            rank = self._settings.proven(parent.bound), -next(self._age)
            child = replace(parent, rank=rank, decisions=(*parent.decisions, *decisions), depth=parent.depth + 1)
            if self._next is None and child.depth <= self._dive_ends:
                self._next = child
            else:
                heapq.heappush(self._heap, child)
