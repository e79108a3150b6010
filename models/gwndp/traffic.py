"""The connections to groom, in whole units, and how they pack into lightpaths."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise

import numpy as np

from wavecol.instances import InputError, Instance
from wavecol.pricing.compiler import Ints

MOST_UNITS = 10_000_000
_ROUNDING = Fraction(1, 10**15)  # relative: 3 * 1e-9 is not the float 3e-9, but is meant to be


@dataclass(frozen=True)
class Traffic:
    """Demands that differ in source, target or size. The unit is the greatest common divisor of the sizes.

    Attributes:
        capacity: The units that fit in a lightpath.
        sizes: The distinct sizes in units, from the largest down. ``user_sizes`` has them as the instance does.
        kind: By demand, the index of its size.
        volume: The units from each node to each other.
    """

    capacity: int
    sizes: Ints
    user_sizes: tuple[float, ...]
    source: Ints
    target: Ints
    kind: Ints
    count: Ints
    volume: Ints

    @property
    def size(self) -> Ints:
        """By demand, the units of one connection."""
        return self.sizes[self.kind]

    @property
    def nested(self) -> bool:
        """Whether each size divides the next and the capacity. Then whatever fits in sum can be packed."""
        return all(larger % smaller == 0 for larger, smaller in pairwise([self.capacity, *self.sizes.tolist()]))

    def connections(self) -> Ints:
        """By connection, its demand."""
        return np.repeat(np.arange(len(self.count)), self.count)

    def patterns(self, most: int) -> Ints | None:
        """Each way to fill a lightpath so that nothing more fits, as counts by size; None if there are too many."""
        sizes, available = self.sizes.tolist(), np.bincount(self.kind, self.count).astype(np.int64).tolist()

        def fill(chosen: tuple[int, ...], residual: int) -> Iterator[tuple[int, ...] | None]:
            if (kind := len(chosen)) == len(sizes):
                counts = zip(chosen, available, sizes, strict=True)
                yield chosen if all(n == limit or size > residual for n, limit, size in counts) else None
                return
            fit = min(available[kind], residual // sizes[kind])
            for count in range(fit, fit - 1 if kind == len(sizes) - 1 else -1, -1):
                yield from fill((*chosen, count), residual - count * sizes[kind])

        effort = 20 * most + 1000
        tried = list(islice(fill((), self.capacity), effort)) if len(sizes) <= 100 else None
        found = [pattern for pattern in tried or () if pattern is not None]
        return None if tried is None or len(tried) == effort or len(found) > most else np.array(found, dtype=np.int64)


def build_traffic(instance: Instance, capacity: float) -> Traffic:
    """A demand with no size fills a wavelength. Only the ratios of the sizes count, less their rounding errors."""
    counts: Counter[tuple[int, int, float]] = Counter()
    for demand in instance.demands:
        if demand.count:
            ends = instance.node_index[demand.source], instance.node_index[demand.target]
            counts[(*ends, capacity if demand.size is None else demand.size)] += int(demand.count)
    user_sizes = sorted({size for _, _, size in counts}, reverse=True)
    largest = user_sizes[0] if user_sizes else capacity
    exact = [_ratio(size, largest) for size in user_sizes]
    units = math.lcm(*(ratio.denominator for ratio in exact))  # in the largest size
    held = math.floor(Fraction(float(capacity)) / Fraction(float(largest)) * units * (1 + _ROUNDING))  # by a lightpath
    if max(held, units) > MOST_UNITS:
        raise InputError(f"the sizes are finer than one part in {MOST_UNITS:,} of a wavelength; round them")
    sizes = np.array([int(ratio * units) for ratio in exact], dtype=np.int64)
    kind_of = {size: kind for kind, size in enumerate(user_sizes)}
    rows = sorted((source, target, kind_of[size], count) for (source, target, size), count in counts.items())
    source, target, kind, count = np.array(rows, dtype=np.int64).reshape(-1, 4).T.copy()
    volume = np.zeros((len(instance.nodes),) * 2, dtype=np.int64)
    np.add.at(volume, (source, target), sizes[kind] * count)
    return Traffic(held, sizes, tuple(user_sizes), source, target, kind, count, volume)


def _ratio(size: float, largest: float) -> Fraction:
    exact = Fraction(float(size)) / Fraction(float(largest))
    simple = exact.limit_denominator(MOST_UNITS)
    return simple if abs(simple - exact) <= _ROUNDING * exact else exact
