"""Reasons why no design exists, which can be seen without solving."""

import math
from collections.abc import Callable, Iterator
from functools import wraps

import numpy as np

from wavecol.models.gwndp.cutsets import between_nodes, needs, outflow, starting_sets
from wavecol.models.gwndp.statement import DesignRun, Gwndp

DesignMethod = Callable[[Gwndp, DesignRun], None]


def unless_infeasible(method: DesignMethod) -> DesignMethod:
    """Run a method only if no simple test proves the design infeasible; otherwise note the cause.

    On a fixed topology that lacks capacity the method still runs, to find which connections are blocked.
    """

    @wraps(method)
    def solve(design: Gwndp, run: DesignRun) -> None:
        if (cause := next(_causes(design), None)) is not None:
            run.prove(math.inf, cause[0])
            run.notes.append(cause[1])
        if cause is None or (design.fixed and cause[0] in ("no route", "cut")):
            method(design, run)
        if cause is None and run.infeasible:
            run.notes.append("no routing fits in the most fibres that the links may have")

    return solve


def _causes(design: Gwndp) -> Iterator[tuple[str, str]]:
    network, traffic, ids = design.network, design.traffic, [node.id for node in design.instance.nodes]

    def demand(k: int) -> str:
        return f"from {ids[traffic.source[k]]} to {ids[traffic.target[k]]}"

    def named(inside: np.ndarray) -> str:
        return "{" + ", ".join(ids[node] for node in np.flatnonzero(inside)) + "}"

    for k in np.flatnonzero(traffic.size > traffic.capacity).tolist():
        size = traffic.user_sizes[traffic.kind[k]]
        yield "size", f"a connection of size {size:g} {demand(k)} is larger than a wavelength"
    if (inside := design.vulnerable_set(network.most)) is not None:
        yield "survival", f"traffic leaves {named(inside)}, and fewer than two links can"
    for k in np.flatnonzero(~design.routable).tolist():
        yield "no route", f"there is no route {demand(k)}"
    sets = starting_sets(design)
    available = design.wavelengths * outflow(sets, between_nodes(design, network.most.astype(np.float64))).round()
    wanted = needs(design, sets).lightpaths
    for index in sorted(np.flatnonzero(wanted > available).tolist(), key=lambda index: sets[index].sum()):
        nodes = named(sets[index])
        yield "cut", f"{wanted[index]} lightpaths must leave {nodes}, and {available[index]:.0f} can at the most"
