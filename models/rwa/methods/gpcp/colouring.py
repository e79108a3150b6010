"""A colouring of candidate paths, which may have conflicts.

Conflicts are counted on the links and not in a graph of the paths. That needs no table of path pairs, and lets a
link have several fibres.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.pricing.compiler import Ints, inline
from wavecol.pricing.random import RandomState, below


class Candidates(NamedTuple):
    """Pair k has the paths ``first[k]:first[k + 1]``, the shortest first, and wants ``demand[k]`` lightpaths.

    Path p has the hops ``start[p]:start[p + 1]``. By hop: its span, and whether a converter comes before it.
    """

    first: Ints
    demand: Ints
    pair: Ints
    start: Ints
    span: Ints
    converts: NDArray[np.bool_]
    fibres: Ints


class Colouring(NamedTuple):
    """The first ``size[0]`` lightpaths. Each has a ``path``, and two colours: before the hop ``split``, and from it on.

    ``use`` is by span and colour, ``load`` by span, and ``accepted`` by pair.
    """

    size: Ints
    path: Ints
    split: Ints
    colour: Ints
    use: Ints
    load: Ints
    accepted: Ints


def empty_colouring(candidates: Candidates, wavelengths: int) -> Colouring:
    spans, requests = len(candidates.fibres), int(candidates.demand.sum())
    shapes = 1, requests, requests, (requests, 2), (spans, wavelengths), spans, len(candidates.demand)
    return Colouring._make(np.zeros(shape, dtype=np.int64) for shape in shapes)


@inline
def part_hops(candidates: Candidates, colouring: Colouring, index: int, part: int) -> tuple[int, int]:
    """The hops of the first (0) or second (1) part of a lightpath."""
    path, split = colouring.path[index], colouring.split[index]
    return (split, candidates.start[path + 1]) if part else (candidates.start[path], split)


@inline
def conflicts_in(candidates: Candidates, colouring: Colouring, low: int, high: int, colour: int, present: int) -> int:
    """The conflicts of some hops in a colour. ``present`` is 1 if they have it already."""
    total = 0
    for hop in range(low, high):
        span = candidates.span[hop]
        total += max(0, colouring.use[span, colour] - present + 1 - candidates.fibres[span])
    return total


@inline
def conflicts(candidates: Candidates, colouring: Colouring, index: int, part: int) -> int:
    low, high = part_hops(candidates, colouring, index, part)
    return conflicts_in(candidates, colouring, low, high, colouring.colour[index, part], 1)


@inline
def occupy(candidates: Candidates, colouring: Colouring, index: int, part: int, step: int) -> None:
    """Take (1) or release (-1) the channels of one part of a lightpath."""
    low, high = part_hops(candidates, colouring, index, part)
    for hop in range(low, high):
        colouring.use[candidates.span[hop], colouring.colour[index, part]] += step
        colouring.load[candidates.span[hop]] += step


@inline
def best_colour(
    candidates: Candidates, colouring: Colouring, low: int, high: int, random: RandomState
) -> tuple[int, int]:
    """The lowest colour with no conflict, or else a random one of those with the fewest; and their number."""
    best, fewest, ties = 0, 1 << 30, 0
    for colour in range(colouring.use.shape[1]):
        count = conflicts_in(candidates, colouring, low, high, colour, 0)
        if not count:
            return colour, 0
        if count <= fewest:
            ties, fewest = 1 if count < fewest else ties + 1, count
            best = best if below(random, ties) else colour
    return best, fewest


@inline
def accept(candidates: Candidates, colouring: Colouring, path: int, may_convert: bool, random: RandomState) -> None:
    """Add a lightpath with the fewest conflicts. It is split at a converter only if that makes them fewer."""
    index, low, high = colouring.size[0], candidates.start[path], candidates.start[path + 1]
    colour, fewest = best_colour(candidates, colouring, low, high, random)
    split, onward = high, colour
    for hop in range(low + 1, high if may_convert else 0):
        if fewest and candidates.converts[hop]:
            first, before = best_colour(candidates, colouring, low, hop, random)
            second, after = best_colour(candidates, colouring, hop, high, random)
            if before + after < fewest:
                fewest, split, colour, onward = before + after, hop, first, second
    colouring.path[index], colouring.split[index] = path, split
    colouring.colour[index, 0], colouring.colour[index, 1] = colour, onward
    for part in range(2):
        occupy(candidates, colouring, index, part, 1)
    colouring.size[0] += 1
    colouring.accepted[candidates.pair[path]] += 1


@inline
def copy_lightpath(source: Colouring, index: int, target: Colouring, place: int) -> None:
    target.path[place], target.split[place] = source.path[index], source.split[index]
    target.colour[place, 0], target.colour[place, 1] = source.colour[index, 0], source.colour[index, 1]


@inline
def reject(candidates: Candidates, colouring: Colouring, index: int) -> None:
    for part in range(2):
        occupy(candidates, colouring, index, part, -1)
    colouring.accepted[candidates.pair[colouring.path[index]]] -= 1
    colouring.size[0] -= 1
    copy_lightpath(colouring, colouring.size[0], colouring, index)
