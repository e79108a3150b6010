"""The best routing of the traffic on a given topology, by column generation.

Congestion is the LP  min F  subject to  load <= F.  For delay, each lightpath mixes columns (x, its delay at the
load x). The delay is convex, so pricing those in closed form leads to its true minimum.
"""

import math
from collections import defaultdict

import numpy as np

from wavecol.cg import Clock, Column, Incumbent, Master, Priced, Prices, Row, Settings, generate
from wavecol.models.ltd.statement import Ltd, Plan, Topology
from wavecol.pricing import Router, make_graph
from wavecol.pricing.compiler import Floats

_FULLEST = 1 - 1e-7  # of the capacity; at 1 the queue has no end


def route(ltd: Ltd, topology: Topology, clock: Clock, cutoff: float = math.inf) -> Plan | None:
    """None if the topology cannot carry the traffic, or is seen not to beat the cutoff."""
    pairs, (source, target) = np.array(list(topology), dtype=np.int64), ltd.traffic.nonzero()
    count, amount, unit = len(pairs), ltd.traffic[source, target], ltd.traffic.max()
    router = Router(make_graph(ltd.pairs.nodes, ltd.pairs.tail[pairs], ltd.pairs.head[pairs]), source, target)
    travel = None if ltd.delay is None else np.array([ltd.delay[list(light.arcs)].sum() for light in topology.values()])
    rows = [Row(upper=0)] * count + [Row(lower=share) for share in (amount / unit).tolist()]
    if travel is None:
        master = Master(rows, [Column(unit, dict.fromkeys(range(count), -1.0))])
    else:
        master = Master(rows + [Row(upper=1)] * count)

    def routes(length: Floats, worth: Floats) -> tuple[list[Column], float]:
        paths = router.route(length)
        chains = ((k, tuple(paths.path(k).tolist())) for k in np.flatnonzero(paths.cost < worth).tolist())
        return [Column(0.0, dict.fromkeys([*arcs, count + k], 1.0), (k, arcs)) for k, arcs in chains], float(
            paths.cost @ amount
        )

    def price(prices: Prices) -> Priced:
        rate = np.abs(prices.rows[:count]) / unit
        columns, paid = routes(rate * unit, prices.rows[count : len(rows)] * (1 - 1e-10))
        if travel is None:
            return Priced(columns, True, paid / unit / rate.sum() if rate.any() else 0.0)
        # The delay x d + x / (C - x) has the slope d + C / (C - x)^2, which meets the rate at this load.
        load = ltd.capacity - np.sqrt(
            ltd.capacity * prices.cost_weight / np.maximum(rate - prices.cost_weight * travel, 1e-300)
        )
        load = load.clip(0, _FULLEST * ltd.capacity)
        delay = load * travel + load / (ltd.capacity - load)
        for arc in np.flatnonzero(load).tolist():
            columns.append(Column(float(delay[arc]), {arc: -load[arc] / unit, len(rows) + arc: 1.0}))
        return Priced(columns, True, paid / unit + float((delay - rate * load).sum()))

    first, paid = routes(np.ones(count), np.full(len(amount), np.inf))
    if math.isinf(paid):
        return None
    master.add(first)
    if travel is not None:
        for load in ltd.capacity * np.array([0.1, 0.5, 0.9]):
            delay = load * travel + load / (ltd.capacity - load)
            master.add(Column(float(delay[arc]), {arc: -load / unit, len(rows) + arc: 1.0}) for arc in range(count))
    relaxation = generate(master, [price], Settings(gap=1e-7), clock=clock, incumbent=Incumbent(cutoff))
    if relaxation.solution is None or relaxation.status == "cutoff":
        return None
    shares = defaultdict(list)
    for column, value in relaxation.solution.items():
        if column.data is not None:
            shares[column.data[0]].append((value, pairs[list(column.data[1])].tolist()))
    for k in set(range(len(amount))) - shares.keys():  # too small for the LP to see
        shares[k].append((1.0, pairs[list(first[k].data[1])].tolist()))
    flows = [
        (amount[k] * x / sum(x for x, _ in each), chain) for k, each in sorted(shares.items()) for x, chain in each
    ]
    busiest = ltd.loads(plan := Plan(topology, flows)).max()
    return plan if (busiest <= ltd.capacity * (1 + 1e-9) if travel is None else busiest < ltd.capacity) else None
