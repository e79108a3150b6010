"""The failures that a backup guards against, and which routes each of them hits."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import Instance
from wavecol.models.core.result import Failure
from wavecol.models.optical.network import Network


class Failures:
    """They are numbered: first the links, then the risks, and ``of_nodes`` then the nodes."""

    def __init__(self, instance: Instance, network: Network, of_nodes: bool) -> None:
        self._instance, self._network, self.of_nodes = instance, network, of_nodes
        links = len(instance.links)
        risks = dict.fromkeys(risk for link in instance.links for risk in link.risks or ())
        self._risks = {risk: links + number for number, risk in enumerate(risks)}
        self._first_node = links + len(risks)
        self._of_link = [(k, *map(self._risks.__getitem__, e.risks or ())) for k, e in enumerate(instance.links)]
        self._link, self._head = network.link.tolist(), network.graph.head.tolist()

    def __len__(self) -> int:
        return self._first_node + self.of_nodes * len(self._instance.nodes)

    @property
    def has_risks(self) -> bool:
        return bool(self._risks)

    def hitting(self, arcs: Sequence[int]) -> frozenset[int]:
        """Those that hit a route."""
        nodes = [int(self._network.graph.tail[arcs[0]]), *map(self._head.__getitem__, arcs)]
        return self.hitting_links(map(self._link.__getitem__, arcs), nodes)

    def hitting_links(self, links: Iterable[int], nodes: Sequence[int]) -> frozenset[int]:
        through = set(nodes) - {nodes[0], nodes[-1]} if self.of_nodes else ()
        return frozenset(
            [*(f for link in links for f in self._of_link[link]), *(self._first_node + v for v in through)]
        )

    def node(self, failure: int) -> int | None:
        return failure - self._first_node if failure >= self._first_node else None

    def closed(self, failures: Iterable[int]) -> NDArray[np.bool_]:
        """By arc, whether one of some failures closes it. A node closes the arcs that leave it."""
        chosen = set(failures)
        down = np.array([not chosen.isdisjoint(each) for each in self._of_link], dtype=np.bool_)
        closed: NDArray[np.bool_] = down[self._network.link]
        for node in (each - self._first_node for each in chosen if each >= self._first_node):
            closed |= self._network.graph.tail == node
        return closed

    def named(self, failure: int) -> Failure:
        if (node := self.node(failure)) is not None:
            return Failure(node=self._instance.nodes[node].id)
        links = len(self._of_link)
        return Failure(link=failure) if failure < links else Failure(risk=list(self._risks)[failure - links])

    def number(self, failure: Failure) -> int | None:
        return next((each for each in range(len(self)) if self.named(each) == failure), None)

    def in_words(self, failure: int) -> str:
        named = self.named(failure)
        if named.link is None:
            return f"the node {named.node}" if named.risk is None else f"the risk {named.risk}"
        link = self._instance.links[named.link]
        return f"the link from {link.source} to {link.target}"
