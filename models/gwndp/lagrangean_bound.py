"""The Lagrangean bound of a design, in which traffic flows directly on the fibres.

    min  sum_a cost_a(n_a)  subject to  sum_k x_ka <= n_a,  0 <= x_ka <= d_k,  flow conservation,  cut-sets

where n_a is the fibres on arc a, d_k the volume of node pair k in fibres, and x_ka its flow. Conservation is relaxed
with multipliers pi[v, k], and the violated cut-set inequalities likewise. What is left is a fractional knapsack for
each arc and n_a. The bound equals that of the LP in ``fibre_tree/relaxation.py``, but needs far less memory. The cost
of the fewest transponders that each node needs is added.
"""

import numpy as np

from wavecol.cg import Clock
from wavecol.cg.volume import Evaluation, Volume
from wavecol.models.gwndp.cutsets import FibreCuts, crossing_arcs, fibre_cuts, needs, starting_sets, supply, tight_sets
from wavecol.models.gwndp.knapsacks import Knapsacks, solve_arcs, subtract_cut_prices, subtract_cut_supply
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.dijkstra import shortest_trees

SOURCE = "Lagrangean"
_STEPS_BETWEEN_CUTS = 50
_CUT_SCALE = 0.3  # of a cut's row, against those of the flows


def pair_volumes(design: Gwndp) -> tuple[Ints, Ints, Floats]:
    """The source, the target and the volume d_k of each pair that has traffic."""
    traffic = design.traffic
    source, target = traffic.volume.nonzero()
    return source, target, traffic.volume[source, target] / (traffic.capacity * design.wavelengths)


def fewest_transponders(design: Gwndp) -> float:
    """The cost of those that each node needs for its own traffic."""
    alone = np.eye(design.network.nodes, dtype=np.bool_)
    return float(design.network.transponder_cost @ (needs(design, alone).lightpaths + needs(design, ~alone).lightpaths))


def plain_potentials(design: Gwndp) -> Floats:
    """By node and pair, the distances at each arc's best rate, which give the bound of the plain LP."""
    network, (source, target, _) = design.network, pair_volumes(design)
    rate = (network.cost[:, 1:] / np.arange(1, network.cost.shape[1])).min(axis=1)
    distance = shortest_trees(network.arcs, rate, np.arange(network.nodes)).cost
    potentials: Floats = np.minimum(distance[source].T, distance[source, target])
    return potentials


class LagrangeanBound:
    """A Lagrangean ascent that can be resumed, and gives the run its bound."""

    def __init__(self, design: Gwndp, run: DesignRun) -> None:
        self._design, self._run = design, run
        network, (source, target, volume) = design.network, pair_volumes(design)
        scale, pairs = np.sqrt(volume), np.arange(len(volume))
        scratch = pairs.copy(), volume.copy()
        self._knapsacks = Knapsacks(network.arcs, network.least, network.most, volume, scale, *scratch)
        self._net_demand = np.zeros((network.nodes, len(pairs)))
        self._net_demand[target, pairs], self._net_demand[source, pairs] = volume / scale, -volume / scale
        self._magnitude = max(1.0, float(scale.max()), float(network.most.sum()))  # of a price's coefficients
        self._transponders = fewest_transponders(design)
        self._sets = starting_sets(design)
        self._set_cuts(fibre_cuts(design, self._sets[:0]))
        start = plain_potentials(design) * scale
        self._volume = Volume(self._oracle, start.ravel(), free=start.size)
        self._target_margin = 1e-3 * float(np.median(network.first_fibre)) + 1e-9
        self._greatest_cost = network.fibre_cost(network.most) + self._transponders
        design.prove(run, self._volume.bound, SOURCE)

    @property
    def choice(self) -> Floats:
        """By arc and number of fibres, its weight in the estimate of the LP's solution."""
        return self._volume.solution

    def ascend(self, rounds: int, clock: Clock) -> None:
        """Take up to so many rounds of steps, with new cuts before each."""
        run, volume = self._run, self._volume
        run.enter("volume algorithm")
        for _ in run.loop(rounds, clock):
            self._revise_cuts()
            for _ in range(_STEPS_BETWEEN_CUTS):
                if volume.converged or clock.expired or volume.bound > self._greatest_cost:
                    break
                volume.step(1.1 * volume.bound + self._target_margin)
                run.statistics.count(steps=1)
            run.statistics.lagrangean_bound = volume.bound * self._design.network.user_costs.unit
            # The relaxed problem's plans cost no more than all the fibres do: a bound above that leaves none.
            impossible = volume.bound > self._greatest_cost * (1 + 1e-6) + 1e-6
            self._design.prove(run, np.inf if impossible else volume.bound, SOURCE)
            if volume.converged or volume.bound > self._greatest_cost:
                break

    def _revise_cuts(self) -> None:
        design, volume, old = self._design, self._volume, self._cuts
        kept = (volume.prices[self._net_demand.size :] > 0) | (supply(design, old, self.choice) < old.need + 0.1)
        sets = tight_sets(design, np.concatenate((self._sets, old.sets)), self.choice, self._run.rng)
        cuts = fibre_cuts(design, sets)
        shortfall = cuts.need - supply(design, cuts, self.choice)
        known = {(inside.tobytes(), clip) for inside, clip in zip(old.sets[kept], old.clip[kept], strict=True)}
        new: list[int] = []
        for index in np.argsort(-shortfall, kind="stable")[: (shortfall > 0.02).sum()]:
            if (key := (cuts.sets[index].tobytes(), cuts.clip[index])) not in known and len(new) < design.network.nodes:
                known.add(key)
                new.append(index)
        self._set_cuts(FibreCuts._make(np.concatenate((a[kept], b[new])) for a, b in zip(old, cuts, strict=True)))
        volume.revise_rows(np.append(np.ones(self._net_demand.size, np.bool_), kept), shortfall[new] * _CUT_SCALE)

    def _set_cuts(self, cuts: FibreCuts) -> None:
        self._cuts, self._crosses = cuts, np.ascontiguousarray(crossing_arcs(self._design, cuts.sets))

    def _oracle(self, prices: Floats) -> Evaluation:
        potential, cut_prices = prices[: self._net_demand.size], prices[self._net_demand.size :] * _CUT_SCALE
        cuts, cost = self._cuts, self._design.network.cost.copy()
        subtract_cut_prices(cost, self._crosses, cuts.clip, cut_prices)
        fibres, shortfall, unmet = np.zeros(len(cost), np.int64), self._net_demand.copy(), cuts.need.astype(np.float64)
        bound = solve_arcs(self._knapsacks, potential.reshape(shortfall.shape), cost, fibres, shortfall)
        subtract_cut_supply(unmet, self._crosses, cuts.clip, fibres)
        constant = np.einsum("i,i", potential, self._net_demand.ravel()) + (cut_prices * cuts.need).sum()
        bound += constant + self._transponders
        bound -= 1e-14 * np.abs(prices).sum() * self._magnitude  # rounding errors must not pass for a gain
        choice = np.zeros_like(cost)
        choice[np.arange(len(cost)), fibres] = 1.0
        return Evaluation(float(bound), np.append(shortfall, unmet * _CUT_SCALE), choice)
