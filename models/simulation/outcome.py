"""What a simulation is asked, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.validation import MAX_COUNT, number, whole

ROUTINGS = "fixed", "fixed-alternate", "least-congested", "adaptive"
ASSIGNMENTS = (
    *("first-fit", "random", "least-used", "most-used"),
    *("min-product", "least-loaded", "max-sum", "relative-capacity-loss"),
)


@dataclass(frozen=True, kw_only=True)
class Policy:
    """How a connection gets its route and its wavelengths.

    Attributes:
        routes: For ``fixed-alternate`` and ``least-congested``, the link-disjoint routes of a pair; 3 by default.
        conversion_cost: For ``adaptive``, what a conversion costs, in hops; 1 by default.
        threshold: A connection takes a route of one hop only if that link has at least so many idle channels.
        reserve: (source, target, wavelength): on that pair's shortest route, no other pair uses that wavelength.
    """

    routing: str = "fixed"
    assignment: str = "first-fit"
    routes: int | None = None
    conversion_cost: float | None = None
    threshold: int | None = None
    reserve: tuple[tuple[str, str, int], ...] = ()

    def __post_init__(self) -> None:
        for kind, name, known in (("routing", self.routing, ROUTINGS), ("assignment", self.assignment, ASSIGNMENTS)):
            if name not in known:
                raise InputError(unknown(kind, str(name), known))
        for option, routings in (("routes", ROUTINGS[1:3]), ("conversion_cost", ROUTINGS[3:])):
            if getattr(self, option) is not None and self.routing not in routings:
                raise InputError(f"{option} goes with the routing {' or '.join(routings)}, not {self.routing}")
        for option in ("routes", "threshold"):
            if (value := getattr(self, option)) is not None:
                whole(value, option, 1, 100 if option == "routes" else MAX_COUNT)
        if self.conversion_cost is not None:
            number(self.conversion_cost, "conversion_cost", 0)
        object.__setattr__(self, "reserve", tuple(map(tuple, self.reserve)))
        if any(len(entry) != 3 for entry in self.reserve):
            raise InputError("reserve: expected a source, a target and a wavelength for each reservation")


@dataclass(frozen=True)
class LoadRun:
    """The blocking at one load, in Erlang.

    Attributes:
        interval: Its 95% confidence interval, from the spread of the replications and the count of blockings.
        arrivals, blocked: Those counted, after ``warm_up`` arrivals in each replication.
        blocking_by_hops: By the hops of a pair's shortest route.
        arrivals_needed: If too few blockings were seen to rely on, about how many arrivals would do.
    """

    load: float
    blocking: float
    interval: tuple[float, float]
    arrivals: int
    blocked: int
    warm_up: int
    blocking_by_hops: Mapping[str, float]
    arrivals_needed: int | None = None

    @property
    def note(self) -> str | None:
        """What the user should know, in words."""
        if self.arrivals_needed is None:
            return None
        seen = f"at load {self.load:g}, too few blockings were seen ({self.blocked:,}) for a reliable estimate"
        return f"{seen}; {'about' if self.blocked else 'no fewer than'} {self.arrivals_needed:,} arrivals would do"


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """A run for each load, and what it takes to repeat them.

    If Ctrl-C or SIGTERM ``stopped`` it, the runs have the arrivals until then, and a load with none is left out.
    """

    instance: str
    digest: str
    wavelengths: int
    converters: tuple[str, ...]
    policy: Policy
    replications: int
    seed: int
    seconds: float
    stopped: str | None = None
    versions: Mapping[str, str] = field(default_factory=dict)
    runs: tuple[LoadRun, ...]
