"""The primal-dual hybrid gradient method, with Halpern's anchor and reflection, on the LP of `relaxation`.

A step moves the primal variables against their reduced costs, and then each price along its row's violation at the
reflected primal point. The step lengths are the diagonal ones of Pock and Chambolle. All of it is in single precision:
it only proposes prices, and the bound that they give is worked out elsewhere.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import intrinsic
from numpy.typing import NDArray

from wavecol.pricing.compiler import Ints, hot_loop, inline

Singles = NDArray[np.float32]
Single = Any  # a number of theirs; one double in a loop would halve its speed

LANES = 32  # the compiler's vector loops take so many numbers at a time, so the pairs are padded to a multiple
_ZERO, _ONE = np.float32(0), np.float32(1)
_LINKING, _CAPACITY, _SUM = 0.3, 1.5, 0.7  # the scales of these rows, against those of flow conservation


class Program(NamedTuple):
    """By option, the ``tail`` and ``head`` of its arc, its ``fibres`` and its ``cost``.

    Attributes:
        first: Arc a has the options from ``first[a]`` up to ``first[a + 1]``.
        volume, demand: By pair; and by node and pair, 1 at its target and -1 at its source.
        sums: By sum and option, the coefficient. The sum lies between ``lower`` and ``upper``.
    """

    first: Ints
    tail: Ints
    head: Ints
    fibres: Singles
    cost: Singles
    volume: Singles
    demand: Singles
    sums: Singles
    lower: Singles
    upper: Singles


class Point(NamedTuple):
    """The variables z_o and u_ok, and then the prices of the rows, in the order of `relaxation`."""

    choice: Singles
    flow: Singles
    potential: Singles
    linking: Singles
    capacity: Singles
    sums: Singles


class _Scratch(NamedTuple):
    """By option, its reduced cost, its reflected choice and the worth of its linking rows; by pair, reflected flows."""

    reduced: Singles
    choice: Singles
    worth: Singles
    flow: Singles
    imbalance: Singles


def advance(program: Program, point: Point, weight: float, steps: int) -> None:
    """Take some steps from a point, in place. A greater ``weight`` moves the prices faster and the rest slower."""
    total, carrying, nodes = program.volume.sum(), program.fibres > 0, len(program.demand)
    degree = np.bincount(program.tail, carrying, nodes) + np.bincount(program.head, carrying, nodes)
    column = _LINKING * total + _CAPACITY * program.fibres + _SUM * program.sums.sum(axis=0)
    column = np.maximum.reduceat(column, program.first[:-1]).repeat(np.diff(program.first))
    lengths = (
        1 / (weight * column),
        [1 / (weight * (2 + _LINKING + _CAPACITY))],
        weight / np.maximum(degree, 1),
        [weight * _LINKING / 2],
        weight * _CAPACITY / (total + program.fibres),
        weight * _SUM / np.maximum(program.sums.sum(axis=1), 1),
    )
    length = Point._make(np.array(each, dtype=np.float32) for each in lengths)
    worth = np.einsum("ok,k->o", point.linking, program.volume)
    scratch = _Scratch(worth.copy(), worth.copy(), worth, program.volume.copy(), program.demand.copy())
    _take_steps(program, point, Point._make(each.copy() for each in point), length, scratch, steps)


@intrinsic  # type: ignore[untyped-decorator]
def _plus(_: Any, total: Any, _term: Any) -> Any:
    """An addition that the compiler may reorder, without which it cannot vectorise a sum."""
    return total(total, total), lambda _c, builder, _s, terms: builder.fadd(*terms, flags=("reassoc", "nsz"))


@inline
def _blend(mix: tuple[Single, Single, Single], new: Single, old: Single, anchor: Single) -> Single:
    return mix[0] * new + mix[1] * old + mix[2] * anchor


@inline
def _simplex_shift(values: Singles, first: int, end: int) -> Single:
    """The t for which the max(0, value - t) sum to 1, by Michelot's method."""
    shift, count = np.float32(-np.inf), end - first + 1
    while True:
        total, above = _ZERO, 0
        for index in range(first, end):
            if values[index] > shift:
                total, above = total + values[index], above + 1
        if not 0 < above < count:
            return shift
        shift, count = (total - _ONE) / np.float32(above), above


