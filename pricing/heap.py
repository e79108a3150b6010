"""A binary min-heap of labels, in the first ``size`` places of two arrays.

Labels are ordered by cost, then by hops. Most link prices are zero, and without the second key a cheapest path
would wander. The hops ride in the high half of the item, above the label's number.
"""

from wavecol.pricing.compiler import Floats, Ints, inline


@inline
def _precedes(cost: float, item: int, other_cost: float, other_item: int) -> bool:
    return (cost < other_cost) | ((cost == other_cost) & (item < other_item))


@inline
def push(costs: Floats, items: Ints, size: int, cost: float, hops: int, label: int) -> None:
    """Add a label to a heap of ``size`` labels."""
    item = hops << 32 | label
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if not _precedes(cost, item, costs[parent], items[parent]):
            break
        costs[place], items[place] = costs[parent], items[parent]
        place = parent
    costs[place], items[place] = cost, item


@inline
def pop(costs: Floats, items: Ints, size: int) -> tuple[float, int, int]:
    """Take the cost, hops and number of the least label from a heap of ``size`` labels."""
    least = costs[0], items[0] >> 32, items[0] & 0xFFFFFFFF
    last = size - 1
    cost, item = costs[last], items[last]
    place, child = 0, 1
    while child < last:
        child += _precedes(costs[child + 1], items[child + 1], costs[child], items[child])
        if not _precedes(costs[child], items[child], cost, item):
            break
        costs[place], items[place] = costs[child], items[child]
        place, child = child, 2 * child + 1
    costs[place], items[place] = cost, item
    return least
