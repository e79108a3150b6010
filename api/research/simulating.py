"""Dynamic traffic, and its file."""

import time
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import Any, Literal, TypeVar

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.instances.files import PathLike, read_text, require_writable, write_text
from wavecol.models.core.declarations import OptionGroup
from wavecol.models.core.limits import Limits
from wavecol.models.optical.options import RouteRules
from wavecol.models.simulation.options import GROUPS, Policy, Sampling, Traffic
from wavecol.models.simulation.outcome import LoadRun, Simulation, TargetLoad
from wavecol.models.simulation.request import OwnPolicy
from wavecol.version import versions

FORMAT = "wavecol-simulation/1"

GroupT = TypeVar("GroupT", bound=OptionGroup)


def simulate(
    instance: Instance,
    load: float | Iterable[float] | None,
    *,
    wavelengths: int | None = None,
    converters: Literal["all"] | Sequence[str] | None = None,
    arrivals: int = Sampling.arrivals,
    replications: int = Sampling.replications,
    seed: int = 0,
    jobs: int | None = None,
    **policy: Any,
) -> Simulation:
    """Measure the blocking of Poisson arrivals with exponential holding times. Ctrl-C returns what it has.

    Args:
        load: The whole network's, in Erlang, or several of them. It is split in proportion to the demands. With
            ``target_blocking`` it is None.
        arrivals: Those counted at each load, over all its replications. Each replication warms up first.
        policy: The fields of `Policy` and of `Traffic`, and these three. ``target_blocking`` asks for the load that
            blocks this share. ``trace`` names a file for the first replication's arrivals. ``policy`` is a function
            that takes a `Request` and the `FreeSpectrum`, and returns a route and a first slot, or None to block.

    >>> import wavecol
    >>> simulation = wavecol.simulate(wavecol.read("nsf-uniform"), 100, wavelengths=8, arrivals=100_000)
    >>> round(simulation.runs[0].blocking, 1)
    0.2
    """
    from wavecol.cg import Clock
    from wavecol.models.core.interrupts import listening
    from wavecol.models.simulation.replications import Simulator
    from wavecol.models.simulation.tables import make_tables
    from wavecol.models.simulation.target_load import find_load
    from wavecol.models.simulation.trace import open_trace
    from wavecol.models.simulation.traffic import OfferedTraffic

    own: OwnPolicy | None = policy.pop("policy", None)
    options = _with_defaults(policy, own) | {"arrivals": arrivals, "replications": replications}
    sampling, chosen, traffic = _group(Sampling, options), _group(Policy, options), _group(Traffic, options)
    limits, rules = Limits(seed=seed, jobs=jobs), RouteRules(wavelengths=wavelengths, converters=converters)
    for group in (rules, chosen, traffic):
        group.require_fit(instance)
    converting = rules.in_effect(instance)["converters"]
    if own and converting:
        raise InputError("your policy picks one wavelength from end to end; give converters=[] for no conversion")
    if any(demand.protection not in (None, "none") for demand in instance.demands):
        raise InputError("a simulation cannot honour protected demands; solve can")
    loads, width = sampling.loads(load), rules.require_wavelengths(instance, "a simulation")
    if sampling.trace is not None:
        require_writable(sampling.trace)

    began, clock = time.perf_counter(), Clock()
    runs: list[LoadRun] = []
    target: TargetLoad | None = None
    with listening(clock) as prepared:
        offered = OfferedTraffic(instance, rules, traffic, jobs)
        with prepared():
            simulator = Simulator(offered, make_tables(offered, width, chosen, clock), own, limits, clock)
            if share := sampling.target_blocking:
                runs, target = find_load(simulator.measure, share, simulator.full_load, arrivals, replications)
            else:
                with nullcontext() if sampling.trace is None else open_trace(sampling.trace) as trace:
                    runs = simulator.measure(loads, arrivals, replications, trace)
    return Simulation(
        instance=instance.name,
        digest=instance.digest,
        wavelengths=width,
        converters=converting,
        policy=chosen,
        own_policy=None if own is None else getattr(own, "__name__", type(own).__name__),
        traffic=None if traffic == Traffic() else traffic,
        bandwidth_unit=offered.unit,
        replications=replications,
        seed=seed,
        seconds=round(time.perf_counter() - began, 4),
        stopped=clock.interruption,
        versions=dict(versions()),
        target=target,
        runs=tuple(runs),
    )


def _with_defaults(options: dict[str, Any], own: OwnPolicy | None) -> dict[str, Any]:
    """Priced routing, and a policy of the user's, choose the block themselves."""
    names = ["policy", *(name for group in GROUPS for name in group.declarations())]
    for name in options.keys() - names:
        raise InputError(unknown("option", name, names))
    if own is None:
        if options.get("assignment") == "own":
            raise InputError("the assignment own is that of a function: give one to wavecol.simulate as policy=")
        return ({"assignment": "priced"} if options.get("routing") == "priced" else {}) | options
    if not callable(own):
        raise InputError(f"policy: expected a function of a request and the free spectrum, found {own!r:.60}")
    if options.get("assignment", "own") != "own":
        raise InputError("your policy picks the block itself, so it takes no assignment")
    return {"routing": "k-shortest", "assignment": "own"} | options


def _group(group: type[GroupT], options: dict[str, Any]) -> GroupT:
    return group(**{name: value for name, value in options.items() if name in group.declarations()})


def read_simulation(path: PathLike) -> Simulation:
    """Read a simulation that was stored in the format ``wavecol-simulation``."""
    from wavecol.instances.documents import parse

    return parse(read_text(path), path, Simulation, FORMAT)


def write_simulation(simulation: Simulation, path: PathLike) -> None:
    """Write a simulation as JSON, atomically."""
    from wavecol.instances.documents import members, render

    write_text(path, render({"format": FORMAT, **members(simulation)}))