@inline
def _move_choices(program: Program, point: Point, anchor: Point, length: Point, work: _Scratch, mix: Any) -> None:
    options = len(point.choice)
    for o in range(options):
        work.reduced[o] = program.cost[o] - work.worth[o] - point.capacity[o] * program.fibres[o]
    for row in range(len(point.sums)):
        price = point.sums[row]
        for o in range(options if price else 0):
            work.reduced[o] -= price * program.sums[row, o]
    for o in range(options):
        work.choice[o] = point.choice[o] - length.choice[o] * work.reduced[o]
    for arc in range(len(program.first) - 1):
        shift = _simplex_shift(work.choice, program.first[arc], program.first[arc + 1])
        for o in range(program.first[arc], program.first[arc + 1]):
            new, old = max(_ZERO, work.choice[o] - shift), point.choice[o]
            work.choice[o], point.choice[o] = new + new - old, _blend(mix, new, old, anchor.choice[o])


@inline
def _move_option(
    program: Program, point: Point, anchor: Point, length: Point, work: _Scratch, mix: Any, o: int
) -> None:
    """The flows of an option, and the prices of its linking and capacity rows."""
    tail, head, price, choice = program.tail[o], program.head[o], point.capacity[o], work.choice[o]
    flow_length, linking_length, pairs = length.flow[0], length.linking[0], len(program.volume)
    load = worth = _ZERO
    for k in range(pairs):
        old, profit = point.flow[o, k], point.potential[head, k] - point.potential[tail, k] - price
        new = min(_ONE, max(_ZERO, old + flow_length * (profit - point.linking[o, k])))
        work.flow[k], point.flow[o, k] = new + new - old, _blend(mix, new, old, anchor.flow[o, k])
    for k in range(pairs):
        old = point.linking[o, k]
        new = _blend(mix, max(_ZERO, old + linking_length * (work.flow[k] - choice)), old, anchor.linking[o, k])
        point.linking[o, k] = new
        load, worth = _plus(load, program.volume[k] * work.flow[k]), _plus(worth, program.volume[k] * new)
    for k in range(pairs):
        work.imbalance[head, k] -= work.flow[k]
    for k in range(pairs):
        work.imbalance[tail, k] += work.flow[k]
    new = max(_ZERO, price + length.capacity[o] * (load - program.fibres[o] * choice))
    work.worth[o], point.capacity[o] = worth, _blend(mix, new, price, anchor.capacity[o])


@inline
def _move_prices(program: Program, point: Point, anchor: Point, length: Point, work: _Scratch, mix: Any) -> None:
    """Those of flow conservation and of the sums. The imbalance is made ready for the next step."""
    for node in range(len(point.potential)):
        step = length.potential[node]
        for k in range(len(program.volume)):
            old = point.potential[node, k]
            point.potential[node, k] = _blend(mix, old + step * work.imbalance[node, k], old, anchor.potential[node, k])
            work.imbalance[node, k] = program.demand[node, k]
    for row in range(len(point.sums)):
        value, old, step = _ZERO, point.sums[row], length.sums[row]
        for o in range(len(point.choice)):
            value = _plus(value, program.sums[row, o] * work.choice[o])
        short, over = old + step * (program.lower[row] - value), old + step * (program.upper[row] - value)
        point.sums[row] = _blend(mix, max(_ZERO, short) + min(_ZERO, over), old, anchor.sums[row])


@hot_loop
def _take_steps(program: Program, point: Point, anchor: Point, length: Point, work: _Scratch, steps: int) -> None:
    """The last step is a plain one, so that each variable and price ends within its limits."""
    for step in range(steps):
        share = np.float32((step + 1) / (step + 2))
        mix = (share + share, -share, _ONE - share) if step < steps - 1 else (_ONE, _ZERO, _ZERO)
        _move_choices(program, point, anchor, length, work, mix)
        for o in range(len(point.choice)):
            if program.fibres[o]:
                _move_option(program, point, anchor, length, work, mix, o)
        _move_prices(program, point, anchor, length, work, mix)
