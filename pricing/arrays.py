"""Allocating and copying the work arrays of kernels, which cannot allocate or assign slices themselves."""

import numpy as np

from wavecol.pricing.compiler import Ints, inline


def ints(*shape: int, fill: int = 0) -> Ints:
    """An integer array. ``ints(1)`` is a number that a kernel can change in its caller's NamedTuple."""
    return np.full(shape, fill, dtype=np.int64)


@inline
def copy_into(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]
