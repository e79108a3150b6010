"""From a checked result back to the solver's arrays."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from wavecol.models.result import Lightpath, LinkPrice
from wavecol.models.rwa.plan import Plan, Route, plan_of

if TYPE_CHECKING:
    from wavecol.models.rwa.statement import Rwa
    from wavecol.pricing.compiler import Floats


def read_plan(rwa: Rwa, lightpaths: Sequence[Lightpath]) -> Plan:
    """A hop that names no link takes one with room, after the lightpaths that do name theirs."""
    span, fibres = rwa.network.span.tolist(), rwa.network.fibres.tolist()
    taken: Counter[tuple[int, int]] = Counter()
    routes = []
    for path in sorted(lightpaths, key=lambda path: path.links is None):
        step = 1 if rwa.ends(path.source, path.target)[0] == rwa.instance.node_index[path.source] else -1
        wavelengths, links, arcs = path.wavelengths[::step], (path.links or [None] * len(path.wavelengths))[::step], []
        for (u, v), link, w in zip(pairwise(path.nodes[::step]), links, wavelengths, strict=True):
            arcs.append(next(a for a in rwa.atlas.choices(u, v, link) if taken[span[a], w] < fibres[span[a]]))
            taken[span[arcs[-1]], w] += 1
        routes.append(Route(rwa.pair_between(path.source, path.target), arcs, wavelengths))
    plan = plan_of(routes)
    return plan._replace(wavelengths=np.unique(plan.wavelengths, return_inverse=True)[1])


def read_prices(rwa: Rwa, listed: Sequence[LinkPrice]) -> Floats:
    prices = np.zeros(rwa.network.spans)
    for entry in listed:
        prices[rwa.network.span[rwa.atlas.choices(entry.source, entry.target, entry.link)]] = entry.price
    return prices
