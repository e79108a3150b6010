"""The Lagrangean bound of a design: traffic flows straight on the fibres, and its conservation is priced.

With a price pi[k, v] for each node pair k at each node v, the problem falls apart by arc: choose the fibres n, and
fill their capacity with the most gainful traffic, no more of a pair than it has (a fractional knapsack). That is as
strong as the LP with x_ka <= d_k [arc a is built] for all pairs and arcs, which is too large to solve. Cut-set
inequalities are priced as well, and come and go. Transponders add the fewest that each node needs.
"""

import numpy as np

from wavecol.cg import Clock
from wavecol.cg.volume import Answer, Volume
from wavecol.models.gwndp.cutsets import FibreCuts, fibre_cuts, needs, starting_sets, supply, tight_sets
from wavecol.models.gwndp.knapsacks import Knapsacks, meet, rebate, solve_arcs
from wavecol.models.gwndp.statement import DesignRun, Gwndp
from wavecol.pricing.compiler import Floats
from wavecol.pricing.dijkstra import shortest_trees

SOURCE = "Lagrangean"
_STEPS_BETWEEN_CUTS = 50
_CUT_SCALE = 0.3  # of a cut's row, against those of the flows


class Relaxation:
    """A Lagrangean ascent that can be resumed, and gives the run its bound."""

    def __init__(self, design: Gwndp, run: DesignRun) -> None:
        self._design, self._run = design, run
        sites, traffic = design.sites, design.traffic
        source, target = traffic.volume.nonzero()
        volume = traffic.volume[source, target] / (traffic.capacity * design.wavelengths)
        scale, pairs = np.sqrt(volume), np.arange(len(volume))
        self._knapsacks = Knapsacks(sites.arcs, sites.least, sites.most, volume, scale, pairs.copy(), volume.copy())
        self._wanted = np.zeros((sites.nodes, len(pairs)))
        self._wanted[target, pairs], self._wanted[source, pairs] = volume / scale, -volume / scale
        self._magnitude = max(1.0, float(scale.max()), float(sites.most.sum()))  # of a price's coefficients
        alone = np.eye(sites.nodes, dtype=np.bool_)
        self._transponders = float(sites.transponder_cost @ (needs(design, alone)[0] + needs(design, ~alone)[0]))
        self._sets = starting_sets(design)
        self._set_cuts(fibre_cuts(design, self._sets[:0]))

        # The distances at each arc's best rate give the bound of the plain LP.
        rate = (sites.cost[:, 1:] / np.arange(1, sites.cost.shape[1])).min(axis=1)
        distance = shortest_trees(sites.arcs, rate, np.arange(sites.nodes)).cost
        start = np.minimum(distance[source].T, distance[source, target]) * scale
        self._volume = Volume(self._oracle, start.ravel(), free=start.size)
        self._nudge = 1e-3 * float(np.median(sites.first_fibre)) + 1e-9
        self._dearest = sites.fibre_cost(sites.most) + self._transponders
        design.prove(run, self._volume.bound, SOURCE)

    @property
    def choice(self) -> Floats:
        """By arc and number of fibres, its weight in the estimate of the LP's solution."""
        return self._volume.solution

    def climb(self, rounds: int, clock: Clock) -> None:
        """Take up to so many rounds of steps, with new cuts before each."""
        run, volume = self._run, self._volume
        run.enter("volume algorithm")
        for _ in run.loop(rounds, clock):
            self._revise_cuts()
            for _ in range(_STEPS_BETWEEN_CUTS):
                if volume.converged or clock.expired or volume.bound > self._dearest:
                    break
                volume.step(1.1 * volume.bound + self._nudge)
                run.statistics.count(steps=1)
            run.statistics.lagrangean_bound = volume.bound * self._design.sites.tariff.unit
            # The relaxed problem's plans cost no more than all the fibres do: a bound above that leaves none.
            impossible = volume.bound > self._dearest * (1 + 1e-6) + 1e-6
            self._design.prove(run, np.inf if impossible else volume.bound, SOURCE)
            if volume.converged or volume.bound > self._dearest:
                break

    def _revise_cuts(self) -> None:
        design, volume, old = self._design, self._volume, self._cuts
        kept = (volume.prices[self._wanted.size :] > 0) | (supply(design, old, self.choice) < old.need + 0.1)
        cuts = fibre_cuts(
            design, tight_sets(design, np.concatenate((self._sets, old.sets)), self.choice, self._run.rng)
        )
        shortfall = cuts.need - supply(design, cuts, self.choice)
        known = {(inside.tobytes(), clip) for inside, clip in zip(old.sets[kept], old.clip[kept], strict=True)}
        new: list[int] = []
        for index in np.argsort(-shortfall, kind="stable")[: (shortfall > 0.02).sum()]:
            if (key := (cuts.sets[index].tobytes(), cuts.clip[index])) not in known and len(new) < design.sites.nodes:
                known.add(key)
                new.append(index)
        self._set_cuts(FibreCuts._make(np.concatenate((a[kept], b[new])) for a, b in zip(old, cuts, strict=True)))
        volume.revise_rows(np.append(np.ones(self._wanted.size, np.bool_), kept), shortfall[new] * _CUT_SCALE)

    def _set_cuts(self, cuts: FibreCuts) -> None:
        arcs = self._design.sites.arcs
        self._cuts, self._crosses = cuts, np.ascontiguousarray(cuts.sets[:, arcs.tail] & ~cuts.sets[:, arcs.head])

    def _oracle(self, prices: Floats) -> Answer:
        potential, cut_prices = prices[: self._wanted.size], prices[self._wanted.size :] * _CUT_SCALE
        cuts, cost = self._cuts, self._design.sites.cost.copy()
        rebate(cost, self._crosses, cuts.clip, cut_prices)
        fibres, shortfall, unmet = np.zeros(len(cost), np.int64), self._wanted.copy(), cuts.need.astype(np.float64)
        bound = solve_arcs(self._knapsacks, potential.reshape(shortfall.shape), cost, fibres, shortfall)
        meet(unmet, self._crosses, cuts.clip, fibres)
        bound += np.einsum("i,i", potential, self._wanted.ravel()) + (cut_prices * cuts.need).sum() + self._transponders
        bound -= 1e-14 * np.abs(prices).sum() * self._magnitude  # rounding errors must not pass for a gain
        choice = np.zeros_like(cost)
        choice[np.arange(len(cost)), fibres] = 1.0
        return Answer(float(bound), np.append(shortfall, unmet * _CUT_SCALE), choice)
