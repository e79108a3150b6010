"""Random numbers for kernels: SplitMix64 (Steele, Lea and Flood 2014), with its state in the caller's array.

numba's own generator is one for each thread, so its numbers would depend on which worker runs a kernel.
"""

import numpy as np
from numpy.typing import NDArray

from wavecol.pricing.compiler import inline

RandomState = NDArray[np.uint64]


def random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inline
def below(random: RandomState, n: int) -> int:
    """A whole number from 0 to n - 1, for n up to 2**32."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = random[0]
    z = (z ^ z >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.int64((z >> np.uint64(32)) * np.uint64(n) >> np.uint64(32))  # type: ignore[return-value]


@inline
def uniform(random: RandomState) -> float:
    """A number from 0 to below 1."""
    return below(random, 1 << 30) / (1 << 30)
