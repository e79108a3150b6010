"""A copy of the occupants' weights in 16 bits a cell, small enough for the processor's nearest caches.

A cell holds ``weight >> shift << TAG_BITS | tag``, or 0 if it is free. The tag is the low bits of the occupant's
number. Weights are rounded down and tags may coincide, so a route's cost in the sketch can be too low.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from wavecol.models.rwa.search.fibre_graph import FibreGraph
from wavecol.models.rwa.search.occupancy import Occupancy, unpack
from wavecol.models.rwa.search.simd import spread
from wavecol.pricing.compiler import inline

WINDOW = 32  # wavelengths in a cache line; rows are padded to a multiple of it
_TAG_BITS = 6
_TAG = (1 << _TAG_BITS) - 1


class Sketch(NamedTuple):
    cells: NDArray[np.uint16]
    shift: int


NO_SKETCH = Sketch(np.zeros((0, 0), dtype=np.uint16), 0)


def sketch_of(occupancy: Occupancy, heaviest: int) -> Sketch:
    """The sketch of an occupancy in which no weight will exceed ``heaviest``. Each window is one cache line."""
    occupant, shift = occupancy.occupant, max(0, heaviest.bit_length() + _TAG_BITS - 16)
    fibres, wavelengths = occupant.shape
    size = fibres * -(-wavelengths // WINDOW) * WINDOW
    memory = np.zeros(size + WINDOW, dtype=np.uint16)
    cells = memory[-memory.ctypes.data // 2 % WINDOW :][:size].reshape(fibres, -1)
    held = occupancy.weight[occupant] >> shift << _TAG_BITS | occupant & _TAG
    cells[:, :wavelengths] = np.where(occupant < 0, 0, held)
    return Sketch(cells, shift)


@inline
def mark_of(sketch: Sketch, occupancy: Occupancy, request: int) -> int:
    """What the cells of a placed request hold."""
    return int(occupancy.weight[request] >> sketch.shift << _TAG_BITS | request & _TAG)


@inline
def write(sketch: Sketch, fibre_graph: FibreGraph, occupancy: Occupancy, request: int, mark: int) -> None:
    """Fill the cells of a placed request."""
    step = occupancy.first[request]
    while step >= 0:
        arc, w = unpack(step)
        sketch.cells[fibre_graph.fibre[arc], w] = mark
        step = occupancy.following[fibre_graph.fibre[arc], w]


@intrinsic  # type: ignore[untyped-decorator]
def affordable(_: Any, cells: Any, fibres: Any, query: Any) -> Any:
    """With ``query = (low, high, first, budget)``, cost the route ``fibres[low:high]`` on one window.

    Bit i of the result says whether the occupants of wavelength ``first + i`` weigh no more than the budget, which
    is in the sketch's units. A stretch on one occupant counts once.
    """
    signature = types.int64(cells, fibres, types.UniTuple(types.int64, 4))

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, whole = ir.VectorType(ir.IntType(16), WINDOW), ir.IntType(64)
        table, route = (context.make_array(signature.args[k])(context, builder, arguments[k]) for k in range(2))
        low, high, first, budget = cgutils.unpack_tuple(builder, arguments[2])
        budget = spread(builder, vector, budget)
        zeros, tag_bits = (ir.Constant(vector, [value] * WINDOW) for value in (0, _TAG_BITS))
        total, previous = (cgutils.alloca_once_value(builder, zeros) for _ in range(2))
        with cgutils.for_range(builder, high, start=low) as loop:
            fibre = builder.sext(builder.load(builder.gep(route.data, [loop.index])), whole)
            cell = builder.add(builder.mul(fibre, builder.extract_value(table.shape, 1)), first)
            marks = builder.load(builder.bitcast(builder.gep(table.data, [cell]), vector.as_pointer()), align=2)
            new = builder.icmp_unsigned("!=", marks, builder.load(previous))
            weights = builder.select(new, builder.lshr(marks, tag_bits), zeros)
            builder.store(builder.add(builder.load(total), weights), total)
            builder.store(marks, previous)
        within = builder.icmp_unsigned("<=", builder.load(total), budget)
        return builder.zext(builder.bitcast(within, ir.IntType(WINDOW)), whole)

    return signature, build
