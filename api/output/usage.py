"""How a plan uses the links."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result
from wavecol.models.core.table import find_problem
from wavecol.output.summary import given_wavelengths
from wavecol.results.checking import check

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Span:
    """One direction of a link, or both under symmetric traffic, with its lightpaths by wavelength."""

    source: str
    target: str
    link: int
    fibres: int
    lit: "NDArray[np.int64]"
    name: str

    @property
    def load(self) -> float:
        return float(self.lit.mean()) / self.fibres


def spans(instance: Instance, result: Result) -> list[Span]:
    """Those that have fibres, in the order of the links. A result that fails its check is refused."""
    import numpy as np

    if not (verdict := check(instance, result, proofs=False)):
        raise InputError(f"the result does not fit the instance: {verdict.faults[0]}")
    if not find_problem(result.problem).on_fibres:
        raise InputError(f"a result of {result.problem} puts no lightpath on a link, so there is no load to show")
    used = 1 + max((max(path.wavelengths) for path in result.lightpaths), default=0)
    given = given_wavelengths(instance, result)
    symmetric = instance.symmetric and result.problem != "ltd-rwa"  # whose lightpaths are one-way
    built = None if result.fibres is None else {(f.source, f.target, f.link): f.count for f in result.fibres}
    found, between, arrow = [], defaultdict(list), "↔" if symmetric else "→"
    for index, link in enumerate(instance.candidates if built is not None else instance.links):
        forward = link.source, link.target
        for u, v in [forward] if link.one_way or symmetric else [forward, forward[::-1]]:
            if fibres := link.fibres if built is None else built.get((u, v, index), built.get((u, v, None), 0)):
                name = f"{u} {arrow} {v}"
                found.append(Span(u, v, index, fibres, np.zeros(given or used, dtype=np.int64), name))
                between[u, v].append(found[-1])
                between[v, u] += [found[-1]] * (symmetric and not link.one_way)
    for path in result.lightpaths:
        for hop, (ends, w) in enumerate(zip(pairwise(path.nodes), path.wavelengths, strict=True)):
            choices = [span for span in between[ends] if path.links is None or span.link == path.links[hop]]
            next((span for span in choices if span.lit[w] < span.fibres), choices[0]).lit[w] += 1
    return found
