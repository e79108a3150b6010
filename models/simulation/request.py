"""What a policy written in Python sees: a request with its routes, and the spectrum that is free now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class CandidateRoute:
    """A route from a request's source to its target, with the width that the request has on it.

    Attributes:
        links: By hop, the index of its link in the instance.
        km: Its length. A link that has none counts as 0.
        slots: The width of the block, with the guard; 1 on a fixed grid.
        mode: The name of the narrowest mode that reaches so far, if the request needs one.
    """

    nodes: tuple[str, ...]
    links: tuple[int, ...]
    km: float
    slots: int
    mode: str | None


@dataclass(frozen=True, slots=True)
class Request:
    """A connection that asks to be set up.

    Attributes:
        gbps: Its rate, if it has one.
        routes: Those that the routing lists, in its order.
        route_over: Makes any other route from a list of nodes; of parallel links it takes the first.
    """

    source: str
    target: str
    gbps: float | None
    routes: tuple[CandidateRoute, ...]
    route_over: Callable[[Sequence[str]], CandidateRoute] = field(repr=False, compare=False)


class FreeSpectrum:
    """The slots or wavelengths that are free now. A slot is free on a link if one of its fibres has it idle.

    Attributes:
        slots: Those on each fibre.
    """

    def __init__(self, slots: int, free_on: Callable[[CandidateRoute | Sequence[str]], int]) -> None:
        self.slots, self._free_on = slots, free_on

    def free(self, route: CandidateRoute | Sequence[str]) -> list[bool]:
        """By slot, whether it is free on every hop of a route, or of any list of nodes, such as the ends of a link."""
        return [bit == "1" for bit in reversed(f"{self._free_on(route):0{self.slots}b}")]

    def starts(self, route: CandidateRoute) -> list[int]:
        """The first slot of each free block of the route's width, from the lowest up."""
        starts = free = self._free_on(route)
        for shift in range(1, min(route.slots, self.slots + 1)):
            starts &= free >> shift
        return [slot for slot, bit in enumerate(reversed(f"{starts:b}")) if bit == "1"]


OwnPolicy = Callable[[Request, FreeSpectrum], tuple[CandidateRoute, int] | None]
"""Returns a route and the first slot of the block, or None to block the request."""
