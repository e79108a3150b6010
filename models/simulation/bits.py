"""Sets of slots or wavelengths as masks: a bit for each, in words of 62 so that they stay positive.

A mask has room for one more than there are, so it always ends in a clear bit.
"""

from typing import Any, cast

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from wavecol.pricing.compiler import Ints, inline

BITS = 62

# numba compiles a helper once more for each plain constant that it is given, and not for this.
ZERO = cast(int, np.int64(0))


def masks_of(members: NDArray[np.bool_]) -> Ints:
    """A mask for each row."""
    places = np.arange(members.shape[1] + 1)
    bits = np.zeros((len(members), len(places)), dtype=np.int64)
    bits[:, :-1] = members
    return np.ascontiguousarray(np.add.reduceat(bits << places % BITS, places[::BITS], axis=1))


@intrinsic  # type: ignore[untyped-decorator]
def _popcount(_typing: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


@inline
def has(mask: Ints, place: int) -> bool:
    return bool(mask[place // BITS] >> place % BITS & 1)


@inline
def next_set(mask: Ints, place: int) -> int:
    """The first member from a place on, or -1."""
    word = place // BITS
    rest = mask[word] & -1 << place % BITS
    while not rest and word + 1 < len(mask):
        word, rest = word + 1, mask[word + 1]
    return int(word * BITS + trailing_zeros(rest)) if rest else -1


@inline
def next_clear(mask: Ints, place: int) -> int:
    """The first that is no member, from a place on."""
    word = place // BITS
    end = trailing_zeros(~mask[word] & -1 << place % BITS)
    while end == BITS:
        word, end = word + 1, trailing_zeros(~mask[word + 1])
    return int(word * BITS + end)


@inline
def run_below(mask: Ints, place: int) -> int:
    """How many members lie just below a place, with none missing between them."""
    word = place // BITS
    clear = ~mask[word] & (1 << place % BITS) - 1
    while not clear and word:
        word, clear = word - 1, ~mask[word - 1] & (1 << BITS) - 1
    return int(place - word * BITS - 64 + leading_zeros(clear))


@inline
def last_set(mask: Ints) -> int:
    """The highest member of a mask that has one."""
    word = len(mask) - 1
    while not mask[word]:
        word -= 1
    return int(word * BITS + 63 - leading_zeros(mask[word]))


@inline
def count(mask: Ints, start: int, width: int) -> int:
    """The members in a block."""
    word, low = start // BITS, start % BITS
    members, rest, left = 0, mask[word] >> low, width
    while left > BITS - low:
        members, left, word, low = members + _popcount(rest), left - (BITS - low), word + 1, 0
        rest = mask[word]
    return int(members + _popcount(rest & (1 << left) - 1))


@inline
def keep_starts(mask: Ints, width: int) -> None:
    """Keep the members at which a block of so many members starts. Each pass doubles the width that is ensured."""
    ensured = 1
    while ensured < width:
        shift = min(ensured, width - ensured, BITS)
        for word in range(len(mask)):
            above = mask[word + 1] if word + 1 < len(mask) else 0
            mask[word] &= mask[word] >> shift | above << BITS - shift
        ensured += shift
