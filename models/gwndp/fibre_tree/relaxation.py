"""The bound of a node of the fibre tree: that of `wavecol.models.gwndp.lagrangean_bound`, with branches.

An option o = (a, n) gives arc a exactly n fibres. With z_o its weight, d_k the volume of pair k in fibres, and u_ok the
share of that volume which takes the option, the LP is

    min  sum_o cost_o z_o,   where the z_o of each arc's open options sum to 1, and
    u_k is a flow of 1 from the source of k to its target      (potential)
    u_ok <= z_o                                                (linking)
    sum_k d_k u_ok <= n z_o                                    (capacity)
    lower_r <= sum r <= upper_r                                (sums)

It is solved only roughly, on the options and sums that matter at present. The bound does not rely on that: it is the
Lagrangean function of the potentials and the sums' prices, over all open options, in double precision.
"""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.cg import Clock
from wavecol.models.gwndp.fibre_tree.primal_dual import LANES, Point, Program, Singles, advance
from wavecol.models.gwndp.fibre_tree.sums import list_sums
from wavecol.models.gwndp.knapsacks import Knapsacks, value_options
from wavecol.models.gwndp.lagrangean_bound import fewest_transponders, pair_volumes, plain_potentials
from wavecol.models.gwndp.statement import Gwndp
from wavecol.pricing.compiler import Floats, Ints

OptionMask = NDArray[np.bool_]  # by arc and number of fibres

_STEPS = 96  # in a round, after which the options and sums are chosen afresh
_COST_CAP = 1e6  # keeps single precision in range; a lower cost leaves a bound true
_NEW_SUMS = 30  # in a round


class _Pace(NamedTuple):
    weight: float  # of the prices' steps, which must be long only when they are far from their best
    rounds: int
    stall: float  # the relative change of the bound in a round at which to stop
    window: float  # an option is stepped on if its reduced cost is within this share of its cost


_ROOT = _Pace(1.1, 15, 1e-5, 1.0), _Pace(0.4, 40, 1e-5, 0.05), _Pace(0.14, 10, 1e-5, 0.01)
_CHILD = _Pace(0.14, 8, 1e-3, 0.01)
_FIT = _Pace(1.1, 8, 0.0, 1.0)


@dataclass(frozen=True)
class Node:
    """The designs with only ``open`` options, whose sums keep to the ``limits``: each a sum, its least and its most.

    Attributes:
        bound: On their cost, with the transponders.
        places, values: The entries of the last point that are not 0, from which the children start.
        candidates, activity: The sums that are worth a branch, and their values.
    """

    open: OptionMask
    limits: tuple[tuple[int, float, float], ...]
    bound: float
    places: NDArray[np.int32]
    values: Singles
    candidates: Ints
    activity: Singles


