"""From integer flows to lightpaths."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

from wavecol.models.optical.network import Network
from wavecol.models.optical.plan import Route

Label = TypeVar("Label")


class Flow(Generic[Label]):
    """An integer flow out of one place, in which nothing leaves any other place that has not entered it."""

    def __init__(self) -> None:
        self._entering: defaultdict[Hashable, list[tuple[Hashable, Label]]] = defaultdict(list)
        self.surplus: Counter[Hashable] = Counter()

    def add(self, tail: Hashable, head: Hashable, label: Label, units: int) -> None:
        self._entering[head] += [(tail, label)] * units
        self.surplus[head] += units
        self.surplus[tail] -= units

    def take(self, place: Hashable, origins: Iterable[Hashable]) -> list[Label]:
        """Remove one unit that ends at a place, back to an origin, and list its labels in forward order."""
        labels, stops = [], set(origins)
        while place not in stops:
            place, label = self._entering[place].pop()
            labels.append(label)
        return labels[::-1]


def without_loops(network: Network, pair: int, hops: Sequence[tuple[int, int]]) -> Route:
    """A lightpath from a walk of (arc, wavelength), without its loops. That uses no more of anything.

    A loop returns to a node on the wavelength that it arrived on, or on any if the node is a converter, the
    source or the target.
    """
    tail, head = network.graph.tail, network.graph.head
    source, target = tail[hops[0][0]], head[hops[-1][0]]
    kept: list[tuple[int, int]] = []
    places: list[tuple[int, int]] = [(source, -1)]
    for arc, w in hops:
        node = head[arc]
        place = node, -1 if node == source or network.converter[node] else w
        if place in places:
            del kept[places.index(place) :], places[places.index(place) + 1 :]
        else:
            kept.append((arc, w))
            places.append(place)
        if node == target:
            break
    return Route(pair, [arc for arc, _ in kept], [w for _, w in kept])
