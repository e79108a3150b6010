"""What a solve returns, and what a check of it finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from wavecol.instances import Reading
from wavecol.instances.elements import Lightpath as Lightpath
from wavecol.models.core.options import Options

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, slots=True)
class Refusal:
    """Requests that a plan leaves out: for lack of ``capacity``, or because there is ``no route`` at all.

    With ``no backup`` there is a route, but no two that cannot fail together. ``cause`` then says what is in the way.
    On a flexible grid ``demand`` is the index of their demand, and ``cause`` also says when no mode reaches.
    """

    source: str
    target: str
    count: int
    reason: Literal["capacity", "no route", "no backup"]
    size: float | None = None
    cause: str | None = None
    demand: int | None = None


@dataclass(frozen=True, slots=True)
class Fibres:
    """The fibres in one direction of a link, new and existing. ``link`` is its index, if the instance lists links."""

    source: str
    target: str
    count: int
    link: int | None = None


@dataclass(frozen=True, slots=True)
class Connection:
    """A groomed connection, or a share of a pair's packets, on a chain of lightpaths given by their indices."""

    source: str
    target: str
    size: float
    lightpaths: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class LinkPrice:
    """The price of a link in one direction, or in both under symmetric traffic."""

    link: int
    source: str
    target: str
    price: float


@dataclass(frozen=True, slots=True)
class NodePrice:
    """The price of passing through a node."""

    node: str
    price: float


@dataclass(frozen=True, slots=True)
class Failure:
    """One of three: a link by its index, a risk with all its links, or a node."""

    link: int | None = None
    risk: str | None = None
    node: str | None = None


@dataclass(frozen=True, slots=True)
class Progress:
    """The best plan's value and the best bound at one moment, and what the solver was doing."""

    seconds: float
    objective: int | float | None
    bound: int | float | None
    phase: str = ""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


@dataclass(frozen=True, slots=True)
class Premises:
    """What a result depends on and the instance's digest leaves out. Each is None if the problem does not read it.

    Attributes:
        wavelengths: Those on each fibre, whether the file or an option gave them.
        coordinates: A fingerprint of those that give links their lengths.
    """

    wavelengths: int | None = None
    coordinates: str | None = None


@dataclass(kw_only=True)
class Statistics:
    """The work that a method did. A figure that does not apply to it is None.

    Attributes:
        variables: The variables of the last model or master.
        rows: Its rows.
        columns: The columns that pricing generated.
        rounds: Pricing rounds.
        nodes: The nodes of the tree that were solved.
        steps: Subgradient steps.
        moves: Moves of the search.
        lp_bound: The value of the method's LP relaxation, if that was solved to the end.
        lagrangean_bound: The best Lagrangean bound, before rounding.
    """

    variables: int | None = None
    rows: int | None = None
    columns: int | None = None
    rounds: int | None = None
    nodes: int | None = None
    steps: int | None = None
    moves: int | None = None
    lp_bound: float | None = None
    lagrangean_bound: float | None = None

    def count(self, **work: int) -> None:
        """Add to the named counts."""
        for name, amount in work.items():
            setattr(self, name, (getattr(self, name) or 0) + amount)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A plan, a proven bound, and what it takes to check and to repeat them.

    Attributes:
        status: ``optimal`` (the bound meets the objective), ``feasible``, ``infeasible`` (proven), or
            ``unknown`` (no plan yet).
        objective: The plan's value; None without a plan.
        bound: The best proven bound, rounded where the objective is an integer; None if there is none.
        bound_source: The argument that proves the bound, or the infeasibility.
        seconds: The time that the solve took, without compiling.
        stopped: What ended the solve before its proof, if anything did.
        notes: What the user should know, in words.
        instance: The instance's name; ``digest`` is its fingerprint.
        premises: What it depends on beside the digest and the options; None in a result that does not say.
        batch_key: In a batch, a fingerprint of the run's files and options.
        reading: The files and options with which the instance was read.
        link_prices: The certificate of the flow bound. A link that is not listed has the price 0.
        node_prices, priced_failure: The rest of that certificate, under protection.
        length: The km of the new lightpaths and their backups; their hops, unless every link has a length.
        length_bound: No plan that serves the same requests within the same spectrum is shorter.
        length_prices: The certificate of that bound, in the unit of the length.
        history: Each change of the objective or the bound.
        refused: What the plan leaves out. A design that blocks anything is no solution, and has no objective.
        colours: In a graph, the colour (from 0) of each vertex that has one.
        costs: A design's cost by its parts, ``fibres`` and ``transponders``.
        transponders: A design's transponders, by node.
    """

    problem: str
    method: str
    status: Status
    objective: int | float | None
    bound: int | float | None
    bound_source: str | None = None
    length: int | float | None = None
    length_bound: int | float | None = None
    seconds: float = 0.0
    stopped: str | None = None
    notes: tuple[str, ...] = ()
    instance: str | None = None
    digest: str | None = None
    premises: Premises | None = None
    batch_key: str | None = None
    reading: Reading | None = None
    options: Options = field(default_factory=Options)
    versions: Mapping[str, str] = field(default_factory=dict)
    statistics: Statistics = field(default_factory=Statistics)
    history: tuple[Progress, ...] = ()
    link_prices: tuple[LinkPrice, ...] | None = None
    node_prices: tuple[NodePrice, ...] | None = None
    priced_failure: Failure | None = None
    length_prices: tuple[LinkPrice, ...] | None = None
    refused: tuple[Refusal, ...] | None = None
    colours: Mapping[str, int] | None = None
    costs: Mapping[str, float] | None = None
    transponders: Mapping[str, int] | None = None
    fibres: tuple[Fibres, ...] | None = None
    lightpaths: tuple[Lightpath, ...] = ()
    connections: tuple[Connection, ...] | None = None

    @property
    def gap(self) -> float | None:
        """``|objective - bound|`` over the larger of the two; None unless both are known."""
        return relative_gap(self.objective, self.bound)

    def __repr__(self) -> str:
        return f"<Result {self.problem} by {self.method}: {self.status}, {self.objective}, bound {self.bound}>"


@dataclass(frozen=True, slots=True)
class StoredRoute:
    """A route by its nodes and, where it runs on fibres, the indices of its links."""

    nodes: tuple[str, ...]
    links: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class StoredColumn:
    """A generated column, in the instance's own terms, so that no master's numbering is part of the format."""

    kind: Literal["route", "configuration", "lightpath", "traffic"]
    routes: tuple[StoredRoute, ...]


@dataclass(frozen=True)
class Verdict:
    """What a check found. It is true if there is no fault.

    Attributes:
        faults: What is wrong.
        verified: The claims that the checker confirmed.
        unverified: The claims that only a solver could confirm. They are no faults.
        lengths: The claims about the plan's length that it confirmed.
        rules: Where the rules that it checked by are not those of the instance alone.
    """

    faults: Sequence[str] = ()
    verified: Sequence[str] = ()
    unverified: Sequence[str] = ()
    rules: Sequence[str] = ()
    lengths: Sequence[str] = ()

    def __bool__(self) -> bool:
        return not self.faults


def uncertified(result: Result, wanted: bool = True) -> list[str]:
    """The claims of a result whose bound comes with no certificate, for a `Verdict`."""
    if not wanted or (result.bound is None and result.status != "infeasible"):
        return []
    claim = "infeasibility" if result.bound is None else f"the bound of {result.bound:,.10g}"
    return [f"{claim}, from {result.bound_source}"]


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    return 0.0 if objective == bound else abs(objective - bound) / max(abs(objective), abs(bound))
