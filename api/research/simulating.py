"""Dynamic traffic, and its file."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal

from wavecol.instances import InputError, Instance
from wavecol.instances.errors import unknown
from wavecol.instances.files import PathLike, read_text, write_text
from wavecol.instances.validation import number, whole
from wavecol.models.core.limits import Limits
from wavecol.models.core.problem import features
from wavecol.models.optical.options import RouteRules
from wavecol.models.simulation.outcome import Policy, Simulation
from wavecol.version import versions

if TYPE_CHECKING:
    from wavecol.models.optical.statement import LightpathProblem

FORMAT = "wavecol-simulation/1"


def simulate(
    instance: Instance,
    load: float | Iterable[float],
    *,
    wavelengths: int | None = None,
    converters: Literal["all"] | Sequence[str] | None = None,
    arrivals: int = 1_000_000,
    replications: int = 10,
    seed: int = 0,
    jobs: int | None = None,
    **policy: Any,
) -> Simulation:
    """Measure the blocking of Poisson arrivals with exponential holding times. Ctrl-C returns what it has.

    Args:
        load: The whole network's, in Erlang, or several of them. It is split in proportion to the demands.
        arrivals: Those counted at each load, over all its replications. Each replication warms up first.
        policy: The fields of `Policy`.

    >>> import wavecol
    >>> simulation = wavecol.simulate(wavecol.read("nsf-uniform"), 100, wavelengths=8, arrivals=100_000)
    >>> round(simulation.runs[0].blocking, 1)
    0.2
    """
    from wavecol.cg import Clock
    from wavecol.models.core.interrupts import listening
    from wavecol.models.optical.statement import LightpathProblem
    from wavecol.models.simulation.replications import replicate

    for name in policy.keys() - (names := [field.name for field in fields(Policy)]):
        raise InputError(unknown("option", name, names))
    chosen, limits = Policy(**policy), Limits(seed=seed, jobs=jobs)
    rules = RouteRules(wavelengths=wavelengths, converters=converters)
    rules.require_fit(instance)
    for feature in features(instance):
        raise InputError(f"a simulation cannot honour {feature}; solve can")
    loads = list(load) if isinstance(load, Iterable) else [load]
    whole(len(loads), "the number of loads", 1)
    for each in loads:
        number(each, "load", 1e-6, 1e7)
    whole(replications, "replications", 2, 10_000)
    whole(arrivals, "arrivals", replications, 10**15)
    width = rules.require_wavelengths(instance, "a simulation")
    began, clock, runs = time.perf_counter(), Clock(), []
    with listening(clock) as prepared:
        problem = LightpathProblem(instance, rules, jobs, True, width)
        _require_routes(problem)
        with prepared():
            runs = replicate(problem, chosen, [*map(float, loads)], arrivals, replications, limits, clock)
    return Simulation(
        instance=instance.name,
        digest=instance.digest,
        wavelengths=width,
        converters=tuple(
            node.id for node, converts in zip(instance.nodes, problem.network.converter, strict=True) if converts
        ),
        policy=chosen,
        replications=replications,
        seed=seed,
        seconds=round(time.perf_counter() - began, 4),
        stopped=clock.interruption,
        versions=dict(versions()),
        runs=tuple(runs),
    )


def _require_routes(problem: "LightpathProblem") -> None:
    for demand in problem.instance.demands:
        if demand.route or (demand.count and problem.pair_between(demand.source, demand.target) < 0):
            cause = "the routing chooses the routes, but it has its own" if demand.route else "there is no route"
            raise InputError(f"the demand from {demand.source} to {demand.target}: {cause}")
    if not problem.requests:
        raise InputError("there are no demands to split the load over")


def read_simulation(path: PathLike) -> Simulation:
    from wavecol.instances.documents import parse

    return parse(read_text(path), path, Simulation, FORMAT)


def write_simulation(simulation: Simulation, path: PathLike) -> None:
    """Write a simulation as JSON, atomically."""
    from wavecol.instances.documents import members, render

    write_text(path, render({"format": FORMAT, **members(simulation)}))
