"""What a user may ask of a solve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.instance import Instance
from wavecol.instances.validation import MAX_COUNT, MAX_KM, number, positive, whole


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `wavecol.solve`. Each is honoured, or refused by a problem or method that cannot.

    Attributes:
        wavelengths: The wavelengths on each fibre, in place of the instance's count.
        converters: ``"all"``, or the nodes that convert wavelengths, in place of the instance's.
        max_conversions: The most conversions on a lightpath.
        max_hops: The most links on a lightpath.
        reach: The longest lightpath, in km from end to end.
        columns: What branch-and-price generates: ``path`` (with its wavelength) or ``configuration`` columns.
        relax: Solve a compact model as its LP relaxation, for a bound and no plan.
        path_hops: The path models list only routes of at most this many links. Unlike ``max_hops`` it is no
            rule of the problem, so a model that leaves a route out proves no bound.
        fixed_topology: Design on the ``fibres`` of the instance's links, and build no others.
        survivable: Design a topology that still joins the ends of every demand after any one link is cut.
        floor: The traffic for each fibre that the design heuristics H1 and H2 ask before they build it.
        penalty: The weight of blocked traffic in the local and tabu searches on H1 and H2.
        tenure: The fewest and the most iterations for which those tabu searches forbid a link.
        neighbourhood: The fraction of the moves that those searches try in each iteration.
        degree: In a lightpath topology, the most lightpaths that leave a node, and the most that enter it.
        transmitters, receivers: The two halves of ``degree``, where they differ.
        two_way: A lightpath topology has the opposite of each of its lightpaths.
        objective: What ``ltd-rwa`` minimises: ``congestion`` (the default) or ``delay``.
        capacity: The traffic that a lightpath of a topology carries, in packets for each unit of time.
        km_delay: The propagation delay of a km in that unit of time; by default 0.005, which is in milliseconds.
        node_limit: The most nodes of a tree.
        time_limit: Seconds, or None for no limit. Compiling is not charged.
        iterations: The most iterations of each loop: subgradient steps, pricing rounds, tree nodes and batches of
            search moves. With it, only the time limit itself can make two runs with one seed differ.
        gap: Stop once the proven relative gap is at most this.
        seed: Seeds every random choice.
        jobs: The most worker threads; by default, one a core. The answer does not depend on it.
    """

    wavelengths: int | None = None
    converters: Literal["all"] | Sequence[str] | None = None
    max_conversions: int | None = None
    max_hops: int | None = None
    reach: float | None = None
    columns: Literal["path", "configuration"] | None = None
    relax: bool = False
    path_hops: int | None = None
    fixed_topology: bool = False
    survivable: bool = False
    floor: float = 0.0
    penalty: float = 100.0
    tenure: tuple[int, int] = (1, 5)
    neighbourhood: float = 1.0
    degree: int | None = None
    transmitters: int | None = None
    receivers: int | None = None
    two_way: bool = False
    objective: Literal["congestion", "delay"] | None = None
    capacity: float | None = None
    km_delay: float | None = None
    node_limit: int | None = None
    time_limit: float | None = 60.0
    iterations: int | None = None
    gap: float = 0.0
    seed: int = 0
    jobs: int | None = None

    def __post_init__(self) -> None:
        for name, least in _COUNTS.items():
            if (value := getattr(self, name)) is not None:
                whole(value, name, least, MAX_COUNT if name == "wavelengths" else 2**62)
        for name, choices in (("columns", ("path", "configuration")), ("objective", ("congestion", "delay"))):
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name}: {unknown('kind', str(value), choices)}")
        if self.capacity is not None:
            positive(self.capacity, "capacity")
        if self.km_delay is not None:
            number(self.km_delay, "km_delay", 0)
        whole(self.seed, "seed", 0)
        for name in ("gap", "floor", "penalty"):
            number(getattr(self, name), name, 0)
        if self.gap >= 1:
            raise InputError(f"gap: expected a fraction below 1, such as 0.05 for 5%, found {self.gap:g}")
        number(self.neighbourhood, "neighbourhood", 1e-6, 1)
        object.__setattr__(self, "tenure", _interval(self.tenure))
        if self.time_limit == float("inf"):
            object.__setattr__(self, "time_limit", None)
        if self.time_limit is not None:
            number(self.time_limit, "time_limit", 0)
        if self.reach is not None:
            number(self.reach, "reach", 0, MAX_KM)
        if self.converters is not None and not (isinstance(self.converters, str) and self.converters == "all"):
            object.__setattr__(self, "converters", _node_ids(self.converters))

    def rules(self) -> dict[str, object]:
        """The options that say which plans are allowed, and so what a bound is a bound on."""
        return {field.name: getattr(self, field.name) for field in fields(self) if field.name in _RULES}

    def chosen(self) -> list[str]:
        """The options that are set, of those that not every method honours."""
        changed = (field.name for field in fields(self) if getattr(self, field.name) != field.default)
        return [name for name in changed if name not in _UNIVERSAL]


_COUNTS = {
    "wavelengths": 1,
    "max_conversions": 0,
    "max_hops": 1,
    "path_hops": 1,
    "degree": 1,
    "transmitters": 1,
    "receivers": 1,
    "node_limit": 1,
    "iterations": 1,
    "jobs": 1,
}
_RULES = {"wavelengths", "converters", "max_conversions", "max_hops", "reach", "fixed_topology", "survivable"}
_RULES |= {"degree", "transmitters", "receivers", "two_way", "objective", "capacity", "km_delay"}
_UNIVERSAL = {"time_limit", "iterations", "gap", "seed", "jobs"}


def _interval(given: object) -> tuple[int, int]:
    if not isinstance(given, Sequence) or len(given) != 2:
        raise InputError(f"tenure: expected the fewest and the most iterations, found {given!r}")
    whole(given[0], "tenure", 0, MAX_COUNT)
    whole(given[1], "tenure", given[0], MAX_COUNT)
    return given[0], given[1]


def _node_ids(given: object) -> tuple[str, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f'converters: expected "all" or a list of node ids, found {given!r}')
    return tuple(map(str, given))


def require_wavelengths(instance: Instance, options: Options, asker: str) -> int:
    """The wavelengths on each fibre: those of the options, or else the instance's."""
    if (wavelengths := options.wavelengths or instance.wavelengths) is None:
        raise InputError(f'{asker} needs a number of wavelengths: give --wavelengths, or "wavelengths" in the file')
    return int(wavelengths)
