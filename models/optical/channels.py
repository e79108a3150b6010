"""The room in each channel, as the exact models see it."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from wavecol.models.optical.flow.relaxation import Relaxation
from wavecol.models.optical.routing import RoutingProblem
from wavecol.pricing.compiler import Ints


class Channels:
    """The first ``width`` wavelengths or slots on the rows of the flow bound: spans, and nodes to pass through."""

    def __init__(self, problem: RoutingProblem, width: int) -> None:
        self._problem, self._rows, self.width = problem, Relaxation(problem), width
        self._node_row = {v: problem.network.spans + k for k, v in enumerate(self._rows.transit.tolist())}
        self.rows_of, self.free = cache(self._rows_of), cache(self._free)

    def fibres(self, rows: Sequence[int]) -> int:
        return int(self._rows.fibres[list(rows)].min())

    def _rows_of(self, arcs: tuple[int, ...]) -> tuple[int, ...]:
        """The spans of a segment, and the nodes with a row that it passes through."""
        network = self._problem.network
        passed = (self._node_row.get(node) for node in network.graph.tail[list(arcs[1:])].tolist())
        return tuple(sorted([*network.span[list(arcs)].tolist(), *(row for row in passed if row is not None)]))

    def _free(self, failure: int | None) -> Ints:
        """By row and wavelength, the room in one failure, or with None in all."""
        network, by_span = self._problem.network, self._problem.spectrum.free(self.width, failure)
        by_node = [by_span[network.span[network.graph.tail == node]].sum(axis=0) // 2 for node in self._node_row]
        return np.vstack([by_span, *by_node])
