"""The search of a tree, node by node."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from wavecol.cg.acceptance import as_integer
from wavecol.cg.ascent import ascend
from wavecol.cg.branching import BranchingRule, Children, Only, ask, split
from wavecol.cg.context import Context
from wavecol.cg.frontier import Frontier, Node, Origin
from wavecol.cg.heuristics import Heuristics
from wavecol.cg.loop import generate, require_consistent
from wavecol.cg.master import Master
from wavecol.cg.monitor import Monitor
from wavecol.cg.outcome import Outcome, Relaxation, Round, Visit
from wavecol.cg.pricer import Prices
from wavecol.cg.program import Decision, Solution, cost_of
from wavecol.cg.scaled_lp import Basis
from wavecol.cg.strong_branching import PseudoCosts, choose

_OUT_OF_TIME = Relaxation("time", value=math.inf, bound=-math.inf, solution=None, prices=None, rounds=())


class Search:
    """The state of one search. ``cuts`` are the decisions that hold at every node."""

    def __init__(
        self,
        context: Context,
        rules: Sequence[BranchingRule],
        bound: float,
        on_round: Callable[[Round], None] | None,
        on_node: Callable[[Visit], None] | None,
    ) -> None:
        self.master, self.pricers, self.settings, self.acceptance, self.clock = context
        self.rules, self.incumbent, self.known_bound = rules, self.acceptance.incumbent, bound
        self.on_round, self.on_node = on_round, on_node
        self.node_settings = replace(self.settings, gap=0.0)
        self.frontier = Frontier(self.settings, self.incumbent, bound, longest_dive=10 + len(self.master.rows))
        self.heuristics = Heuristics(context, self.hear) if self.settings.heuristics else None
        self.history = PseudoCosts()
        self.cuts = self.master.decisions
        self.nodes = self.rounds = 0

    def run(self, start: Prices | None, monitor: Monitor | None) -> Outcome:
        frontier, incumbent, clock, proven = self.frontier, self.incumbent, self.clock, self.settings.proven
        root, began = None, clock.elapsed
        while (status := frontier.ending(self.nodes, clock)) is None:
            node = frontier.pop()
            if not self.nodes:
                self.prepare(node, start)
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

    def prepare(self, root: Node, start: Prices | None) -> None:
        """Find the prices from which the root sets out."""
        master, settings = self.master, self.settings
        root.prices = start
        if settings.ascent and self.pricers:
            start = start or master.prices([0.0] * (len(master.rows) + len(master.cuts)), self.clock)
            root.prices, bound, _ = ascend(master, self.pricers[-1], start, settings.ascent, settings.integral)
            root.bound = max(root.bound, bound)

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
        if self.is_open(node):
            self.frontier.branch(node, self.explore(node, relaxation, solution, basis, bound, whole is not None))
        if self.acceptance.best is not None:
            require_consistent(self.master, self.known_bound, cost_of(self.acceptance.best), "the known bound is")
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
        if not master.impose([*self.cuts, *node.decisions], self.clock):
            return _OUT_OF_TIME, None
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
            if not master.impose([*self.cuts, *broken, *node.decisions], self.clock):
                return _OUT_OF_TIME, None
            self.cuts.extend(broken)

    def learn(self, node: Node, relaxation: Relaxation) -> None:
        """Note what the node gained over its parent, as far as that counts towards closing it."""
        if node.origin is not None and math.isfinite(value := min(relaxation.value, self.incumbent.cost)):
            self.history.record(node.origin.candidate, node.origin.child, value - node.origin.value)

    def explore(
        self,
        node: Node,
        relaxation: Relaxation,
        solution: Solution | None,
        basis: Basis | None,
        bound: float,
        accepted: bool,
    ) -> list[tuple[Sequence[Decision], Origin | None]]:
        """Run the heuristics in a node that its bound does not close, and return its children, the nearest first."""
        if solution is None:
            return []
        _require_progress(node, solution, most=200 + 2 * len(self.master.rows))
        children, candidates = ask(self.rules, solution)
        if self.heuristics is not None and not accepted:
            self.heuristics.run(relaxation, bound, self.cuts, self.rules if candidates else ())
        if not self.is_open(node):
            return []
        if candidates:
            value, cutoff = cost_of(solution), self.incumbent.cost
            best = choose(self.master, basis, candidates, self.history, self.settings.probes, value, cutoff, self.clock)
            order = sorted(range(len(best.children)), key=best.distances.__getitem__)
            return [(best.children[child], Origin(best, child, value, basis)) for child in order]
        if not children and not accepted and as_integer(solution) is not None:
            children = _nearly_whole(self.master, solution)
        return [(child, None) for child in children]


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
