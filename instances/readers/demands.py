"""From a file's traffic to demands."""

import math
from functools import cache

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.instance import Demand
from wavecol.instances.readers.sheet import Sheet
from wavecol.instances.validation import MAX_REQUESTS


class NoRateError(InputError):
    """Traffic that needs a line rate, and has none."""

    def __init__(self, message: str, traffic: Sheet | None = None) -> None:
        super().__init__(message)
        self.traffic = traffic


def demands_of(
    traffic: Sheet, network: Sheet, line_rate: float | None, groom: float | None, symmetric: bool
) -> tuple[list[Demand], list[str]]:
    """The demands, one for each source, target and size, and what was assumed on the way."""
    unit, assumed = _unit(traffic, line_rate, groom)
    names = network.aliases | {node.id: node.id for node in network.nodes}
    if traffic.format == "Net2Plan" and not traffic.nodes:
        names = {str(index): node.id for index, node in enumerate(network.nodes)}
        assumed.append("the traffic numbers the nodes in the network's order")
    counts: dict[tuple[str, str, float | None], int] = {}
    total = loops = 0
    # A quotient such as 0.9 / 0.3 comes out a hair above its whole number.
    requests_in = cache(lambda amount: math.ceil(min(amount / unit * (1 - 1e-12), MAX_REQUESTS + 1)))
    for source, target, amount, place, size in traffic.loads:
        u, v, count = names.get(source), names.get(target), requests_in(amount)
        if u is None or v is None:
            raise traffic.error(place, unknown("node", target if u else source, (node.id for node in network.nodes)))
        if (total := total + count) > MAX_REQUESTS:
            raise traffic.error(
                place, f"the requests pass the limit of {MAX_REQUESTS:,}; is the line rate in their unit?"
            )
        if u == v:
            loops += count > 0
        elif count:
            key = u, v, size or groom
            counts[key] = counts.get(key, 0) + count
    assumed += [f"{loops} demand(s) from a node to itself left out"] * bool(loops)
    assumed.append("demands are two-way, the larger of opposite ones counting" if symmetric else "demands are one-way")
    for source, target, size in list(counts) if symmetric else ():
        if (source, target, size) in counts:
            counts[source, target, size] = max(counts[source, target, size], counts.pop((target, source, size), 0))
    return [Demand(source, target, count, size) for (source, target, size), count in counts.items()], assumed


def _unit(traffic: Sheet, line_rate: float | None, groom: float | None) -> tuple[float, list[str]]:
    """The amount that makes one request."""
    sized = any(load.size for load in traffic.loads)
    if line_rate is None:
        if traffic.measure == "volume" or sized or any(load.amount % 1 for load in traffic.loads):
            given = f"{traffic.path}: its traffic is given as {'sizes' if sized else 'volumes'}"
            raise NoRateError(f"{given}; say with --line-rate how much of that one lightpath carries", traffic)
        return 1, ["entries count lightpaths, as no line rate is given"] * (traffic.measure == "either")
    if traffic.measure == "count":
        if not sized and traffic.assumed[1:]:
            raise InputError(f"{traffic.path}: it has no column of volumes for --line-rate; {traffic.assumed[0]}")
        if not sized or groom is not None:
            raise InputError(
                f"{traffic.path}: it counts its requests, so --{'groom' if sized else 'line-rate'} has no use"
            )
        return 1, []
    made = f"lightpaths of {line_rate:g}" if groom is None else f"connections of {groom:g}"
    return groom or line_rate, [f"each volume is rounded up to {made}"]
