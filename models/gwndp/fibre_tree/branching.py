"""Splitting a node of the fibre tree, by pseudo-costs that strong branching starts off."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.gwndp.fibre_tree.relaxation import FibreRelaxation, Node
from wavecol.pricing.compiler import Floats, Ints


class Branching:
    """Remembers by side and sum how far a branch has raised the bound, for each unit that it moved the sum."""

    def __init__(self, relaxation: FibreRelaxation) -> None:
        self._relaxation, self._sums = relaxation, relaxation.sums
        self._gains, self._trials = np.zeros((2, 2, len(self._sums.need)))

    def split(self, node: Node, undecided: NDArray[np.bool_], cutoff: float, clock: Clock) -> list[Node]:
        """Two children, with their bounds. ``undecided`` marks the arcs that may be branched on, and there is one."""
        rows, values = self._candidates(node, undecided)
        distance, negligible = np.stack((values % 1, 1 - values % 1)), 1e-4 * node.bound
        expected = (self._pseudo_costs(rows) * distance + negligible).prod(axis=0)
        best: list[Node] = []
        best_score, probes = -math.inf, 3 + int(2000 / (40 + self._trials.sum()))  # many at the top of the tree
        for index in np.argsort(-expected, kind="stable")[:probes].tolist():
            row = int(rows[index])
            known = self._trials[0, row] > 0
            if best and (clock.expired or (known and best_score > expected[index])):
                break
            children = [self._relaxation.solve(c, cutoff, clock) for c in self._children(node, row, values[index])]
            gains = np.minimum([child.bound for child in children], cutoff) - node.bound
            self._gains[:, row] += gains / distance[:, index]
            self._trials[:, row] += 1
            if (score := (gains + negligible).prod()) > best_score:
                best, best_score = children, score
            if known:
                break
        return best

    def _pseudo_costs(self, rows: Ints) -> Floats:
        """By side and sum, the mean gain. A sum that has not been tried gets the mean of all."""
        usual = (self._gains.sum(axis=1) + 1e-9) / (self._trials.sum(axis=1) + 1)
        means: Floats = (self._gains[:, rows] + 0.01 * usual[:, None]) / (self._trials[:, rows] + 0.01)
        return means

    def _candidates(self, node: Node, undecided: NDArray[np.bool_]) -> tuple[Ints, Floats]:
        """The fractional sums that a branch would narrow. If there is none, any choice of fibres that is left."""
        sums, counts = self._sums, np.arange(node.open.shape[1])
        below = (node.open[sums.arc] & (counts < sums.fibres[:, None])).any(axis=1)
        above = (node.open[sums.arc] & (counts >= sums.fibres[:, None])).any(axis=1)
        narrows = np.ones(len(sums.need), dtype=np.bool_)
        narrows[: len(sums.arc)] = below & above & undecided[sums.arc]
        usable = narrows[node.candidates] & (node.activity > sums.need[node.candidates])
        for row, least, most in node.limits:  # a rough solution may break these
            usable &= (node.candidates != row) | ((least < node.activity) & (node.activity < most))
        if usable.any():
            return node.candidates[usable], node.activity[usable].astype(np.float64)
        rows = np.flatnonzero(narrows[: len(sums.arc)])
        return rows, (self._relaxation.choice(node).ravel() @ sums.coefficient[:, rows]).clip(0.05, 0.95)

    def _children(self, node: Node, row: int, value: float) -> list[Node]:
        if row >= len(self._sums.arc):
            sides = (row, -math.inf, math.floor(value)), (row, math.ceil(value), math.inf)
            return [replace(node, limits=(*node.limits, side)) for side in sides]
        fewer, more = node.open.copy(), node.open.copy()
        arc, fibres = self._sums.arc[row], self._sums.fibres[row]
        fewer[arc, fibres:] = more[arc, :fibres] = False
        return [replace(node, open=fewer), replace(node, open=more)]
