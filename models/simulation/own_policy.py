"""Running a policy that is written in Python, and refusing its illegal picks."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise
from numbers import Integral

from wavecol.instances import Demand, InputError
from wavecol.models.optical.options import channel_name
from wavecol.models.simulation.bits import BITS
from wavecol.models.simulation.events import release, set_up
from wavecol.models.simulation.lightpaths import describe
from wavecol.models.simulation.request import CandidateRoute, FreeSpectrum, OwnPolicy, Request
from wavecol.models.simulation.state import Decisions, State
from wavecol.models.simulation.tables import Tables
from wavecol.models.simulation.traffic import Arrivals, OfferedTraffic

_REMEMBERED = 100_000  # requests, and routes


class PolicyRunner:
    def __init__(self, policy: OwnPolicy, offered: OfferedTraffic, tables: Tables) -> None:
        self._policy, self._offered, self._problem, self._tables = policy, offered, offered.problem, tables
        self._request = lru_cache(_REMEMBERED)(self._make_request)
        self._hops = lru_cache(_REMEMBERED)(self._find_hops)

    def advance(self, state: State, arrivals: Arrivals, decisions: Decisions) -> None:
        """Do what the kernel of this name does, and ask the policy at each arrival."""
        spectrum, traced = FreeSpectrum(state.spare.shape[1], partial(self._free_on, state)), 0
        columns = zip(*(column.tolist() for column in arrivals), strict=True)
        for index, (time, departure, demand, pair, size) in enumerate(columns):
            release(self._tables, state, time)
            request, stated = self._request(demand, pair, size)
            if (pick := self._policy(request, spectrum)) is None:
                continue
            try:
                route, start = self._checked(state, request, stated, pick)
            except InputError as error:
                place = f"the request from {request.source} to {request.target} at time {time:.6g}"
                raise InputError(f"your policy's pick for {place}: {error}") from None
            arcs, row = self._hops(route.nodes, route.links)[0], state.rows[state.active[0]]
            state.arcs[row, : len(arcs)], state.hops[row], state.width[row] = arcs, len(arcs), route.slots
            set_up(self._tables, state, start, departure)
            decisions.hops[index] = len(arcs)
            if len(decisions.channels):
                decisions.channels[traced : (traced := traced + len(arcs))] = [(arc, start) for arc in arcs]

    def _make_request(self, demand: int, pair: int, size: int) -> tuple[Request, Demand]:
        tables, stated = self._tables, self._offered.request(demand, size)
        bounds = pairwise(tables.start[tables.first[pair] : tables.first[pair + 1] + 1])
        routes = filter(None, (describe(self._problem, stated, tables.arcs[low:high].tolist()) for low, high in bounds))
        return Request(stated.source, stated.target, stated.gbps, tuple(routes), partial(self._route, stated)), stated

    def _route(self, request: Demand, nodes: Sequence[str], links: tuple[int, ...] | None = None) -> CandidateRoute:
        nodes = tuple(nodes)
        if nodes[:1] + nodes[-1:] != (request.source, request.target) or len(set(nodes)) < len(nodes):
            raise InputError(f"expected the nodes from {request.source} to {request.target}, each once, found {nodes}")
        if (route := describe(self._problem, request, self._hops(nodes, links)[0])) is None:
            raise InputError(f"the route {' '.join(nodes)} is beyond the request's reach")
        return route

    def _find_hops(self, nodes: tuple[str, ...], links: tuple[int, ...] | None) -> tuple[list[int], list[int]]:
        """The arcs and the spans."""
        if len(nodes) < 2 or (links is not None and len(links) != len(nodes) - 1):
            raise InputError(f"expected two nodes or more, and a link for each hop, found {nodes}")
        arcs = []
        for hop, (tail, head) in enumerate(pairwise(nodes)):
            if not (choices := self._problem.arc_index.choices(tail, head, None if links is None else links[hop])):
                raise InputError(f"there is no link from {tail!r} to {head!r}")
            arcs.append(choices[0])
        return arcs, self._tables.span[arcs].tolist()

    def _free_on(self, state: State, route: CandidateRoute | Sequence[str]) -> int:
        """A bit for each slot that is free on every hop."""
        key = (route.nodes, route.links) if isinstance(route, CandidateRoute) else (tuple(route), None)
        free = -1
        for span in self._hops(*key)[1]:
            free &= sum(word << BITS * place for place, word in enumerate(state.free[span].tolist()))
        return free

    def _checked(self, state: State, request: Request, stated: Demand, pick: object) -> tuple[CandidateRoute, int]:
        route, start = pick if isinstance(pick, tuple | list) and len(pick) == 2 else (None, None)
        unit, slots = channel_name(self._problem.instance), state.spare.shape[1]
        if not isinstance(route, CandidateRoute) or not isinstance(start, Integral) or isinstance(start, bool):
            raise InputError(f"expected a route and its first {unit}, or None to block it, found {pick!r:.200}")
        if route not in request.routes and route != (right := self._route(stated, route.nodes, route.links)):
            raise InputError(f"that route was not made for this request, which has {right}")
        first, end = int(start), int(start) + route.slots
        if first < 0 or end > slots:
            raise InputError(f"it runs from {unit} {first} to {end - 1}, but the {unit}s run from 0 to {slots - 1}")
        if taken := ~self._free_on(state, route) >> first & (1 << route.slots) - 1:
            slot = first + (taken & -taken).bit_length() - 1
            hop = state.spare[self._hops(route.nodes, route.links)[1], slot].argmin()
            raise InputError(f"{unit} {slot} is not free from {route.nodes[hop]} to {route.nodes[hop + 1]}")
        return route, first
