"""An instance's network as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wavecol.instances import Instance
from wavecol.models.optical.options import RouteRules
from wavecol.pricing import Graph, Resources, make_graph
from wavecol.pricing.compiler import Ints


@dataclass(frozen=True)
class Network:
    """Arcs, and the spans whose capacity they use.

    A span is what lightpaths compete for: one direction of a link, or under symmetric traffic the whole link,
    which its two arcs, numbered 2k and 2k + 1, then share.

    Attributes:
        span: By arc, its span.
        link: By arc, the index of its link in the instance.
        metres: By arc, its length; 0 if that is not known.
        fibres: By span, how many lightpaths it carries on each wavelength.
        converter: By node, whether a lightpath may change its wavelength there.
        max_conversions: 0 if nothing converts, None if there is no limit.
        resources: The limits on a route's hops and metres, if there are any.
    """

    graph: Graph
    span: Ints
    link: Ints
    metres: Ints
    fibres: Ints
    converter: NDArray[np.bool_]
    max_conversions: int | None
    resources: Resources | None

    @property
    def spans(self) -> int:
        return len(self.fibres)

    @property
    def limits(self) -> Resources:
        """The resources, of which there may be none."""
        return self.resources or Resources(np.zeros((len(self.span), 0), np.int64), np.zeros(0, np.int64))

    @property
    def converts(self) -> bool:
        return self.max_conversions != 0

    def usage(self, arcs: Sequence[int]) -> Ints:
        """What a route uses of each limited resource."""
        used: Ints = self.limits.usage[list(arcs)].sum(axis=0)
        return used

    def allows(self, arcs: Sequence[int]) -> bool:
        """Whether a route is within the limits on hops and length."""
        return self.resources is None or bool((self.usage(arcs) <= self.resources.limit).all())


def build_network(instance: Instance, rules: RouteRules) -> Network:
    arcs: list[tuple[int, int, int, int]] = []
    fibres: list[int] = []
    for index, link in enumerate(instance.links):
        if link.one_way and instance.symmetric:
            continue
        u, v = instance.node_index[link.source], instance.node_index[link.target]
        arcs.append((u, v, len(fibres), index))
        fibres.append(link.fibres)
        if not link.one_way:
            if not instance.symmetric:
                fibres.append(link.fibres)
            arcs.append((v, u, len(fibres) - 1, index))
    tail, head, span, links = np.array(arcs, dtype=np.int64).reshape(-1, 4).T.copy()
    converter = _converters(instance, rules) & (rules.max_conversions != 0)
    lengths = np.array([metres(instance.km(link) or 0) for link in instance.links], dtype=np.int64)[links]
    return Network(
        graph=make_graph(len(instance.nodes), tail, head),
        span=span,
        link=links,
        metres=lengths,
        fibres=np.array(fibres, dtype=np.int64),
        converter=converter,
        max_conversions=rules.max_conversions if converter.any() else 0,
        resources=_resources(rules, lengths),
    )


def _converters(instance: Instance, rules: RouteRules) -> NDArray[np.bool_]:
    if rules.converters is None:
        return np.array([node.converter for node in instance.nodes], dtype=np.bool_)
    converter = np.full(len(instance.nodes), rules.converters == "all")
    for node in () if rules.converters == "all" else rules.converters:
        converter[instance.node_index[node]] = True
    return converter


def _resources(rules: RouteRules, lengths: Ints) -> Resources | None:
    usage, limit = [], []
    if rules.max_hops is not None:
        usage.append(np.ones_like(lengths))
        limit.append(rules.max_hops)
    if rules.reach is not None:
        usage.append(lengths)
        limit.append(metres(rules.reach))
    return Resources(np.array(usage, dtype=np.int64).T.copy(), np.array(limit, dtype=np.int64)) if limit else None


def metres(km: float) -> int:
    """Lengths are whole metres, so that sums are exact and the same in every order."""
    return round(1000 * km)
