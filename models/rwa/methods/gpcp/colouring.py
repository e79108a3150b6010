"""A colouring of candidate paths, which may have conflicts.

Conflicts are counted on the links and not in a graph of the paths. That needs no table of path pairs, and lets a
link have several fibres.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wavecol.pricing.compiler import Ints, inline
from wavecol.pricing.random import RandomState, below

PATH, SPLIT, COLOUR = 0, 1, 2  # columns of `Colouring.lightpath`; the second colour follows the first


class Candidates(NamedTuple):
    """Pair k has the paths ``first[k]:first[k + 1]``, the shortest first, and wants ``asked[k]`` lightpaths.

    Path p has the hops ``start[p]:start[p + 1]``. By hop: its span, and whether a converter comes before it.
    """

    first: Ints
    asked: Ints
    pair: Ints
    start: Ints
    span: Ints
    converts: NDArray[np.bool_]
    fibres: Ints


class Colouring(NamedTuple):
    """The first ``size[0]`` lightpaths. Each has one colour before the hop ``SPLIT``, and another from there on.

    ``use`` is by span and colour, ``load`` by span, and ``accepted`` by pair.
    """

    size: Ints
    lightpath: Ints
    use: Ints
    load: Ints
    accepted: Ints


def blank(candidates: Candidates, wavelengths: int) -> Colouring:
    spans, requests = len(candidates.fibres), int(candidates.asked.sum())
    shapes = 1, (requests, 4), (spans, wavelengths), spans, len(candidates.asked)
    return Colouring._make(np.zeros(shape, dtype=np.int64) for shape in shapes)


@inline
def stretch(candidates: Candidates, colouring: Colouring, index: int, part: int) -> tuple[int, int]:
    """The hops of the first (0) or second (1) part of a lightpath."""
    path, split = colouring.lightpath[index, PATH], colouring.lightpath[index, SPLIT]
    return (split, candidates.start[path + 1]) if part else (candidates.start[path], split)


@inline
def clashes(candidates: Candidates, colouring: Colouring, low: int, high: int, colour: int, present: int) -> int:
    """The conflicts of some hops in a colour. ``present`` is 1 if they have it already."""
    total = 0
    for hop in range(low, high):
        span = candidates.span[hop]
        total += max(0, colouring.use[span, colour] - present + 1 - candidates.fibres[span])
    return total


@inline
def conflicts(candidates: Candidates, colouring: Colouring, index: int, part: int) -> int:
    low, high = stretch(candidates, colouring, index, part)
    return clashes(candidates, colouring, low, high, colouring.lightpath[index, COLOUR + part], 1)


@inline
def paint(candidates: Candidates, colouring: Colouring, index: int, part: int, step: int) -> None:
    low, high = stretch(candidates, colouring, index, part)
    for hop in range(low, high):
        colouring.use[candidates.span[hop], colouring.lightpath[index, COLOUR + part]] += step
        colouring.load[candidates.span[hop]] += step


@inline
def best_colour(
    candidates: Candidates, colouring: Colouring, low: int, high: int, random: RandomState
) -> tuple[int, int]:
    """The lowest colour with no conflict, or else a random one of those with the fewest; and their number."""
    best, fewest, ties = 0, 1 << 30, 0
    for colour in range(colouring.use.shape[1]):
        count = clashes(candidates, colouring, low, high, colour, 0)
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
    row = colouring.lightpath
    row[index, PATH], row[index, SPLIT], row[index, COLOUR], row[index, COLOUR + 1] = path, split, colour, onward
    for part in range(2):
        paint(candidates, colouring, index, part, 1)
    colouring.size[0] += 1
    colouring.accepted[candidates.pair[path]] += 1


@inline
def reject(candidates: Candidates, colouring: Colouring, index: int) -> None:
    for part in range(2):
        paint(candidates, colouring, index, part, -1)
    colouring.accepted[candidates.pair[colouring.lightpath[index, PATH]]] -= 1
    colouring.size[0] -= 1
    for column in range(4):
        colouring.lightpath[index, column] = colouring.lightpath[colouring.size[0], column]
