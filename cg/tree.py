"""Branch-and-price."""

import math
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace

from numpy.typing import ArrayLike

from wavecol.cg.acceptance import Acceptance, Separator, as_integer
from wavecol.cg.branching import BranchingRule, Candidate, Children, Only, require_children, split
from wavecol.cg.clock import Clock
from wavecol.cg.errors import functions, listed, require_function, require_kind, require_number
from wavecol.cg.frontier import Frontier, Node, Origin
from wavecol.cg.heuristics import Heuristics
from wavecol.cg.loop import generate, require_arguments, require_consistent
from wavecol.cg.master import Basis, Master
from wavecol.cg.monitor import Monitor
from wavecol.cg.outcome import Outcome, Visit
from wavecol.cg.pricer import Pricer, Prices
from wavecol.cg.program import Decision, Solution, cost_of
from wavecol.cg.rounding import FEASIBILITY
from wavecol.cg.settings import Incumbent, Relaxation, Round, Settings
from wavecol.cg.strong_branching import PseudoCosts, choose
from wavecol.cg.sums import Family, Sums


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
    start: ArrayLike | None = None,
    variables: Family | None = None,
    monitor: Monitor | None = None,
) -> Outcome:
    """Solve the master in integers, over all the columns that the pricers can make.

    Every node is priced, and split by the first rule that does not pass. The search dives into first children,
    and when a dive ends it goes on from the node of the best bound. ``bound`` is one that is known already,
    and ``start`` is a guess at the root's prices, as for `generate`.

    Diving and the integer master look for solutions, as `Settings` says. Heuristics of your own go in ``on_node``,
    and offer what they find to the ``incumbent``. An exception from any function given here passes through unchanged.

    ``variables`` gives what a column adds to each of your own integer variables, as for `on_sums`, or None for a
    column that must be whole itself. Any LP solution in which they are whole must stand for a solution of the same
    cost. It then becomes the incumbent, and the tree branches on them once all the ``rules`` have passed.

    >>> from wavecol.cg import Column, Priced, Row, on_components
    >>> pairs = [Column(1, {0: 1, 1: 1}), Column(1, {1: 1, 2: 1}), Column(1, {0: 1, 2: 1})]
    >>> outcome = branch_and_price(Master([Row(lower=1)] * 3), [lambda _: Priced(pairs, exact=True)], [on_components])
    >>> outcome.status, outcome.root.bound, outcome.cost
    ('optimal', 1.5, 2.0)
    """
    require_arguments(master, settings, clock, incumbent)
    require_function(on_round, "on_round", optional=True)
    require_function(on_node, "on_node", optional=True)
    require_number(bound, "the known bound", most=sys.float_info.max)
    pricers, rules = functions(pricers, "the pricers"), functions(rules, "the rules")
    separators = functions(separators, "the separators")
    require_kind(monitor, "monitor", Monitor, optional=True)
    settings = settings or Settings()
    heuristics = incumbent is None or on_node is None if settings.heuristics is None else settings.heuristics
    clock, incumbent = clock or Clock(), incumbent or Incumbent()
    if monitor is not None:
        clock = (whole := clock).share(1)
        clock.allow(monitor.seconds, within=whole)
    if (sums := None if variables is None else Sums(variables)) is not None:
        rules += [sums.rule(), sums.rule(FEASIBILITY)]
    acceptance = Acceptance(master, settings, incumbent, separators, sums)
    tree = _Tree(master, pricers, rules, settings, acceptance, bound, clock, heuristics, on_round, on_node)
    with nullcontext() if monitor is None else clock.catching_ctrl_c():
        return tree.search(None if start is None else master.prices(start, clock), monitor)


