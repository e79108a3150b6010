"""The best routing of the traffic on a given topology, by column generation.

Congestion is the LP  min F  subject to  load <= F.  For delay, each lightpath mixes columns (x, its delay at the
load x). The delay is convex, so pricing those in closed form leads to its true minimum.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from wavecol.cg import Clock, Column, Incumbent, Master, Priced, Prices, Row, Settings, Solution, generate
from wavecol.models.core.units import in_units
from wavecol.models.ltd.statement import Ltd, Plan, Topology
from wavecol.pricing import Router, make_graph
from wavecol.pricing.compiler import Floats

FULLEST = 1 - 1e-7  # of the capacity; at 1 the queue has no end


class Routing(NamedTuple):
    """The best plan found on a topology, if there is one, and a bound on every plan on it."""

    plan: Plan | None
    bound: float


def route(ltd: Ltd, topology: Topology, clock: Clock, cutoff: float = math.inf) -> Routing:
    """There is no plan if the topology cannot carry the traffic, or is seen not to beat the cutoff."""
    lp = _Lp(ltd, topology)
    if lp.first is None:
        return Routing(None, math.inf)
    best = Incumbent(in_units(cutoff, ltd.worth))
    for gap in (1e-7, 0.0):  # the last digits matter only if they decide whether the traffic fits
        relaxation = generate(lp.master, [lp.price], Settings(gap=gap), clock=clock, incumbent=best)
        bound = relaxation.bound * ltd.worth
        if ltd.delay is None and bound > ltd.capacity * (1 + 1e-9):
            return Routing(None, math.inf)
        if relaxation.solution is None or relaxation.status == "cutoff":
            break
        busiest = ltd.loads(plan := lp.plan(relaxation.solution)).max()
        if busiest <= ltd.capacity * (1 + 1e-9) if ltd.delay is None else busiest < ltd.capacity:
            return Routing(plan, bound)
    return Routing(None, bound)


class _Lp:
    """Rows are the lightpaths' loads, the demands, and for delay each lightpath's mix. Costs are in `Ltd.worth`."""

    def __init__(self, ltd: Ltd, topology: Topology) -> None:
        self._ltd, self._topology, self._pairs = ltd, topology, np.array(list(topology), dtype=np.int64)
        self._ends, count = ltd.traffic.nonzero(), len(topology)
        graph = make_graph(ltd.pairs.nodes, ltd.pairs.tail[self._pairs], ltd.pairs.head[self._pairs])
        self._router, self._share = Router(graph, self._ends[0], self._ends[1]), ltd.share[self._ends]
        first, paid = self._routes(np.ones(count), np.full(len(self._share), np.inf))
        self.first = None if math.isinf(paid) else first
        if self.first is None:
            return
        rows = [Row(upper=0)] * count + [Row(lower=share) for share in self._share.tolist()]
        self._mixes = len(rows)
        if ltd.delay is None:
            self.master = Master(rows, [Column(1.0, dict.fromkeys(range(count), -1.0))])
            self.master.add(first)
            return
        self._travel = np.array([ltd.delay[list(light.arcs)].sum() for light in topology.values()])
        self._most = min(FULLEST * ltd.room, 2 * float(self._share.sum()))
        self.master = Master(rows + [Row(upper=1)] * count)
        self.master.add(first)
        for fraction in (0.1, 0.5, 0.9):
            self.master.add(self._points(np.full(count, fraction * self._most))[0])

    def price(self, prices: Prices) -> Priced:
        ltd, count = self._ltd, len(self._pairs)
        rate = np.abs(prices.rows[:count])
        columns, paid = self._routes(rate, prices.rows[count : self._mixes] * (1 - 1e-10))
        if ltd.delay is None:
            return Priced(columns, True, paid / rate.sum() if rate.any() else 0.0)
        # The delay x d + x / (C - x) has the slope d + C / (C - x)^2, which meets the rate at this load.
        weight = prices.cost_weight / ltd.worth
        slope = rate - weight * self._travel
        idle = np.sqrt(np.divide(weight / ltd.room, slope, out=np.ones(count), where=slope > 0))
        load = (ltd.room * (1 - idle)).clip(0, self._most)
        points, delay = self._points(load)
        return Priced(columns + points, True, paid + float((delay - rate * load).sum()))

    def _routes(self, length: Floats, worth: Floats) -> tuple[list[Column], float]:
        """The shortest routes that are worth their length, and what all the traffic pays on the shortest."""
        paths, count = self._router.route(length), len(self._pairs)
        chains = ((k, tuple(paths.path(k).tolist())) for k in np.flatnonzero(paths.cost < worth).tolist())
        columns = [Column(0.0, dict.fromkeys([*arcs, count + k], 1.0), (k, arcs)) for k, arcs in chains]
        return columns, float(paths.cost @ self._share)

    def _points(self, load: Floats) -> tuple[list[Column], Floats]:
        """The columns of each lightpath at a load, and their delays."""
        delay = (load * self._travel + load / (self._ltd.room - load)) / self._ltd.worth
        used = np.flatnonzero(load > 1e-12).tolist()
        return [Column(float(delay[e]), {e: -float(load[e]), self._mixes + e: 1.0}) for e in used], delay

    def plan(self, solution: Solution) -> Plan:
        shares = defaultdict(list)
        for column, value in solution.items():
            if column.data is not None:
                shares[column.data[0]].append((value, column.data[1]))
        flows = []
        for (k, shortest), amount in zip(
            (c.data for c in self.first or ()), self._ltd.traffic[self._ends], strict=True
        ):
            parts = shares[k] or [(1.0, shortest)]  # it may be too small for the LP to see
            total = sum(value for value, _ in parts)
            flows += [(amount * value / total, self._pairs[list(arcs)].tolist()) for value, arcs in parts]
        return Plan(self._topology, flows)
