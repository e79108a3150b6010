"""From a checked result back to the solver's arrays."""

from __future__ import annotations

import math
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
    """Prices that prove as much as the listed ones, at a size whose sums can neither overflow nor vanish.

    In max-RWA a request earns 1, so a higher price gains nothing. In min-RWA only their ratios matter.
    """
    prices = np.zeros(rwa.network.spans)
    for entry in listed:
        prices[rwa.network.span[rwa.atlas.choices(entry.source, entry.target, entry.link)]] = entry.price
    exponent = math.frexp(prices.max(initial=0))[1]
    if rwa.maximise:
        return np.minimum(prices, 1.0 if exponent > 30 else np.inf) * (exponent > -60)
    return prices if abs(exponent) < 30 else np.ldexp(prices, -exponent)
