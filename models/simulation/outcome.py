"""What a simulation finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wavecol.models.simulation.options import Policy, Traffic


@dataclass(frozen=True)
class LoadRun:
    """The blocking at one load, in Erlang.

    Attributes:
        interval: Its 95% confidence interval, from the spread of the replications and the count of blockings.
        arrivals, blocked: Those counted, after ``warm_up`` arrivals in each replication.
        blocking_by_hops: By the hops of a pair's shortest route.
        arrivals_needed: If too few blockings were seen to rely on, about how many arrivals would do.
        bandwidth_blocking, bandwidth_interval: On a flexible grid, the same by the simulation's ``bandwidth_unit``.
    """

    load: float
    blocking: float
    interval: tuple[float, float]
    arrivals: int
    blocked: int
    warm_up: int
    blocking_by_hops: Mapping[str, float]
    arrivals_needed: int | None = None
    bandwidth_blocking: float | None = None
    bandwidth_interval: tuple[float, float] | None = None

    @property
    def note(self) -> str | None:
        """What the user should know, in words."""
        if self.arrivals_needed is None:
            return None
        seen = f"at load {self.load:g}, too few blockings were seen ({self.blocked:,}) for a reliable estimate"
        return f"{seen}; {'about' if self.blocked else 'no fewer than'} {self.arrivals_needed:,} arrivals would do"


@dataclass(frozen=True)
class TargetLoad:
    """The load in Erlang at which a share ``blocking`` of the requests is blocked, with its 95% confidence interval."""

    blocking: float
    load: float
    interval: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """A run for each load, and what it takes to repeat them.

    If Ctrl-C or SIGTERM ``stopped`` it, the runs have the arrivals until then, and a load with none is left out.

    Attributes:
        wavelengths: The wavelengths or slots on each fibre.
        own_policy: The name of the function that decided, if one did.
        traffic: None if none of its options was given.
        bandwidth_unit: ``Gb/s`` if every request has a rate, or else ``slots`` if every one has those.
        target: What ``target_blocking`` found. The runs are then those from which it is interpolated.
    """

    instance: str
    digest: str
    wavelengths: int
    converters: tuple[str, ...]
    policy: Policy
    own_policy: str | None = None
    traffic: Traffic | None = None
    bandwidth_unit: str | None = None
    replications: int
    seed: int
    seconds: float
    stopped: str | None = None
    versions: Mapping[str, str] = field(default_factory=dict)
    target: TargetLoad | None = None
    runs: tuple[LoadRun, ...]
