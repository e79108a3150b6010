"""A tree of the engine on behalf of a run: its limits, its incumbent, and its share of the time."""

import math
from collections.abc import Callable
from typing import Any, Generic

from wavecol.cg import Incumbent, Master, Outcome, Round, Settings, Solution
from wavecol.models.core.run import PlanT, Run

_ROUNDS_A_SECOND = 100


def tree_settings(run: Run[Any]) -> Settings:
    limits, most = run.limits, run.limits.most_nodes
    nodes = None if most is None else max(0, most - (run.statistics.nodes or 0))
    return Settings(integral=not run.statement.precision, gap=limits.gap, rounds=limits.iterations, nodes=nodes)


def record_tree(run: Run[Any], master: Master, outcome: Outcome) -> None:
    run.statistics.count(nodes=outcome.nodes, columns=master.generated)
    run.statistics.variables, run.statistics.rows = len(master), len(master.rows)
    if outcome.status == "nodes":
        run.stopped = run.limits.on_nodes


class Turn:
    """A tree's share of a run. Its clock expires once the run is solved, or has made no progress for a while.

    Attributes:
        meanwhile: Is called after each pricing round, and may improve the run's plan.
    """

    def __init__(self, run: Run[Any], meanwhile: Callable[[], None] | None = None, patience: float = math.inf) -> None:
        """``patience`` is in seconds. Under an iteration limit it is counted in rounds, so that a run repeats."""
        self._run, self.meanwhile, self._patience = run, meanwhile, patience
        self.clock = run.clock.share(1)
        self._progressed()

    def hear(self, statistics: Round) -> None:
        run = self._run
        run.hear(statistics)
        if self.meanwhile is not None:
            self.meanwhile()
        self._idle_rounds += 1
        if (run.objective, run.bound) != self._best and not self.clock.expired:
            self._progressed()
        if run.solved or (run.limits.iterations and self._idle_rounds > _ROUNDS_A_SECOND * self._patience):
            self.clock.expire()

    def _progressed(self) -> None:
        self._best, self._idle_rounds = (self._run.objective, self._run.bound), 0
        if self._run.limits.iterations is None:
            self.clock.allow(self._patience, within=self._run.clock)


class BestPlan(Incumbent, Generic[PlanT]):
    """A run's plan, as a tree's incumbent. ``read`` makes a plan from an integer solution, if it can."""

    def __init__(self, run: Run[PlanT], read: Callable[[Solution], PlanT | None]) -> None:
        super().__init__()
        self._run, self._read = run, read

    @property
    def cost(self) -> float:
        return self._run.cost

    def offer(self, cost: float, solution: Solution) -> None:
        if cost < self.cost and (plan := self._read(solution)) is not None:
            self._run.offer(plan)
