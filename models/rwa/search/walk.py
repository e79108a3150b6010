"""A board with its waiting requests, and what can be done to them between moves."""

import numpy as np
from numpy.typing import NDArray

from wavecol.models.rwa.plan import Plan
from wavecol.models.rwa.search import tuning
from wavecol.models.rwa.search.board import empty_board, lay, read_plan, refresh_tolls
from wavecol.models.rwa.search.corridors import no_corridors
from wavecol.models.rwa.search.moves import State, bag_of, lift, make_moves
from wavecol.models.rwa.search.routing import blank_labels
from wavecol.models.rwa.search.terrain import Terrain, lanes, survey
from wavecol.models.rwa.statement import Rwa
from wavecol.pricing.compiler import Floats, Ints
from wavecol.pricing.graph import offsets
from wavecol.pricing.random import make_dice

_MOST_CELLS = 60_000_000  # of 16 to 32 bytes each
_CROWDING_POWER = 20  # a link that is 90% full counts an eighth of one that is full


class Walk:
    """Starts with a plan on the board. Of each pair's other requests, up to ``wanted`` in all are waiting."""

    def __init__(
        self,
        rwa: Rwa,
        prices: Floats,
        plan: Plan,
        wanted: Ints,
        rng: np.random.Generator,
        temper: tuning.Tuning | None = None,
    ) -> None:
        self.width = rwa.wavelengths or plan.width
        self._rwa, self._rng = rwa, rng
        self._tuning = temper or (tuning.MAX_RWA if rwa.maximise else tuning.MIN_RWA)
        self._crowding = _relative(prices)
        self.terrain = terrain = self._survey(prices)

        pair, first = np.repeat(np.arange(rwa.pairs), rwa.count), offsets(rwa.count)
        base = np.ceil(self._tuning.weight * terrain.fallback.cost[pair]).astype(np.int64)
        board = empty_board(terrain, pair, base.copy(), self.width)
        copy = np.arange(len(pair)) - first[pair]
        placed = copy < np.bincount(plan.pair, minlength=rwa.pairs)[pair]
        requests = np.empty(len(plan.pair), dtype=np.int64)
        requests[np.argsort(plan.pair, kind="stable")] = np.flatnonzero(placed)
        order = np.argsort(plan.wavelengths[plan.start[:-1]], kind="stable")
        lay(terrain, board, plan.take(order), requests[order])
        self.state = State(
            board=board,
            labels=blank_labels(terrain, board),
            corridors=no_corridors(terrain, self._tuning.detour),
            waiting=bag_of(~placed & (copy < wanted[pair])),
            refused=bag_of(~placed & (copy >= wanted[pair])),
            barred=np.full(len(pair), -1),
            base=base,
            dice=make_dice(rng),
            tuning=self._tuning,
        )

    @staticmethod
    def fits(rwa: Rwa, plan: Plan) -> bool:
        """Whether the tables of a walk from this plan fit in memory."""
        return bool(lanes(rwa).sum() * (rwa.wavelengths or plan.width) + rwa.network.graph.nodes**2 <= _MOST_CELLS)

    @property
    def waiting(self) -> int:
        return len(self.state.waiting.members)

    @property
    def wanted(self) -> int:
        """The requests that are placed or waiting."""
        return self._rwa.requests - len(self.state.refused.members)

    def plan(self) -> Plan:
        return read_plan(self.terrain, self.state.board).packed()

    def move(self, moves: int, goal: int, trading: bool) -> int:
        """Move until no more than ``goal`` requests wait, and count the moves."""
        return make_moves(self.terrain, self.state, self.width, moves, goal, trading * self._tuning.trading)

    def resize(self, width: int) -> None:
        """Use this many of the board's wavelengths. The requests on any others wait."""
        occupants = np.unique(self.state.board.occupant[:, width : self.width]).astype(np.int64)
        self.width = width
        lift(self.terrain, self.state, occupants[occupants >= 0])

    def converting(self) -> NDArray[np.bool_]:
        """By request, whether it is placed on a route that converts."""
        board = self.state.board
        onward = board.following & 0xFFFFFFFF
        changes = (board.occupant >= 0) & (board.following >= 0) & (onward != np.arange(onward.shape[1]))
        return np.bincount(board.occupant[changes], minlength=len(board.pair)) > 0

    def straighten(self, requests: Ints, moves: int) -> bool:
        """Lift some requests and place them again, with no converter in use. On failure all goes back."""
        state = self.state
        terrain = self.terrain._replace(converter=np.zeros_like(self.terrain.converter))
        tables: tuple[np.ndarray, ...] = state.board
        saved = [table.copy() for table in tables]
        lift(terrain, state, requests)
        make_moves(terrain, state, self.width, moves, 0, 0.0)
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
        state.refused.give(np.argsort(length)[:1], state.waiting)
        return len(refused) > 0

    def give_up(self, requests: int) -> None:
        """Refuse the waiting requests that are the longest and have been the most trouble."""
        state = self.state
        trouble = (state.base + state.board.weight)[state.waiting.members]
        state.waiting.give(np.argsort(trouble, kind="stable")[-requests:], state.refused)

    def retune(self, temper: tuning.Tuning) -> None:
        """Go on from the same board with other constants, and with fresh weights."""
        self._tuning, board = temper, self.state.board
        self.state = self.state._replace(
            tuning=temper, corridors=self.state.corridors._replace(detour=tuning.UNIT * temper.detour)
        )
        board.weight[:] = self.state.base[:] = np.ceil(temper.weight * self.terrain.fallback.cost[board.pair])
        refresh_tolls(board)

    def decay(self, moves_per_request: float) -> None:
        """Let old troubles fade from the weights."""
        board, base = self.state.board, self.state.base
        kept = (board.weight - base) * (1 - self._tuning.decay) ** moves_per_request
        board.weight[:] = base + kept + self._rng.random(len(base))
        refresh_tolls(board)

    def resurvey(self, prices: Floats) -> None:
        """Lengthen the links that are full now, and draw new corridors."""
        state, fibres = self.state, lanes(self._rwa)
        taken = np.add.reduceat((state.board.occupant >= 0).sum(axis=1), offsets(fibres)[:-1])
        self._crowding += 0.3 * (_relative((taken / (self.width * fibres)) ** _CROWDING_POWER) - self._crowding)
        self.terrain = self._survey(prices)
        state.labels.hop[:] = self.terrain.hop
        state.corridors.end[:] = state.corridors.used[:] = 0

    def _survey(self, prices: Floats) -> Terrain:
        observed, priced = self._tuning.observed, self._tuning.priced
        price = observed * self._crowding + (1 - observed) * _relative(prices)
        return survey(self._rwa, 1 - priced + priced * price)


def _relative(values: Floats) -> Floats:
    return values / values.mean() if values.mean() > 0 else np.ones_like(values)
