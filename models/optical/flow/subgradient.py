"""Link prices by subgradient steps."""

from collections import deque

import numpy as np

from wavecol.cg import Clock
from wavecol.cg.subgradient import ascend as subgradient_steps
from wavecol.models.optical.flow.bound import Evaluation, FlowBound
from wavecol.models.optical.flow.cuts import tightest_cut
from wavecol.models.optical.flow.relaxed_routing import RelaxedRouting
from wavecol.pricing.compiler import Floats
from wavecol.pricing.graph import join
from wavecol.pricing.random import random_state

_MEMORY = 20  # steps that the running means span


class SubgradientAscent:
    """Subgradient ascent on the flow bound, which can be resumed.

    Attributes:
        recent: The last few evaluations. Their routes, mixed, come near to an optimal fractional routing.
        prices: A running mean of the prices. It spreads over all the links that may be a bottleneck, and so
            guides a search better than the single best prices, or a vertex of the LP's dual.
    """

    def __init__(self, flow: FlowBound, start: Floats | None = None) -> None:
        self.flow = flow
        problem = flow.problem
        self.recent: deque[Evaluation] = deque([flow.best], maxlen=_MEMORY)
        # At these prices a route of average length just pays its way.
        self.prices = np.full(len(flow.rows), problem.value.mean() / flow.best.paths.hops.mean())
        self.prices[problem.network.spans :] *= 0.1
        if flow.best.prices.any():  # those of an earlier solve
            self.prices = flow.best.prices + 0.01 * flow.best.prices.mean()
        elif start is not None:
            self.prices = start + 0.1 * start.mean()
        self._steps = enumerate(subgradient_steps(self._oracle, self.prices), start=1)

    def ascend(self, steps: int | None, clock: Clock, cuts: bool = True) -> None:
        """Take some more steps, or as many as help."""
        problem, run = self.flow.problem, self.flow.run
        run.enter("subgradient")
        for _, (step, (_, prices)) in zip(run.loop(steps, clock), self._steps, strict=False):
            self.prices = self.prices + (prices - self.prices) / min(step, _MEMORY)
            run.statistics.count(steps=1)
        if not run.done:
            self.flow.evaluate(self.prices)
        if cuts and not run.done and not problem.maximise:
            self.flow.evaluate(tightest_cut(self.flow.rows, self.prices, random_state(run.rng)))

    @property
    def guiding_prices(self) -> Floats:
        """Midway between the running mean and the best prices, on the scale of the best."""
        best = self.flow.best.prices
        total = best.sum() if self.flow.problem.maximise else 1.0
        midway: Floats = (best / (best.sum() or 1.0) + self.prices / self.prices.sum()) * (total / 2)
        return midway

    def guide(self) -> RelaxedRouting:
        """Each request follows one of the recent relaxed solutions, drawn at random."""
        problem = self.flow.problem
        pair = problem.pair_by_request
        drawn = self.flow.run.rng.integers(len(self.recent), size=len(pair))
        groups = []
        for index, evaluation in enumerate(self.recent):
            mine = pair[drawn == index]
            groups.append(mine[evaluation.paths.cost[mine] < problem.value[mine]] if problem.maximise else mine)
        paths = join([evaluation.paths.take(group) for evaluation, group in zip(self.recent, groups, strict=True)])
        return RelaxedRouting(self.prices, np.concatenate(groups), paths)

    def _oracle(self, prices: Floats) -> tuple[float, Floats]:
        problem = self.flow.problem
        self.recent.append(evaluation := self.flow.evaluate(prices))
        rows, bound, paths = self.flow.rows, evaluation.bound, evaluation.paths
        if problem.maximise:
            accepted = np.where(paths.cost < problem.value, problem.count, 0.0)
            load = rows.load(paths, accepted) + rows.lost(problem.wavelengths)
            return -bound, load / (problem.wavelengths * rows.fibres) - 1
        load = rows.load(paths, problem.count.astype(np.float64)) + rows.lost(int(bound))
        return bound, load / (bound * rows.fibres) - 1
