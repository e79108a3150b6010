"""The search's inner loop: relaxing one arc on every wavelength at once.

A label is ``cost << TAG_BITS | tag``, where the tag identifies the occupant of the last cell on its route, so
that comparing labels compares costs. A cell's eviction cost has the same layout: its occupant's weight and tag, or 0 if
it is free. A route pays that cost unless it already bears the tag, so it pays once for a stretch on one occupant.

The loop is written in LLVM's vector types, which every processor can run. Left to itself, the compiler would
vectorise only rows far longer than the usual few dozen wavelengths.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from wavecol.pricing.compiler import inline

BLOCK = 8  # wavelengths in a vector; rows are padded to a multiple of it
TAG_BITS = 8
TAG = (1 << TAG_BITS) - 1
UNREACHED = 1 << 30  # leaves room to add a hop and an eviction cost within 32 bits


@inline
def extend(label: int, eviction_cost: int, hop: int) -> int:
    """The label after one more hop, on one wavelength."""
    return (label & ~TAG) + hop + (eviction_cost & TAG if eviction_cost & TAG == label & TAG else eviction_cost)


def spread(builder: Any, vector: Any, scalar: Any) -> Any:
    """A vector with the scalar in every lane."""
    index = ir.IntType(32)
    one = builder.insert_element(ir.Constant(vector, None), builder.trunc(scalar, vector.element), index(0))
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(index, vector.count), [0] * vector.count))


def _relax_block(builder: Any, before: Any, eviction_cost: Any, known: Any, hop: Any) -> Any:
    """`extend` on vectors, and then the lesser of that and the known label."""
    tag_mask, cost_mask = (ir.Constant(before.type, [mask] * BLOCK) for mask in (TAG, ~TAG))
    tag = builder.and_(eviction_cost, tag_mask)
    charge = builder.select(builder.icmp_signed("==", tag, builder.and_(before, tag_mask)), tag, eviction_cost)
    after = builder.add(builder.add(builder.and_(before, cost_mask), hop), charge)
    return builder.select(builder.icmp_signed("<", after, known), after, known)


@intrinsic  # type: ignore[untyped-decorator]
def relax(_: Any, labels: Any, eviction_costs: Any, rows: Any, hop: Any, ceiling: Any, blocks: Any, fresh: Any) -> Any:
    """With ``rows = (tail, head, fibre)``, lower the head's labels to `extend` of the tail's over the fibre.

    It covers the first ``blocks`` vectors of the rows. If ``fresh``, the head's old labels count as unreached.
    It returns whether any label fell, to below ``ceiling``.
    """
    whole = types.int64
    signature = types.boolean(labels, eviction_costs, types.UniTuple(whole, 3), whole, whole, whole, types.boolean)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), BLOCK)
        tail, head, fibre = cgutils.unpack_tuple(builder, arguments[2])

        def row(table: int, index: Any) -> Any:
            array = context.make_array(signature.args[table])(context, builder, arguments[table])
            first = builder.gep(array.data, [builder.mul(index, builder.extract_value(array.shape, 1))])
            return builder.bitcast(first, vector.as_pointer())

        rows = row(0, tail), row(1, fibre), row(0, head)
        hop, ceiling = (spread(builder, vector, scalar) for scalar in arguments[3:5])
        blocks, fresh = arguments[5:]
        fell = cgutils.alloca_once_value(builder, ir.Constant(ir.VectorType(ir.IntType(1), BLOCK), None))
        with cgutils.for_range(builder, blocks) as loop:
            places = [builder.gep(pointer, [loop.index]) for pointer in rows]
            before, eviction_cost, known = (builder.load(place, align=4) for place in places)
            known = builder.select(fresh, ir.Constant(vector, [UNREACHED] * BLOCK), known)
            after = _relax_block(builder, before, eviction_cost, known, hop)
            builder.store(after, places[2], align=4)
            lower = builder.and_(builder.icmp_signed("<", after, known), builder.icmp_signed("<", after, ceiling))
            builder.store(builder.or_(builder.load(fell), lower), fell)
        return cgutils.is_not_null(builder, builder.bitcast(builder.load(fell), ir.IntType(BLOCK)))

    return signature, build
