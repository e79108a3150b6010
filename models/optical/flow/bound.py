"""The Lagrangean bound that any link prices give."""

from typing import NamedTuple

import numpy as np

from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats

SOURCE = "flow"


class Evaluation(NamedTuple):
    """The bound at some prices, with each pair's cheapest route under them."""

    bound: float
    prices: Floats
    paths: Paths


class FlowBound:
    """Evaluates link prices, and gives the run the best of them as its bound and certificate."""

    def __init__(self, problem: LightpathProblem, run: LightpathRun) -> None:
        self.problem, self.run = problem, run
        self.best = self._evaluate(np.zeros(problem.network.spans) if run.certificate is None else run.certificate)
        self._publish()

    def evaluate(self, prices: Floats) -> Evaluation:
        evaluation = self._evaluate(prices)
        if self.run.sign * evaluation.bound > self.run.sign * self.best.bound:
            self.best = evaluation
            self._publish()
        return evaluation

    def _evaluate(self, prices: Floats) -> Evaluation:
        """With prices u, fibres f, requests T, and dist the price of a pair's cheapest route:

        max-RWA:  accepted <= W * sum(u f) + sum(T max(0, 1 - dist))
        min-RWA:  wavelengths >= sum(T dist) / sum(u f)
        """
        problem = self.problem
        paths = problem.route(prices) if prices.any() else problem.shortest._replace(cost=np.zeros(problem.pairs))
        capacity_value = float((prices * problem.network.fibres).sum())
        if problem.maximise:
            bound = problem.wavelengths * capacity_value + (problem.count * np.maximum(0, 1 - paths.cost)).sum()
        else:
            bound = (problem.count * paths.cost).sum() / capacity_value if capacity_value else 0
        return Evaluation(float(bound), prices, paths)

    def _publish(self) -> None:
        self.run.certificate = self.best.prices
        self.run.statistics.lagrangean_bound = self.best.bound
        self.run.prove(self.best.bound, SOURCE)