class FibreRelaxation:
    """Inside, costs are in multiples of ``unit``, which should be about that of a fibre in a good design."""

    def __init__(self, design: Gwndp, unit: float) -> None:
        network = self._network = design.network
        self.sums, self._unit, self._transponders = list_sums(design), unit, fewest_transponders(design)
        source, target, volume = pair_volumes(design)
        pairs, padded, options = np.arange(len(volume)), -(-len(volume) // LANES) * LANES, network.cost.size
        self._volume, self._demand = np.zeros(padded, np.float32), np.zeros((network.nodes, padded), np.float32)
        self._volume[pairs], self._demand[target, pairs], self._demand[source, pairs] = volume, 1, -1
        scratch = pairs.copy(), volume.copy()
        self._knapsacks = Knapsacks(network.arcs, network.least, network.most, volume, np.ones(len(volume)), *scratch)
        self._arc, self._fibres = np.divmod(np.arange(options), network.cost.shape[1])
        by_pair = options, padded
        shapes = (options,), by_pair, self._demand.shape, by_pair, (options,), self.sums.need.shape
        ends = list(accumulate(map(prod, shapes), initial=0))
        self._flat = np.zeros(ends[-1], np.float32)
        self._point = Point._make(self._flat[a:b].reshape(s) for (a, b), s in zip(pairwise(ends), shapes, strict=True))
        self._by_sum = np.ascontiguousarray(self.sums.coefficient.T, dtype=np.float64)
        self._start = plain_potentials(design) / unit
        self._cost = np.minimum(network.cost / unit, _COST_CAP)

    def root(self, cutoff: float, clock: Clock) -> Node:
        self._flat[:] = 0
        self._point.potential[:, : self._start.shape[1]] = self._start
        cost, least = self._network.cost, self._network.least
        node = self._saved((cost < np.inf) & (np.arange(cost.shape[1]) >= least[:, None]), (), self._transponders)
        for pace in _ROOT:
            node = self._ascend(node, self._cost, cutoff, clock, pace)
        return node

    def solve(self, node: Node, cutoff: float, clock: Clock) -> Node:
        """Raise a node's bound until it stalls or meets the cutoff, and close the options that would meet it."""
        return self._ascend(node, self._cost, cutoff, clock, _CHILD)

    def too_small(self, node: Node, fibres: Ints, clock: Clock) -> bool:
        """Whether the traffic is proven not to fit these fibres: with all of them free, the bound is above 0."""
        only = np.arange(node.open.shape[1]) == fibres[:, None]
        fixed = replace(node, open=only, limits=(), bound=-np.inf)
        cutoff = self._transponders + 1e-6 * (self._unit + self._transponders)
        return self._ascend(fixed, np.zeros(only.shape), cutoff, clock, _FIT).bound >= cutoff

    def choice(self, node: Node) -> Floats:
        """The z_o of a node, by arc and number of fibres."""
        self._load(node)
        return self._point.choice.reshape(node.open.shape).astype(np.float64)

    def _ascend(self, node: Node, cost: Floats, cutoff: float, clock: Clock, pace: _Pace) -> Node:
        self._load(node)
        sides = np.stack((self.sums.need, np.full_like(self.sums.need, np.inf)))
        for row, least, most in node.limits:
            sides[:, row] = max(least, sides[0, row]), min(most, sides[1, row])
        self._point.sums[np.isinf(np.where(self._point.sums > 0, *sides))] = 0
        allowed, best, last = node.open.copy(), node.bound, -np.inf
        if not allowed.any(axis=1).all():
            return replace(node, bound=np.inf)
        for done in range(pace.rounds + 1):
            value, reduced = self._evaluate(np.where(allowed, cost, np.inf), sides)
            bound = self._transponders + value * self._unit
            if not np.isfinite(bound):  # single precision has overflowed
                return node
            best, settled = max(best, bound), max(abs(bound - last), best - bound) < pace.stall * value * self._unit
            if best >= cutoff:
                return replace(node, bound=best)
            allowed &= bound + reduced * self._unit < cutoff
            if done == pace.rounds or (done > 1 and settled) or clock.expired:
                break
            self._round(cost, allowed, reduced <= pace.window * cost, sides, pace.weight)
            last = bound
        return self._saved(allowed, node.limits, best)

    def _evaluate(self, cost: Floats, sides: Singles) -> tuple[float, Floats]:
        """The Lagrangean function, and what each option would add to it."""
        point, volume = self._point, self._knapsacks.volume
        potential, rows = point.potential[:, : len(volume)].astype(np.float64), np.flatnonzero(point.sums)
        prices, margin = point.sums[rows].astype(np.float64), np.zeros(cost.shape)
        reduced = cost - np.einsum("r,ro->o", prices, self._by_sum[rows]).reshape(cost.shape)
        value_options(self._knapsacks, potential, reduced, margin)
        np.copyto(point.capacity, margin.ravel(), where=point.choice == 0, casting="same_kind")
        least, owed = reduced.min(axis=1), prices * np.where(prices > 0, *sides[:, rows])
        value = least.sum() + owed.sum() + (potential * volume * self._demand[:, : len(volume)]).sum()
        rounding = 1e-14 * cost.size * (np.abs(potential * volume).sum() + np.abs(prices).sum() + np.abs(least).sum())
        return float(value - rounding), reduced - least[:, None]

    def _round(self, cost: Floats, allowed: OptionMask, promising: OptionMask, sides: Singles, weight: float) -> None:
        """Step on the options that are in use or promising, and the sums that have a price or are nearly broken."""
        point, arcs = self._point, self._network.arcs
        used = (point.choice > 0) & allowed.ravel()
        options = np.flatnonzero(used | (promising & allowed).ravel())
        activity = self._activity()
        broken = np.where(point.sums == 0, np.maximum(sides[0] - activity, activity - sides[1]), -1)
        near = np.flatnonzero(broken > -0.1)
        rows = np.append(np.flatnonzero(point.sums), near[np.argsort(-broken[near], kind="stable")[:_NEW_SUMS]])
        arc, fibres = self._arc[options], self._fibres[options]
        program = Program(
            np.searchsorted(arc, np.arange(len(cost) + 1)),
            *(arcs.tail[arc], arcs.head[arc], fibres.astype(np.float32), cost.ravel()[options].astype(np.float32)),
            *(self._volume, self._demand, self._by_sum[rows].take(options, axis=1).astype(np.float32)),
            *(sides[0, rows], sides[1, rows]),
        )
        picks = options, options, np.arange(arcs.nodes), options, options, rows
        part = Point._make(whole[pick] for whole, pick in zip(point, picks, strict=True))
        new = np.flatnonzero(~used[options] & (fibres > 0))
        profit = point.potential[program.head[new]] - point.potential[program.tail[new]] - part.capacity[new, None]
        part.linking[new] = np.maximum(profit, 0)
        advance(program, part, weight, _STEPS)
        point.choice[:] = point.flow[:] = point.linking[:] = 0
        for whole, pick, values in zip(point, picks, part, strict=True):
            whole[pick] = values

    def _activity(self) -> Singles:
        used = np.flatnonzero(self._point.choice)
        activity: Singles = np.einsum("o,or->r", self._point.choice[used], self.sums.coefficient[used])
        return activity

    def _saved(self, allowed: OptionMask, limits: tuple[tuple[int, float, float], ...], bound: float) -> Node:
        """A cut-set is worth a branch only if it is within 1 of its need: then one child is an equation."""
        activity, places = self._activity(), np.flatnonzero(self._flat != 0).astype(np.int32)
        near = (activity < self.sums.need + 1) | np.isinf(self.sums.need)
        candidates = np.flatnonzero(near & (np.abs(activity - np.rint(activity)) > 0.05))
        return Node(allowed, limits, bound, places, self._flat[places], candidates, activity[candidates])

    def _load(self, node: Node) -> None:
        self._flat[:] = 0
        self._flat[node.places] = node.values
