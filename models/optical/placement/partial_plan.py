"""Placed and waiting requests, and what can be done to them between moves."""

import numpy as np

from wavecol.cg import Clock
from wavecol.models.optical.placement.candidates import Ways, as_candidates, distinct, joined, ways_of
from wavecol.models.optical.placement.cells import Requests, Weights, empty_cells, fibres_in_use
from wavecol.models.optical.placement.moves import make_moves, reassign
from wavecol.models.optical.placement.state import HEAVIEST, State, Tuning
from wavecol.models.optical.plan import Plan, plan_of
from wavecol.models.optical.routing import SHARED
from wavecol.models.optical.statement import LightpathProblem
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import offsets, positions, ranks
from wavecol.pricing.random import random_state

UNIT = 400  # the cost of an average link
BATCH = 500  # moves between two looks at the clock
_AT_ONCE = 2_000  # turns of a sweep
_MOST_CELLS = 60_000_000  # of 8 to 20 bytes each


class PartialPlan:
    """Of each pair, ``wanted`` requests. Those of a plan start in place, if they are within the width.

    Attributes:
        ways: The given ones and the plan's, without repeats. `charge` must give them costs before any move.
        refused: By request, whether it is left out for now, and so does not wait for a place.
    """

    def __init__(
        self,
        problem: LightpathProblem,
        ways: Ways,
        plan: Plan | None,
        wanted: Ints,
        width: int,
        tuning: Tuning,
        rng: np.random.Generator,
    ) -> None:
        plan = plan_of([]) if plan is None else plan
        self._problem = problem
        shares = bool((problem.protection == SHARED).any()) and width <= self.widest_shared(problem)
        self.ways, place = distinct(problem, joined([ways_of(plan), ways]))
        self._candidates = as_candidates(problem, self.ways, shares)
        self._hops = np.diff(self._candidates.start)
        pair, longest = np.repeat(np.arange(problem.pairs), wanted), int(self._hops.max())
        worth = problem.worth[pair]
        fibre, wavelength = np.zeros((2, len(pair), 2, longest), np.int32)
        self.requests = Requests(pair, worth, np.ones(len(pair), np.float32), np.full(len(pair), -1), fibre, wavelength)
        self.state = State(
            cells=empty_cells(problem, width, len(problem.failures) * shares),
            requests=self.requests,
            waiting=np.arange(len(pair)),
            size=np.array([len(pair)]),
            lost=np.array([worth.sum()]),
            barred=np.full(len(pair), -1),
            victims=np.zeros(len(pair) + 2, np.int64),
            clash=np.zeros(len(pair) + 2, np.int64),
            table=np.zeros((longest + 1, width), np.float32),
            rows=np.zeros((2, width), np.float32),
            blocks=problem.flexible,
            sums=np.zeros((2, 4, width + 1), np.float32),
            random=random_state(rng),
            width=width,
            max_conversions=longest if (most := problem.network.max_conversions) is None else int(most),
            tuning=Tuning._make(map(float, tuning)),
        )
        self.refused = np.zeros(len(pair), np.bool_)
        self._place(plan, offsets(wanted), place[: len(plan.pair)])

    def _place(self, plan: Plan, first_request: Ints, way: Ints) -> None:
        chosen = first_request[plan.pair] + ranks(plan.pair)
        for part, routes in enumerate(plan.parts):
            hops = np.diff(routes.start)
            hop = np.arange(len(routes.arcs)) - np.repeat(routes.start[:-1], hops)
            self.requests.wavelength[np.repeat(chosen, hops), part, hop] = routes.wavelengths
        way = np.where(self._tops(chosen, way) <= self.state.width, way, -1)
        order = np.argsort(self.requests.wavelength[chosen, 0, 0] * self._problem.flexible, kind="stable")
        self.assign(chosen[order], way[order])  # from the lowest block up, so that each finds a fibre of its own

    def _tops(self, chosen: Ints, way: Ints) -> Ints:
        """For some requests on their ways, the highest noted wavelength or slot, plus one."""
        hops, slots = (each.reshape(-1, 2)[way, :, None] for each in (self._hops, self._candidates.slots))
        used = np.arange(self.requests.wavelength.shape[2]) < hops
        tops: Ints = ((self.requests.wavelength[chosen] + slots) * used).max(axis=(1, 2), initial=0)
        return tops

    @staticmethod
    def fits(problem: LightpathProblem, width: int) -> bool:
        return int(fibres_in_use(problem).sum()) * width <= _MOST_CELLS

    @staticmethod
    def widest_shared(problem: LightpathProblem) -> int:
        """On more wavelengths the tables for sharing do not fit, and every backup has its channels to itself."""
        return _MOST_CELLS // max(1, int(fibres_in_use(problem).sum()) * len(problem.failures))

    @property
    def waiting(self) -> int:
        return int(self.state.size[0])

    @property
    def lost(self) -> int:
        """What the requests without a place are worth."""
        return int(self.state.lost[0])

    def charge(self, cost: Floats) -> Floats:
        """Give each way a cost, and return by pair the least. The search sees what a way costs above that.

        A route that meets a node twice is right only with its own conversions, so it cannot be chosen anew.
        """
        ways, nodes = self._candidates, self._problem.network.graph.nodes
        if self._problem.network.converts:
            route = np.repeat(np.arange(len(ways.start) - 1), np.diff(ways.start))
            visits, counts = np.unique(route * nodes + self._problem.network.graph.head[ways.arcs], return_counts=True)
            cost = cost.copy()
            cost[visits[counts > 1] // nodes // 2] = np.inf
        least = np.full(self._problem.pairs, np.inf)
        np.minimum.at(least, self.ways.pair, cost)
        ways.cost[:] = cost - np.where(np.isfinite(least), least, 0)[self.ways.pair]
        return least

    def surcharge(self, by_request: Floats) -> None:
        """Add to each way's cost what is given for its pair's requests."""
        by_pair = np.zeros(self._problem.pairs, np.float32)
        by_pair[self.requests.pair] = by_request
        self._candidates.cost[:] += by_pair[self.ways.pair]

    @property
    def way_cost(self) -> Weights:
        return self._candidates.cost

    @property
    def splinter(self) -> Weights:
        return self._candidates.splinter

    def tune(self, **changes: float) -> None:
        self.state = self.state._replace(tuning=self.state.tuning._replace(**{k: float(v) for k, v in changes.items()}))

    def assign(self, chosen: Ints, way: Ints, weight: Floats | Weights | None = None) -> None:
        """Give some requests ways, or -1, at their noted wavelengths. Those that end with no place wait."""
        weights = (
            self.requests.weight[chosen] if weight is None else np.clip(weight, 1, HEAVIEST).round().astype(np.float32)
        )
        reassign(self._candidates, self.state, chosen, way, weights)
        self.refused &= self.requests.way < 0
        waiting = np.flatnonzero((self.requests.way < 0) & ~self.refused)
        self.state.waiting[: len(waiting)], self.state.size[0] = waiting, len(waiting)
        self.state.lost[0] = self.requests.worth[self.requests.way < 0].sum()

    def weigh(self, weight: Floats | Weights) -> None:
        self.assign(np.arange(len(weight)), self.requests.way.copy(), weight)

    def release(self, chosen: Ints) -> None:
        self.assign(chosen, np.full(len(chosen), -1))

    def refuse(self, chosen: Ints, refused: bool = True) -> None:
        """Leave some requests out, or let them wait again."""
        self.refused[chosen] = refused
        self.release(chosen)

    def narrow(self, width: int) -> None:
        """Use only so many wavelengths. The requests on others wait."""
        self.state = self.state._replace(width=width)
        self.release(np.flatnonzero(self._tops(np.arange(len(self.requests.way)), self.requests.way) > width))

    def fill(self, urgency: Floats, clock: Clock) -> None:
        """Give each request without a place its cheapest way that is free, the most urgent first."""
        waiting = np.flatnonzero((self.requests.way < 0) & (urgency > -np.inf))
        self._sweep(waiting[np.argsort(urgency[waiting], kind="stable")], clock)

    def improve(self, clock: Clock) -> bool:
        """Give each placed request that has a cheaper way its cheapest that is free. Did any change its way?"""
        before = self.requests.way.copy()
        cost = np.where(before < 0, 0, self.way_cost[before])
        dear = np.flatnonzero((cost > 0) & (cost < np.inf))
        self._sweep(dear[np.argsort(cost[dear], kind="stable")], clock)
        return bool((self.requests.way != before).any())

    def _sweep(self, order: Ints, clock: Clock) -> None:
        """Give each of some requests one turn, from the last."""
        weight, state = self.requests.weight.copy(), self.state
        self.weigh(np.full(len(weight), HEAVIEST, np.float32))  # so that any free way is the cheapest
        for end in range(len(order), 0, -_AT_ONCE):
            if end == len(order) or not clock.expired:
                chosen = order[max(0, end - _AT_ONCE) : end]
                state.waiting[: len(chosen)], state.size[0] = chosen, len(chosen)
                greedy = state._replace(tuning=state.tuning._replace(value=0.0))
                make_moves(self._candidates, greedy, len(chosen), 0, True)
        self.weigh(weight)

    def move(self, moves: int, goal: int = 0) -> int:
        """Move until no more than ``goal`` is lost, and count the moves."""
        return make_moves(self._candidates, self.state, moves, goal, False)

    def plan(self) -> Plan:
        placed, ways = np.flatnonzero(self.requests.way >= 0), self._candidates
        parts = []
        for part in range(1 + self._problem.protected):
            routes = 2 * self.requests.way[placed] + part
            hops = self._hops[routes]
            used = np.arange(self.requests.wavelength.shape[2]) < hops[:, None]
            wavelengths = self.requests.wavelength[placed, part][used].astype(np.int64)
            parts.append(
                Plan(self.requests.pair[placed], offsets(hops), ways.arcs[positions(ways.start, routes)], wavelengths)
            )
        return parts[0]._replace(backups=parts[1]) if self._problem.protected else parts[0]
