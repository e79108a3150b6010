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
from wavecol.models.dynamic.outcome import Policy, Simulation
from wavecol.models.options import Options, require_wavelengths
from wavecol.version import versions

if TYPE_CHECKING:
    from wavecol.models.rwa.statement import Rwa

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
    from wavecol.models.dynamic.replications import replicate
    from wavecol.models.rwa.statement import Rwa

    for name in policy.keys() - (names := [field.name for field in fields(Policy)]):
        raise InputError(unknown("option", name, names))
    chosen, options = Policy(**policy), Options(wavelengths=wavelengths, converters=converters, seed=seed, jobs=jobs)
    loads = list(load) if isinstance(load, Iterable) else [load]
    whole(len(loads), "the number of loads", 1)
    for each in loads:
        number(each, "load", 1e-6, 1e7)
    whole(replications, "replications", 2, 10_000)
    whole(arrivals, "arrivals", replications, 10**15)
    width = require_wavelengths(instance, options, "a simulation")
    began, clock, runs = time.perf_counter(), Clock(), []
    with listening(clock) as prepared:
        rwa = Rwa(instance, options, "requests", width)
        _require_routes(rwa)
        with prepared():
            runs = replicate(rwa, chosen, [*map(float, loads)], arrivals, replications, options.of(Limits), clock)
    return Simulation(
        instance=instance.name,
        digest=instance.digest,
        wavelengths=width,
        converters=tuple(
            node.id for node, converts in zip(instance.nodes, rwa.network.converter, strict=True) if converts
        ),
        policy=chosen,
        replications=replications,
        seed=seed,
        seconds=round(time.perf_counter() - began, 4),
        stopped=clock.interruption,
        versions=dict(versions()),
        runs=tuple(runs),
    )


def _require_routes(rwa: "Rwa") -> None:
    for demand in rwa.instance.demands:
        if demand.route or (demand.count and rwa.pair_between(demand.source, demand.target) < 0):
            cause = "the routing chooses the routes, but it has its own" if demand.route else "there is no route"
            raise InputError(f"the demand from {demand.source} to {demand.target}: {cause}")
    if not rwa.requests:
        raise InputError("there are no demands to split the load over")


def read_simulation(path: PathLike) -> Simulation:
    from wavecol.instances.documents import parse

    return parse(read_text(path), path, Simulation, FORMAT)


def write_simulation(simulation: Simulation, path: PathLike) -> None:
    """Write a simulation as JSON, atomically."""
    from wavecol.instances.documents import members, render

    write_text(path, render({"format": FORMAT, **members(simulation)}))
