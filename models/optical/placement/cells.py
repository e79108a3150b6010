"""Who holds which wavelength or slot on which fibre.

A cell has an ``owner``, which is a working route or a dedicated backup. Or else it has shared backups, at most one
``sharer`` for each failure. So the cells always hold a valid partial plan. Each holder is entered with its weight,
which is what evicting it costs. The last fibre belongs to no span, and stays empty.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.models.optical.placement.candidates import Candidates
from wavecol.models.optical.routing import RoutingProblem
from wavecol.models.optical.spectrum import INTACT
from wavecol.pricing.compiler import Ints, inline
from wavecol.pricing.graph import offsets, ranks

NOBODY, FIXED = -1, -2

Holders = NDArray[np.int32]
Weights = NDArray[np.float32]  # whole numbers, so that sums are exact


class Cells(NamedTuple):
    """Span e has the fibres ``first_fibre[e]:first_fibre[e + 1]``. The tables are by fibre and wavelength.

    Attributes:
        closed: Infinite where a lightpath in service or an unusable range keeps new owners out.
        total, signature: The sum of the holders' weights, and of a hash of each, to tell two cells' holders apart.
        sharer, sharer_weight: By fibre, failure and wavelength.
    """

    first_fibre: Ints
    closed: Weights
    total: Weights
    signature: Holders
    owner: Holders
    owner_weight: Weights
    sharer: Holders
    sharer_weight: Weights


class Requests(NamedTuple):
    """By request: its pair, its worth in steps of the objective, its weight, and its way or -1.

    By request, part and hop: its fibre, and its wavelength or the first slot of its block.
    """

    pair: Ints
    worth: Ints
    weight: Weights
    way: Ints
    fibre: Holders
    wavelength: Holders


def fibres_in_use(problem: RoutingProblem) -> Ints:
    """By span. None has a use for more fibres than there are routes."""
    return np.minimum(problem.network.fibres, 2 * (problem.requests + len(problem.instance.existing)))


def empty_cells(problem: RoutingProblem, width: int, failures: int) -> Cells:
    fibres = fibres_in_use(problem)
    first, span = offsets(fibres), np.repeat(np.arange(len(fibres)), fibres)
    rank = ranks(span)[:, None]
    shape, by_failure = (len(span) + 1, width), (len(span) + 1, failures, width)
    cells = Cells(
        first_fibre=first,
        closed=np.zeros(shape, np.float32),
        total=np.zeros(shape, np.float32),
        signature=np.zeros(shape, np.int32),
        owner=np.full(shape, NOBODY, np.int32),
        owner_weight=np.zeros(shape, np.float32),
        sharer=np.full(by_failure, NOBODY, np.int32),
        sharer_weight=np.zeros(by_failure, np.float32),
    )
    if problem.spectrum.live:  # what is in service has the last fibres of a span, its shared backups before the rest
        unowned = problem.spectrum.free(width, INTACT)
        cells.closed[:-1][rank >= problem.spectrum.free(width)[span]] = np.inf
        cells.owner[:-1][rank >= unowned[span]], cells.owner_weight[:-1][rank >= unowned[span]] = FIXED, np.inf
        for (e, w), calls in problem.spectrum.standby.items() if failures else ():
            for failure, count in calls.items() if w < width else ():
                taken = slice(*(first[e] + np.clip([unowned[e, w] - count, unowned[e, w]], 0, fibres[e])))
                cells.sharer[taken, failure, w], cells.sharer_weight[taken, failure, w] = FIXED, np.inf
    return cells


@inline
def hold(ways: Candidates, cells: Cells, requests: Requests, request: int, step: int) -> None:
    """Enter a request in the cells of its way (1), or take it out (-1)."""
    way, weight = requests.way[request], requests.weight[request]
    holder, held = request if step > 0 else NOBODY, weight if step > 0 else 0
    for part in range(2):
        low, high = ways.first_failure[way], ways.first_failure[way + part]
        for hop in range(ways.start[2 * way + part + 1] - ways.start[2 * way + part]):
            fibre, first = requests.fibre[request, part, hop], requests.wavelength[request, part, hop]
            for w in range(first, first + ways.slots[2 * way + part]):
                cells.total[fibre, w] += step * weight
                cells.signature[fibre, w] ^= (request + 1) * 0x9E3779B1 >> 7 & 0x7FFFFFFF
                if low == high:
                    cells.owner[fibre, w], cells.owner_weight[fibre, w] = holder, held
                for index in range(low, high):
                    failure = ways.failure[index]
                    cells.sharer[fibre, failure, w], cells.sharer_weight[fibre, failure, w] = holder, held


@inline
def _note(holder: int, found: Ints, count: int) -> int:
    for index in range(count):
        if found[index] == holder:
            return count
    found[count] = holder
    return count + (holder != NOBODY)


@inline
def in_the_way(
    ways: Candidates, cells: Cells, way: int, part: int, fibre: int, first: int, found: Ints, count: int
) -> int:
    """Add to the first ``count`` of ``found`` the holders that keep a route out of its cells, and count them all."""
    low, high = ways.first_failure[way], ways.first_failure[way + part]
    for w in range(first, first + ways.slots[2 * way + part]):
        count = _note(FIXED if low == high and cells.closed[fibre, w] else cells.owner[fibre, w], found, count)
        if cells.owner[fibre, w] == NOBODY and (low < high or cells.total[fibre, w]):
            for index in range(high - low or cells.sharer.shape[1]):
                sharer = cells.sharer[fibre, ways.failure[low + index] if low < high else index, w]
                count = count if sharer == NOBODY else _note(sharer, found, count)
    return count
