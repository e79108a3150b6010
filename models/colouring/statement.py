"""Partition colouring: give one vertex of each group a colour, with no edge inside a colour, on the fewest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import InputError, Instance
from wavecol.models.colouring.options import require_size
from wavecol.models.core.declarations import Rules
from wavecol.models.core.result import Result
from wavecol.models.core.run import Run
from wavecol.pricing.compiler import Ints

Colours = Ints  # by vertex, its colour, or -1
ColouringRun = Run[Colours]
Matrix = NDArray[np.bool_]


def no_edges(vertices: int) -> Matrix:
    require_size(vertices)
    return np.zeros((vertices, vertices), dtype=np.bool_)


class Colouring:
    """``group`` is by vertex, from 0. In plain colouring each has its own. ``least`` is a known bound."""

    maximise = False
    precision = 0.0
    finishing_seconds = 0.0

    def __init__(self, adjacent: Matrix, group: Ints, least: int = 0) -> None:
        self.adjacent, self.group, self.least = adjacent, group, least
        self.groups = int(group.max(initial=-1)) + 1

    def begin(self, run: ColouringRun) -> None:
        if not self.groups:
            run.offer(self.group)
            run.prove(0, "nothing to colour")

    def objective(self, plan: Colours) -> int:
        return int(plan.max(initial=-1)) + 1

    def report(self, run: ColouringRun) -> dict[str, Any]:
        return {}

    def adopt(self, run: ColouringRun, result: Result) -> None:
        """A bare graph has no results of its own."""


def packed(colours: Colours) -> Colours:
    """The same classes, numbered without gaps."""
    return np.unique(np.append(colours, -1), return_inverse=True)[1][:-1] - 1


class GraphColouring(Colouring):
    """The instance's nodes are the vertices, and its links the edges."""

    def __init__(self, instance: Instance, _rules: Rules, _jobs: int | None = 1) -> None:
        if instance.demands:
            raise InputError("colouring takes a graph with no demands; for a network, solve wavelength-assignment")
        self._ids, index, adjacent = list(instance.node_index), instance.node_index, no_edges(len(instance.nodes))
        for link in instance.links:
            adjacent[index[link.source], index[link.target]] = adjacent[index[link.target], index[link.source]] = True
        number: dict[tuple[bool, str], int] = {}
        group = [number.setdefault((node.group is None, node.group or node.id), len(number)) for node in instance.nodes]
        super().__init__(adjacent, np.array(group, dtype=np.int64))

    def report(self, run: ColouringRun) -> dict[str, Any]:
        colours = () if run.plan is None else zip(self._ids, run.plan.tolist(), strict=True)
        return {"colours": {vertex: colour for vertex, colour in colours if colour >= 0}}

    def adopt(self, run: ColouringRun, result: Result) -> None:
        if result.objective is not None:
            run.offer(packed(np.array([(result.colours or {}).get(vertex, -1) for vertex in self._ids])))
