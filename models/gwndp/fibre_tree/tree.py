"""The search of the fibre tree, best bound first.

The tree counts only the fewest transponders that the nodes need. It cannot tell apart choices of fibres that differ by
less than it overlooks in this way, so it leaves those open. A leaf is a range of fibres for each arc, in which
branch-and-price finds the best design. Where transponders outweigh the fibres, the root is the only leaf.
"""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np

from wavecol.cg import Clock
from wavecol.models.gwndp.column_generation.branch_and_price import (
    MOST_ROWS,
    SOURCE,
    build_master,
    master_rows,
    search_fibres,
)
from wavecol.models.gwndp.column_generation.master import DesignMaster
from wavecol.models.gwndp.fibre_tree.branching import Branching
from wavecol.models.gwndp.fibre_tree.relaxation import FibreRelaxation, Node
from wavecol.models.gwndp.fibre_tree.whole_flows import no_whole_flow
from wavecol.models.gwndp.lagrangean_bound import fewest_transponders
from wavecol.models.gwndp.search.driver import Search
from wavecol.models.gwndp.statement import DesignRun, Gwndp

_MOST_FLOWS = 50_000  # options times pairs
_MOST_OPTIONS = 1_000
_MOST_NODES = 20
_WARM_NODES = 3_000  # that keep their own point, of about 20 kB


def suits_fibre_tree(design: Gwndp, run: DesignRun) -> bool:
    """Whether there is a plan to beat, and a choice of fibres that is not too large."""
    network = design.network
    options, pairs = network.cost.size, int(np.count_nonzero(design.traffic.volume))
    small = options <= _MOST_OPTIONS and options * pairs <= _MOST_FLOWS
    small &= network.nodes <= _MOST_NODES and master_rows(design) <= MOST_ROWS
    return bool(small and run.plan is not None and not run.done and (network.least < network.most).any())


class FibreTree:
    """A tree that can be resumed, and gives the run its bound."""

    def __init__(self, design: Gwndp, run: DesignRun, search: Search, model: DesignMaster | None = None) -> None:
        assert run.plan is not None
        self._design, self._run, self._search, self._model = design, run, search, model
        network, fibres = design.network, run.plan.fibres
        bought = network.fibre_cost(fibres)
        self._overlooked = design.scaled_cost(run.plan) - bought - fewest_transponders(design)
        unit = bought / max(1, (fibres - network.least).sum()) or design.scaled_cost(run.plan)
        self.relaxation = FibreRelaxation(design, unit)
        self._branching, self._age = Branching(self.relaxation), count()
        self._root = self.relaxation.root(self._cutoff, run.clock)
        self._heap: list[tuple[float, int, Node]] = []
        self._push(self._root)
        self._searched: set[bytes] = set()
        self._leaf_bound = math.inf  # the least of the leaves that branch-and-price has had

    @property
    def nodes(self) -> list[Node]:
        """Those that wait, and have a point of their own."""
        return [node for _, _, node in self._heap if node.values is not self._root.values]

    @property
    def finished(self) -> bool:
        return not self._heap or self._heap[0][0] >= self._cutoff

    @property
    def _cutoff(self) -> float:
        return self._design.network.user_costs.scaled(self._run.cost)

    @property
    def _bound(self) -> float:
        return min(self._heap[0][0] if self._heap else math.inf, self._leaf_bound, self._cutoff)

    def grow(self, clock: Clock) -> None:
        """Go on until the tree is finished or a limit strikes."""
        run, most = self._run, self._run.limits.most_nodes
        run.enter("fibre tree")
        while not (self.finished or run.done or clock.expired):
            if most is not None and (run.statistics.nodes or 0) >= most:
                run.stopped = run.limits.on_nodes
                break
            self._visit(heapq.heappop(self._heap)[2], clock)
            self._design.prove(run, self._bound, SOURCE)
        self._design.prove(run, self._bound, SOURCE)

    def _visit(self, node: Node, clock: Clock) -> None:
        cost = self._design.network.cost
        spread = cost.max(axis=1, initial=0, where=node.open) - cost.min(axis=1, initial=np.inf, where=node.open)
        if not (undecided := spread > max(0.0, self._overlooked)).any():
            self._search_leaf(node, clock)
            return
        self._run.statistics.count(nodes=1)
        for child in self._branching.split(node, undecided, self._cutoff, clock):
            self._push(child)

    def _push(self, node: Node) -> None:
        if node.bound < self._cutoff:
            heapq.heappush(self._heap, (node.bound, -(age := next(self._age)), node))
            if age % _WARM_NODES == 0:
                self._save_memory()

    def _search_leaf(self, node: Node, clock: Clock) -> None:
        """Drop a leaf that the traffic does not fit. Search any other between each arc's first and last open option."""
        least, most = node.open.argmax(axis=1), node.open.shape[1] - 1 - node.open[:, ::-1].argmax(axis=1)
        if (key := np.append(least, most).tobytes()) in self._searched or self.relaxation.too_small(node, most, clock):
            return
        carried = (least == most).all() and self._search.try_fibres(most, clock)
        if not carried and no_whole_flow(self._design, self._run, most, clock):
            self._searched.add(key)
            return
        if self._model is None:
            self._model = build_master(self._design, self._run, root_only=False)
        bound = max(node.bound, search_fibres(self._model, self._run, clock, least, most, self._bound))
        if clock.expired:
            self._push(replace(node, bound=bound))
        else:
            self._searched.add(key)
            self._leaf_bound = min(self._leaf_bound, bound)
        self._run.enter("fibre tree")

    def _save_memory(self) -> None:
        """The nodes of the worst bounds will start from the root's point, if their turn ever comes."""
        self._heap.sort()
        for index in range(_WARM_NODES, len(self._heap)):
            bound, age, node = self._heap[index]
            self._heap[index] = bound, age, replace(node, places=self._root.places, values=self._root.values)