class _Tree:
    """The state of one search. ``cuts`` are the decisions that hold at every node."""

    def __init__(
        self,
        master: Master,
        pricers: Sequence[Pricer],
        rules: Sequence[BranchingRule],
        settings: Settings,
        acceptance: Acceptance,
        bound: float,
        clock: Clock,
        heuristics: bool,
        on_round: Callable[[Round], None] | None,
        on_node: Callable[[Visit], None] | None,
    ) -> None:
        self.master, self.pricers, self.rules, self.settings, self.clock = master, pricers, rules, settings, clock
        self.acceptance, self.incumbent, self.known_bound = acceptance, acceptance.incumbent, bound
        self.on_round, self.on_node = on_round, on_node
        self.node_settings = replace(settings, gap=0.0)
        self.frontier = Frontier(settings, self.incumbent, bound, longest_dive=10 + len(master.rows))
        self.heuristics = Heuristics(master, pricers, settings, acceptance, clock) if heuristics else None
        self.history = PseudoCosts()
        self.cuts: list[Decision] = [*master.cuts, *master.restrictions]
        self.nodes = self.rounds = 0

    def search(self, start: Prices | None, monitor: Monitor | None) -> Outcome:
        frontier, incumbent, clock, proven = self.frontier, self.incumbent, self.clock, self.settings.proven
        root, began = None, clock.elapsed
        while (status := frontier.ending(self.nodes, clock)) is None:
            node = frontier.pop()
            node.prices = node.prices if self.nodes else start
            relaxation = self.visit(node)
            root = root or relaxation
            if monitor is not None:
                counts = self.nodes, node.depth, len(frontier), self.master.generated
                monitor.node(counts, relaxation.value, proven(frontier.bound), incumbent.cost, clock.elapsed - began)
        self.master.impose(self.cuts)
        bound, solution = proven(frontier.bound), incumbent.solution
        if monitor is not None:
            status = "interrupted" if status == "time" and clock.interrupted else status
            monitor.end(status, bound, incumbent.cost, clock.elapsed - began)
        values = self.acceptance.values(solution)
        return Outcome(status, incumbent.cost, solution, bound, self.nodes, self.rounds, root, values)

    def visit(self, node: Node) -> Relaxation:
        """Solve a node, look for solutions in it, and split it unless its bound closes it."""
        self.nodes += 1
        relaxation, solution = self.solve(node)
        self.learn(node, relaxation)
        basis = None if solution is None else self.master.basis()
        whole = None if solution is None else self.acceptance.offer(solution, separated=True)
        bound = min(node.bound, self.frontier.bound)
        if self.on_node is not None:
            self.on_node(Visit(self.nodes, node.depth, relaxation, bound))
        if self.heuristics is not None and relaxation.solution is not None and whole is None and self.is_open(node):
            self.heuristics.run(relaxation, bound, self.cuts, self.hear)
        if self.acceptance.best is not None:
            require_consistent(self.master, self.known_bound, cost_of(self.acceptance.best), "the known bound is")
        if self.is_open(node):
            children = () if solution is None else self.children(node, solution, basis, accepted=whole is not None)
            self.frontier.branch(node, children)
        return relaxation

    def hear(self, statistics: Round) -> None:
        self.rounds += 1
        if self.on_round is not None:
            self.on_round(statistics)

    def is_open(self, node: Node) -> bool:
        return not self.settings.meets(node.bound, self.incumbent.cost)

    def solve(self, node: Node) -> tuple[Relaxation, Solution | None]:
        """The node's LP, with cuts until none is broken, and its solution if that obeys them all."""
        master, earlier = self.master, None
        master.impose([*self.cuts, *node.decisions])
        master.restart_from(node.origin.basis if node.origin else None)
        while True:
            relaxation = generate(
                master,
                self.pricers,
                self.node_settings,
                clock=self.clock,
                start=master.guess(node.prices),
                incumbent=self.incumbent,
                on_round=self.hear,
            )
            node.bound = max(node.bound, relaxation.bound)
            node.prices = relaxation.prices if self.settings.smoothing == "auto" else None
            if relaxation.solution is None or relaxation.status in ("cutoff", "time"):
                return relaxation, None
            if relaxation.solution == earlier:  # the violations are within the LP's tolerance
                return relaxation, None
            if not (broken := self.acceptance.broken_cuts(earlier := relaxation.solution)):
                return relaxation, earlier
            self.cuts.extend(broken)
            master.impose([*self.cuts, *node.decisions])

    def learn(self, node: Node, relaxation: Relaxation) -> None:
        """Note what the node gained over its parent, as far as that counts towards closing it."""
        if node.origin is not None and math.isfinite(value := min(relaxation.value, self.incumbent.cost)):
            self.history.record(node.origin.candidate, node.origin.child, value - node.origin.value)

    def children(
        self, node: Node, solution: Solution, basis: Basis | None, accepted: bool
    ) -> list[tuple[Sequence[Decision], Origin | None]]:
        """Those of the first rule that does not pass, the nearest first."""
        _require_progress(node, solution, most=200 + 2 * len(self.master.rows))
        for rule in self.rules:
            if not (answer := listed(rule(solution) or (), f"the children from the rule {rule!r}")):
                continue
            if not isinstance(answer[0], Candidate):
                return [(child, None) for child in require_children(answer, f"the rule {rule!r}")]
            candidates = listed(answer, f"the candidates from the rule {rule!r}", Candidate)
            value, cutoff = cost_of(solution), self.incumbent.cost
            best = choose(self.master, basis, candidates, self.history, self.settings.probes, value, cutoff, self.clock)
            order = sorted(range(len(best.children)), key=best.distances.__getitem__)
            return [(best.children[child], Origin(best, child, value, basis)) for child in order]
        rounding_failed = not accepted and as_integer(solution) is not None
        return [(child, None) for child in _nearly_whole(self.master, solution)] if rounding_failed else []


def _nearly_whole(master: Master, solution: Solution) -> Children:
    """Branch on a value that passes for whole, but breaks a row once rounded. Its column must be no pricer's."""
    errors = {c: abs(x - round(x)) for c, x in solution.items() if c.integer and not master.is_generated(c)}
    column = max(errors, key=errors.__getitem__, default=None)
    return () if column is None or errors[column] <= 1e-9 else split(Only(column), solution[column])


def _require_progress(node: Node, solution: Solution, most: int) -> None:
    """A branch need not cut its parent's solution off, but a tree in which none does would never end."""
    own = hash(frozenset((column, round(value, 6)) for column, value in solution.items()))
    node.repeats, node.inherited = node.repeats + 1 if own == node.inherited else 0, own
    if node.repeats > most:
        raise ValueError(f"{most} branches in a row left the solution as it was: a rule's children must cut it off")
