"""Better plans from small trees, between the best plan and a node of the main tree.

This is the relaxation-induced neighbourhood search of Danna, Rothberg and Le Pape. It finds topologies that are too
full for the annealer to route, and proves nothing.
"""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.gwndp.fibre_tree.branching import Branching
from wavecol.models.gwndp.fibre_tree.relaxation import Node
from wavecol.models.gwndp.fibre_tree.tree import FibreTree
from wavecol.models.gwndp.lagrangean_bound import fewest_transponders
from wavecol.models.gwndp.search.driver import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

_NODES = 150  # of a neighbourhood
_WANTED = 0.2  # the weight from which an option of the main tree's node is open
_LEAST_GAIN = 5e-4  # relative


class Neighbourhoods:
    """A search that can be resumed. An arc keeps the fibres of the best plan, or takes a number that the node wants."""

    def __init__(self, design: Gwndp, run: DesignRun, tree: FibreTree, search: Search) -> None:
        self._design, self._run, self._tree, self._search = design, run, tree, search
        self._relaxation, self._branching = tree.relaxation, Branching(tree.relaxation)
        self._transponders, self._tried = fewest_transponders(design), set[bytes]()
        self._steps: Iterator[bool] = iter(())

    def improve(self, clock: Clock) -> None:
        """Visit nodes until a limit strikes, for as long as the main tree has some choice of its own."""
        self._run.enter("neighbourhoods")
        for _ in self._run.loop(None, clock):
            if not next(self._steps, False):
                if len(nodes := self._tree.nodes) < 2:
                    return
                self._steps = self._explore(nodes[self._run.rng.integers(len(nodes))])

    @property
    def _cutoff(self) -> float:
        """Only cheaper fibres are sought."""
        assert self._run.plan is not None
        return (self._design.network.fibre_cost(self._run.plan.fibres) + self._transponders) * (1 - _LEAST_GAIN)

    def _explore(self, guide: Node) -> Iterator[bool]:
        """Search one neighbourhood, and yield after each node."""
        assert self._run.plan is not None
        relaxation, clock, age = self._relaxation, self._run.clock, count()
        allowed = relaxation.choice(guide) > _WANTED
        allowed[np.arange(len(allowed)), self._run.plan.fibres] = True
        root = relaxation.solve(replace(guide, open=allowed, limits=(), bound=0.0), self._cutoff, clock)
        heap = [(root.bound, next(age), root)]
        for _ in range(_NODES):
            if not heap or heap[0][0] >= self._cutoff:
                return
            node = heapq.heappop(heap)[2]
            undecided = node.open.sum(axis=1) > 1
            if not (len(node.candidates) and undecided.any()):
                self._try(node)
            if undecided.any() and node.bound < self._cutoff:
                for child in self._branching.split(node, undecided, self._cutoff, clock):
                    heapq.heappush(heap, (child.bound, -next(age), child))
            yield True

    def _try(self, node: Node) -> None:
        """Make a plan from the fibres of a node whose solution is whole, or nearly."""
        fibres, clock = np.where(node.open, self._relaxation.choice(node), -1).argmax(axis=1), self._run.clock
        if fibres.tobytes() not in self._tried:
            self._tried.add(fibres.tobytes())
            if not self._relaxation.too_small(node, fibres, clock):
                self._search.try_fibres(fibres, clock)
