"""Placed, waiting and refused requests, and what can be done to them between moves."""

import numpy as np
from numpy.typing import NDArray

from wavecol.models.core.units import over_mean
from wavecol.models.optical.plan import Plan
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.candidate_arcs import no_candidates
from wavecol.models.rwa.search.fibre_graph import FibreGraph, build_fibre_graph, useful_fibres
from wavecol.models.rwa.search.moves import State, make_moves, pool_of, unplace
from wavecol.models.rwa.search.occupancy import empty_occupancy, place_plan, read_plan, refresh_eviction_costs
from wavecol.models.rwa.search.routing import blank_labels
from wavecol.models.rwa.search.simd import TAG_BITS
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import offsets, ranks
from wavecol.pricing.random import random_state

_MOST_CELLS = 60_000_000  # of 16 to 32 bytes each
_CROWDING_POWER = 20  # a link that is 90% full counts an eighth of one that is full


class PartialPlan:
    """Starts with a plan in place. Of each pair's other requests, up to ``wanted`` in all are waiting."""

    def __init__(
        self,
        rwa: Rwa,
        prices: Floats,
        plan: Plan,
        wanted: Ints,
        rng: np.random.Generator,
        constants: tuning.Tuning | None = None,
    ) -> None:
        self.width = rwa.wavelengths or plan.width
        self._rwa, self._rng = rwa, rng
        self._tuning = constants or (tuning.MAX_RWA if rwa.maximise else tuning.MIN_RWA)
        self._crowding = over_mean(prices)
        self.fibre_graph = fibre_graph = self._priced_graph(prices)

        pair, first = rwa.pair_by_request, offsets(rwa.count)
        base = np.ceil(self._tuning.weight * fibre_graph.fallback.cost[pair]).astype(np.int64)
        occupancy = empty_occupancy(fibre_graph, pair, base.copy(), self.width)
        copy = np.arange(len(pair)) - first[pair]
        placed = copy < np.bincount(plan.pair, minlength=rwa.pairs)[pair]
        requests = first[plan.pair] + ranks(plan.pair)
        order = np.argsort(plan.wavelengths[plan.start[:-1]], kind="stable")
        place_plan(fibre_graph, occupancy, plan.take(order), requests[order])
        self.state = State(
            occupancy=occupancy,
            labels=blank_labels(fibre_graph, occupancy),
            candidates=no_candidates(fibre_graph, self._tuning.detour),
            waiting=pool_of(~placed & (copy < wanted[pair])),
            refused=pool_of(~placed & (copy >= wanted[pair])),
            barred=np.full(len(pair), -1),
            base=base,
            random=random_state(rng),
            tuning=self._tuning,
        )

    @staticmethod
    def fits(rwa: Rwa, plan: Plan) -> bool:
        """Whether the tables of a search from this plan fit in memory."""
        cells = int(useful_fibres(rwa).sum()) * (rwa.wavelengths or plan.width)
        return cells + rwa.network.graph.nodes**2 <= _MOST_CELLS

    @property
    def waiting(self) -> int:
        return len(self.state.waiting.members)

    @property
    def wanted(self) -> int:
        """The requests that are placed or waiting."""
        return self._rwa.requests - len(self.state.refused.members)

    def plan(self) -> Plan:
        return read_plan(self.fibre_graph, self.state.occupancy).packed()

    def move(self, moves: int, goal: int, trading: bool) -> int:
        """Move until no more than ``goal`` requests wait, and count the moves."""
        return make_moves(self.fibre_graph, self.state, self.width, moves, goal, trading * self._tuning.trading)

    def resize(self, width: int) -> None:
        """Use this many of the wavelengths. The requests on any others wait."""
        occupants = np.unique(self.state.occupancy.occupant[:, width : self.width]).astype(np.int64)
        self.width = width
        unplace(self.fibre_graph, self.state, occupants[occupants >= 0])

    def converting(self) -> NDArray[np.bool_]:
        """By request, whether it is placed on a route that converts."""
        occupancy = self.state.occupancy
        onward = occupancy.following & 0xFFFFFFFF
        changes = (occupancy.occupant >= 0) & (occupancy.following >= 0) & (onward != np.arange(onward.shape[1]))
        return np.bincount(occupancy.occupant[changes], minlength=len(occupancy.pair)) > 0

    def place_unconverted(self, requests: Ints, moves: int) -> bool:
        """Free some requests and place them again, with no converter in use. On failure all goes back."""
        state = self.state
        fibre_graph = self.fibre_graph._replace(converter=np.zeros_like(self.fibre_graph.converter))
        tables: tuple[np.ndarray, ...] = state.occupancy
        saved = [table.copy() for table in tables]
        unplace(fibre_graph, state, requests)
        make_moves(fibre_graph, state, self.width, moves, 0, 0.0)
        if not self.waiting:
            return True
        for table, copy in zip(tables, saved, strict=True):
            table[:] = copy
        state.waiting.size[0] = 0
        return False

    def want_more(self) -> bool:
        """Let one of the shortest refused requests wait, if there is any."""
        state = self.state
        refused = state.refused.members
        length = state.base[refused] * self._rng.uniform(1, 1.05, len(refused))
        state.refused.transfer(np.argsort(length)[:1], state.waiting)
        return len(refused) > 0

    def give_up(self, requests: int) -> None:
        """Refuse the waiting requests that are the longest and have been the most trouble."""
        state = self.state
        trouble = (state.base + state.occupancy.weight)[state.waiting.members]
        state.waiting.transfer(np.argsort(trouble, kind="stable")[-requests:], state.refused)

    def retune(self, constants: tuning.Tuning) -> None:
        """Go on from the same placement with other constants, and with fresh weights."""
        self._tuning, occupancy = constants, self.state.occupancy
        self.state = self.state._replace(
            tuning=constants, candidates=self.state.candidates._replace(detour=tuning.UNIT * constants.detour)
        )
        occupancy.weight[:] = self.state.base[:] = np.ceil(
            constants.weight * self.fibre_graph.fallback.cost[occupancy.pair]
        )
        refresh_eviction_costs(occupancy)

    def revalue(self, base: Ints) -> None:
        """Give the requests new bases, and let each that is placed weigh its base less the length of its route."""
        occupancy, length = self.state.occupancy, np.zeros(len(self.state.occupancy.occupant))
        length[self.fibre_graph.fibre] = self.fibre_graph.hop >> TAG_BITS
        fibres, wavelengths = np.nonzero(occupancy.occupant >= 0)
        self.state.base[:] = base
        routed = np.bincount(occupancy.occupant[fibres, wavelengths], length[fibres], len(base))
        occupancy.weight[:] = np.maximum(1, base - routed)
        refresh_eviction_costs(occupancy)

    def decay(self, moves_per_request: float) -> None:
        """Let old troubles fade from the weights."""
        occupancy, base = self.state.occupancy, self.state.base
        kept = (occupancy.weight - base) * (1 - self._tuning.decay) ** moves_per_request
        occupancy.weight[:] = base + kept + self._rng.random(len(base))
        refresh_eviction_costs(occupancy)

    def reprice(self, prices: Floats) -> None:
        """Lengthen the links that are full now, and draw new candidate arcs."""
        state, fibres = self.state, useful_fibres(self._rwa)
        taken = np.add.reduceat((state.occupancy.occupant >= 0).sum(axis=1), offsets(fibres)[:-1])
        self._crowding += 0.3 * (over_mean((taken / (self.width * fibres)) ** _CROWDING_POWER) - self._crowding)
        self.fibre_graph = self._priced_graph(prices)
        state.labels.hop[:] = self.fibre_graph.hop
        state.candidates.end[:] = state.candidates.used[:] = 0

    def _priced_graph(self, prices: Floats) -> FibreGraph:
        observed, priced = self._tuning.observed, self._tuning.priced
        price = observed * self._crowding + (1 - observed) * over_mean(prices)
        return build_fibre_graph(self._rwa, 1 - priced + priced * price)
