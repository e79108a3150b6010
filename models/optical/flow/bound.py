"""The Lagrangean bound that any prices give."""

from typing import NamedTuple

import numpy as np

from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.reporting import Certificate
from wavecol.models.optical.statement import LightpathProblem, LightpathRun
from wavecol.pricing import Paths
from wavecol.pricing.compiler import Floats

SOURCE = "flow"


class Evaluation(NamedTuple):
    """The bound at some prices, with each pair's cheapest way under them, and the least that it could cost."""

    bound: float
    prices: Floats
    paths: Paths
    least: Floats


class FlowBound:
    """Evaluates prices, and gives the run the best of them as its bound and certificate."""

    def __init__(self, problem: LightpathProblem, run: LightpathRun, failure: int | None = None) -> None:
        self.problem, self.run, self.rows = problem, run, Relaxation(problem, failure)
        self._lost = self.rows.lost(problem.wavelengths)
        earlier: Certificate | None = run.certificate
        if earlier is not None and earlier.failure != failure and earlier.bound is None:
            FlowBound(problem, run, earlier.failure)  # those of an earlier solve must be evaluated to be kept
        mine = earlier is not None and earlier.failure == failure
        prices = np.append(earlier.links, earlier.nodes[self.rows.transit]) if earlier and mine else None
        self.best = self._evaluate(np.zeros(len(self.rows)) if prices is None else prices)
        self._publish()

    def evaluate(self, prices: Floats) -> Evaluation:
        evaluation = self._evaluate(prices)
        if self.run.sign * evaluation.bound > self.run.sign * self.best.bound:
            self.best = evaluation
            self._publish()
        return evaluation

    def _evaluate(self, prices: Floats) -> Evaluation:
        """With prices u, T requests of value v and least price dist, and cap(W) the free channels of a row:

        maximising:  accepted <= sum(u cap(W)) + sum(T max(0, v - dist))
        minimising:  W must be so large that  sum(u cap(W)) >= sum(T dist)
        """
        problem, (least, paths) = self.problem, self.rows.route(prices)
        worth = float((prices * self.rows.fibres).sum())  # of one free wavelength
        if problem.maximise:
            unpaid = (problem.count * np.maximum(0, problem.value - least)).sum()
            bound = problem.wavelengths * worth - prices @ self._lost + unpaid
        else:
            needed, links = float((problem.count * least).sum()), prices[: problem.network.spans]
            bound = problem.spectrum.fewest_wavelengths(links, worth, needed, self.rows.failure)
        return Evaluation(float(bound), prices, paths, least)

    def _publish(self) -> None:
        run, best, spans = self.run, self.best, self.problem.network.spans
        held: Certificate | None = run.certificate
        if held is None or held.bound is None or run.sign * best.bound >= run.sign * held.bound:
            nodes = np.zeros(self.problem.network.graph.nodes)
            nodes[self.rows.transit] = best.prices[spans:]
            run.certificate = Certificate(best.prices[:spans], nodes, self.rows.failure, best.bound)
            run.statistics.lagrangean_bound = best.bound
            run.prove(best.bound, SOURCE)
