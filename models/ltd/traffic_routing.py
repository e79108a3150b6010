"""The best routing of the traffic on a given topology, by column generation.

    congestion:  min F                       subject to  load_e <= F,               sum(routes of demand k) >= d_k
    delay:       min sum_ei D_e(x_i) m_ei    subject to  load_e <= sum_i x_i m_ei,  sum_i m_ei <= 1,  and the demands

load_e is the sum of the routes over lightpath e, and D_e(x) = x t_e + x / (C - x) its delay at the load x. The weights
m_ei mix breakpoints x_i. D_e is convex, so pricing new breakpoints, in closed form, leads to the true minimum.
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

MOST_UTILISATION = 1 - 1e-7  # of the capacity; at 1 the delay is infinite


class Routing(NamedTuple):
    """The best plan found on a topology, if there is one, and a bound on every plan on it."""

    plan: Plan | None
    bound: float


def route(ltd: Ltd, topology: Topology, clock: Clock, cutoff: float = math.inf) -> Routing:
    """There is no plan if the topology cannot carry the traffic, or is seen not to beat the cutoff."""
    lp = _Lp(ltd, topology)
    if lp.shortest is None:
        return Routing(None, math.inf)
    best = Incumbent(in_units(cutoff, ltd.cost_unit))
    for gap in (1e-7, 0.0):  # the last digits matter only if they decide whether the traffic fits
        relaxation = generate(lp.master, [lp.price], Settings(gap=gap), clock=clock, incumbent=best)
        bound = relaxation.bound * ltd.cost_unit
        if ltd.delay is None and bound > ltd.capacity * (1 + 1e-9):
            return Routing(None, math.inf)
        if relaxation.solution is None or relaxation.status == "cutoff":
            break
        busiest = ltd.loads(plan := lp.plan(relaxation.solution)).max()
        fits = busiest <= ltd.capacity * (1 + 1e-9) if ltd.delay is None else busiest < ltd.capacity
        if fits:
            return Routing(plan, bound)
    return Routing(None, bound)


class _Lp:
    """Rows are the lightpaths' loads, the demands, and for delay the convexity rows. Costs are in `Ltd.cost_unit`.

    ``shortest`` has the column of each demand's fewest hops. If a demand has no route it is None, and there is no LP.
    """

    def __init__(self, ltd: Ltd, topology: Topology) -> None:
        self._ltd, self._topology, self._pairs = ltd, topology, np.array(list(topology), dtype=np.int64)
        self._ends, count = ltd.traffic.nonzero(), len(topology)
        graph = make_graph(ltd.pairs.nodes, ltd.pairs.tail[self._pairs], ltd.pairs.head[self._pairs])
        self._router, self._demand = Router(graph, self._ends[0], self._ends[1]), ltd.demand[self._ends]
        first, total_length = self._routes(np.ones(count), np.full(len(self._demand), np.inf))
        self.shortest = None if math.isinf(total_length) else first
        if self.shortest is None:
            return
        rows = [Row(upper=0)] * count + [Row(lower=share) for share in self._demand.tolist()]
        self._convexity = len(rows)
        if ltd.delay is None:
            self.master = Master(rows, [Column(1.0, dict.fromkeys(range(count), -1.0))])
            self.master.add(first)
            return
        self._propagation = np.array([ltd.delay[list(lightpath.arcs)].sum() for lightpath in topology.values()])
        self._most = min(MOST_UTILISATION * ltd.scaled_capacity, 2 * float(self._demand.sum()))
        self.master = Master(rows + [Row(upper=1)] * count)
        self.master.add(first)
        for fraction in (0.1, 0.5, 0.9):
            self.master.add(self._breakpoints(np.full(count, fraction * self._most))[0])

    def price(self, prices: Prices) -> Priced:
        ltd, count = self._ltd, len(self._pairs)
        price = np.abs(prices.rows[:count])
        columns, total_length = self._routes(price, prices.rows[count : self._convexity] * (1 - 1e-10))
        if ltd.delay is None:
            return Priced(columns, True, total_length / price.sum() if price.any() else 0.0)
        # D_e(x) has the slope t_e + C / (C - x)^2, which equals the price at this load.
        weight = prices.cost_weight / ltd.cost_unit
        slope = price - weight * self._propagation
        idle = np.sqrt(np.divide(weight / ltd.scaled_capacity, slope, out=np.ones(count), where=slope > 0))
        load = (ltd.scaled_capacity * (1 - idle)).clip(0, self._most)
        breakpoints, delay = self._breakpoints(load)
        return Priced(columns + breakpoints, True, total_length + float((delay - price * load).sum()))

    def _routes(self, length: Floats, demand_price: Floats) -> tuple[list[Column], float]:
        """The shortest routes that are shorter than their demand's price, and sum_k d_k * distance_k."""
        paths, count = self._router.route(length), len(self._pairs)
        chains = ((k, tuple(paths.path(k).tolist())) for k in np.flatnonzero(paths.cost < demand_price).tolist())
        columns = [Column(0.0, dict.fromkeys([*arcs, count + k], 1.0), (k, arcs)) for k, arcs in chains]
        return columns, float(paths.cost @ self._demand)

    def _breakpoints(self, load: Floats) -> tuple[list[Column], Floats]:
        """A breakpoint column for each lightpath at its load, and the delays there."""
        delay = (load * self._propagation + load / (self._ltd.scaled_capacity - load)) / self._ltd.cost_unit
        used = np.flatnonzero(load > 1e-12).tolist()
        return [Column(float(delay[e]), {e: -float(load[e]), self._convexity + e: 1.0}) for e in used], delay

    def plan(self, solution: Solution) -> Plan:
        shares = defaultdict(list)
        for column, value in solution.items():
            if column.data is not None:
                shares[column.data[0]].append((value, column.data[1]))
        flows, first = [], [column.data for column in self.shortest or ()]
        for (k, shortest), amount in zip(first, self._ltd.traffic[self._ends], strict=True):
            parts = shares[k] or [(1.0, shortest)]  # it may be too small for the LP to see
            total = sum(value for value, _ in parts)
            flows += [(amount * value / total, self._pairs[list(arcs)].tolist()) for value, arcs in parts]
        return Plan(self._topology, flows)
