"""What a simulation is asked: the policy, the traffic, and how much to measure."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.instances.validation import MAX_COUNT, MAX_GBPS, number, positive, whole
from wavecol.models.core.declarations import OptionGroup, one_of, option, real_number, switch, whole_number

ROUTINGS = "fixed", "fixed-alternate", "least-congested", "adaptive", "k-shortest", "priced"
ASSIGNMENTS = (
    *("first-fit", "last-fit", "best-fit", "random", "least-used", "most-used"),
    *("min-product", "least-loaded", "max-sum", "relative-capacity-loss"),
)
ALL_ASSIGNMENTS = *ASSIGNMENTS, "priced", "own"  # those of the priced routing, and of a policy written in Python
USUAL_ROUTES = {"fixed-alternate": 3, "least-congested": 3, "k-shortest": 5, "priced": 50}
LEAST_LOAD, MOST_LOAD = 1e-6, 1e7

_ONE_WAVELENGTH_AT_A_TIME = "adaptive", *ASSIGNMENTS[ASSIGNMENTS.index("min-product") :]
_GOES_WITH = {"routes": tuple(USUAL_ROUTES), "order": ("k-shortest", "priced"), "conversion_cost": ("adaptive",)}
_FEWEST_BLOCKINGS = 20  # that a run at the target must expect


def _routing(value: object, name: str) -> None:
    if value not in ROUTINGS:
        advice = "; give a function as policy=" * callable(value)
        raise InputError(unknown(name, str(value), ROUTINGS) + advice)


def _assignment(value: object, name: str) -> None:
    if value not in ALL_ASSIGNMENTS:
        raise InputError(unknown(name, str(value), ASSIGNMENTS))


def _reservations(value: Any, name: str) -> tuple[tuple[Any, ...], ...]:
    with suppress(TypeError):
        entries = tuple(map(tuple, value))
        if all(len(entry) == 3 for entry in entries):
            return entries
    raise InputError(f"{name}: expected a source, a target and a wavelength for each reservation")


@dataclass(frozen=True, kw_only=True)
class Policy(OptionGroup):
    """How a connection gets its route, and its wavelengths or its block of slots."""

    title = "Policy"

    routing: str = option("fixed", "NAME", f"{', '.join(ROUTINGS)}.", _routing)
    assignment: str = option(
        "first-fit", "NAME", f"{', '.join(ASSIGNMENTS)}. Without it, priced routing prices blocks too.", _assignment
    )
    routes: int | None = option(
        None, "K", "The routes of a pair: 3 link-disjoint ones, 5 for k-shortest, 50 for priced.", whole_number(1, 1000)
    )
    order: str | None = option(
        None, "km|hops", "What makes a route short: km for k-shortest, hops for priced.", one_of("km", "hops")
    )
    conversion_cost: float | None = option(
        None, "C", "What adaptive routing pays to convert, in hops; by default, 1.", real_number(0)
    )
    threshold: int | None = option(
        None, "N", "The idle channels that a route of one hop needs.", whole_number(1, MAX_COUNT)
    )
    reserve: tuple[tuple[str, str, int], ...] = option(
        (), "SOURCE TARGET W", "Keep a wavelength or slot for a pair, on its shortest route.", _reservations
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, routings in _GOES_WITH.items():
            if getattr(self, name) is not None and self.routing not in routings:
                raise InputError(f"{name} goes with the routing {' or '.join(routings)}, not {self.routing}")
        if self.assignment == "priced" and self.routing != "priced":
            raise InputError(f"the assignment priced goes with the routing priced, not {self.routing}")
        if self.assignment == "own":
            if self.routing not in ("fixed", "fixed-alternate", "k-shortest"):
                raise InputError(f"your policy chooses the route itself, so the routing cannot be {self.routing}")
            if self.threshold or self.reserve:
                raise InputError("your policy decides whom to block, so it takes no threshold and no reserve")

    def require_fit(self, instance: Instance) -> None:
        for name in (self.routing, self.assignment) if instance.spectrum else ():
            if name in _ONE_WAVELENGTH_AT_A_TIME:
                raise InputError(f"{name} needs a fixed grid; on a flexible one, try --routing priced")


def _rates(value: Any, name: str) -> tuple[int, int]:
    if isinstance(value, str) or not isinstance(value, Iterable) or len(ends := tuple(value)) != 2:
        raise InputError(f"{name}: expected the lowest and the highest rate, such as 25 100, found {value!r}")
    for end in ends:
        whole(end, name, 1, int(MAX_GBPS))
    if ends[0] > ends[1]:
        raise InputError(f"{name}: the range from {ends[0]} to {ends[1]} runs backwards")
    return int(ends[0]), int(ends[1])


def _weighted_widths(value: Any, name: str) -> tuple[tuple[int, float], ...]:
    """From text, from a mapping, or from a list of widths or of (width, weight)."""
    try:
        if isinstance(value, str):
            words = (word.partition(":") for word in value.split(","))
            entries = [(int(width), float(weight) if colon else 1) for width, colon, weight in words]
        else:
            listed = value.items() if isinstance(value, Mapping) else value
            entries = [tuple(each) if isinstance(each, Iterable) else (each, 1) for each in listed]
        widths, weights = zip(*entries, strict=True)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected widths with their weights, such as 1:14,2:3, found {value!r}") from None
    for width, weight in entries:
        whole(width, name, 1, MAX_COUNT)
        number(weight, f"{name}, the weight of {width}", 0, 1e15)
        if widths.count(width) > 1:
            raise InputError(f"{name}: the width {width} is given twice")
    positive(sum(weights), f"{name}, the sum of the weights")
    return tuple((int(width), float(weight)) for width, weight in entries)


@dataclass(frozen=True, kw_only=True)
class Traffic(OptionGroup):
    """How requests differ from the demands that they are drawn from."""

    title = "Traffic"

    gbps: tuple[int, int] | None = option(
        None, "LOW HIGH", "Draw each request's rate uniformly from these whole numbers.", _rates
    )
    widths: tuple[tuple[int, float], ...] | None = option(
        None, "SLOTS:WEIGHT,...", "Or draw its slots, without the guard, with these weights.", _weighted_widths
    )
    truncate_holding: bool = switch("Draw a holding time again if it is twice the mean or more, as DeepRMSA does.")

    def require_fit(self, instance: Instance) -> None:
        if self.gbps and self.widths:
            raise InputError("give gbps or widths, not both")
        if self.gbps or self.widths:
            if instance.spectrum is None:
                name = "gbps" if self.gbps else "widths"
                raise InputError(f'{name} goes with a flexible grid, and the instance has no "spectrum"')
            if self.gbps and not instance.spectrum.modes:
                raise InputError("gbps: the spectrum has no modes to carry a rate; give it some, or give --widths")
            return
        for index, demand in enumerate(instance.demands if instance.spectrum else ()):
            if demand.gbps is None and demand.slots is None:
                raise InputError(f"demands[{index}] has neither gbps nor slots; give it one, or --gbps or --widths")


def _share(value: float, name: str) -> None:
    number(value, name)
    if not 0 < value <= 0.9:
        raise InputError(f"{name}: expected a share above 0 and up to 0.9, such as 0.001 for 0.1%, found {value:g}")


def _file(value: object, name: str) -> None:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name}: expected the name of a file, found {value!r}")


@dataclass(frozen=True, kw_only=True)
class Sampling(OptionGroup):
    title = "Measuring"

    target_blocking: float | None = option(
        None, "SHARE", "In place of --load, find the load that blocks this share of the requests.", _share
    )
    arrivals: int = option(1_000_000, "N", "The arrivals counted at each load.", whole_number(1, 10**15))
    replications: int = option(10, "N", "Independent runs that share them.", whole_number(2, 10_000))
    trace: str | None = option(None, "FILE", "Write a JSON line for each arrival of the first replication.", _file)

    def __post_init__(self) -> None:
        super().__post_init__()
        whole(self.arrivals, "arrivals", self.replications)
        if self.target_blocking and self.arrivals * self.target_blocking < _FEWEST_BLOCKINGS:
            needed = f"{_FEWEST_BLOCKINGS / self.target_blocking:,.0f}"
            raise InputError(f"arrivals: a blocking of {self.target_blocking:g} takes at least {needed} to find")

    def loads(self, load: float | Iterable[float] | None) -> list[float]:
        """The loads that are given, as a list."""
        if (load is None) == (self.target_blocking is None):
            raise InputError(f"give --load or --target-blocking{', not both' * (load is not None)}")
        loads = [] if load is None else list(load) if isinstance(load, Iterable) else [load]
        whole(len(loads), "the number of loads", int(load is not None))
        for each in loads:
            number(each, "load", LEAST_LOAD, MOST_LOAD)
        if self.trace is not None and len(loads) != 1:
            raise InputError("trace: a trace is of one run, so give one --load")
        return [*map(float, loads)]


GROUPS = Sampling, Policy, Traffic
