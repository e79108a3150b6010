"""From a file's traffic to demands."""

import math
from collections.abc import Iterator
from functools import cache

from wavecol.instances.elements import Demand, make_demands
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.readers.names import NodeNames, note_respelt
from wavecol.instances.readers.parsed import ParsedFile, TrafficEntry
from wavecol.instances.units import GBPS, parse_rate
from wavecol.instances.validation import MAX_REQUESTS

ONE_REQUEST_A_ROW = "each row is one request"

_USUAL_GBPS = 1.0, 4000.0  # what one lightpath may carry
_SONET_MBPS = 155, 622  # OC-3 and OC-12 are slower than that


class NoTrafficError(InputError):
    """The network can be read, but its traffic lacks a file or a line rate. ``traffic`` is what there is of it."""

    def __init__(self, message: str, traffic: ParsedFile | None = None) -> None:
        super().__init__(message)
        self.traffic = traffic


def rates_for(traffic: ParsedFile) -> tuple[float | None, float | None]:
    """The line rate and the size of a groomed connection, in the unit of the traffic."""
    options = traffic.options
    if options.line_rate is None:
        return None, None
    rate, stated = parse_rate(options.line_rate)
    size, size_unit = (None, None) if options.groom is None else parse_rate(options.groom)
    if traffic.measure != "count" or traffic.sized:
        traffic.unit = traffic.volume_unit()
    own = traffic.unit or ((stated or size_unit) and "Gb/s")
    if own:
        unit = stated or _likely_unit(rate, own)
        advice = "" if stated or own == "Gb/s" else f" (or give it a unit, as in --line-rate {rate:g}G or {rate:g}M)"
        verb = "are" if traffic.unit else "are taken to be"
        traffic.note(f"volumes {verb} in {own}, and the line rate is {rate:g} {unit}{advice}")
        rate = _converted(rate, unit, own)
        size = size and _converted(size, size_unit or unit, own)
    if size is not None and size > rate:
        raise InputError("groom: it needs a line rate of at least its size")
    return rate, size


def _likely_unit(rate: float, own: str) -> str:
    """A bare line rate is in the volumes' unit, unless no lightpath carries that: 100 beside Mb/s is 100 Gb/s."""
    least, most = _USUAL_GBPS
    usual = least <= rate * GBPS[own] <= most or (own == "Mb/s" and int(rate) in _SONET_MBPS)
    return own if usual or not least <= rate <= most else "Gb/s"


def _converted(value: float, unit: str, to: str) -> float:
    return value if unit == to else float(f"{value * GBPS[unit] / GBPS[to]:.14g}")


def demands_of(
    traffic: ParsedFile, network: ParsedFile, line_rate: float | None, groom: float | None, symmetric: bool
) -> list[Demand]:
    """The demands, one for each source, target, size and protection."""
    unit = _amount_of_a_request(traffic, line_rate, groom)
    counts: dict[tuple[str, str, float | None, str | None], int] = {}
    total = 0
    # A quotient such as 0.9 / 0.3 comes out a hair above its whole number.
    requests_in = cache(lambda amount: math.ceil(min(amount / unit * (1 - 1e-12), MAX_REQUESTS + 1)))
    for source, target, amount, place, size in between_nodes(traffic, network):
        if (total := total + (count := requests_in(amount))) > MAX_REQUESTS:
            raise traffic.error(
                place, f"the requests pass the limit of {MAX_REQUESTS:,}; is the line rate in their unit?"
            )
        key = source, target, size or groom, traffic.protection.get(place)
        counts[key] = counts.get(key, 0) + count
    note_directions(traffic, symmetric)
    for key in list(counts) if symmetric else ():
        if key in counts:
            opposite = key[1], key[0], key[2], key[3]
            counts[key] = max(counts[key], counts.pop(opposite, 0))
    sources, targets, sizes, kinds = ([key[part] for key in counts] for part in range(4))
    return make_demands(source=sources, target=targets, count=list(counts.values()), size=sizes, protection=kinds)


def between_nodes(traffic: ParsedFile, network: ParsedFile) -> Iterator[TrafficEntry]:
    """The entries that ask for something between two nodes, with the network's ids for those."""
    names, loops = NodeNames(network), 0
    for source, target, amount, place, size in traffic.traffic:
        u, v = names[source], names[target]
        if u is None or v is None:
            raise traffic.error(place, unknown("node", target if u else source, (node.id for node in network.nodes)))
        if u == v:
            loops += amount > 0
        elif amount:
            yield u, v, amount, place, size
    note_respelt(traffic, names.respelt)
    if loops:
        traffic.note(f"{loops} demand(s) from a node to itself left out")


def note_directions(traffic: ParsedFile, symmetric: bool) -> None:
    traffic.note("demands are two-way, the larger of opposite ones counting" if symmetric else "demands are one-way")


def _amount_of_a_request(traffic: ParsedFile, line_rate: float | None, groom: float | None) -> float:
    sized, either = traffic.sized, traffic.measure == "either"
    if line_rate is None:
        if traffic.measure == "volume" or sized or (either and any(entry[2] % 1 for entry in traffic.traffic)):
            given = f"{traffic.path}: its traffic is given as {'sizes' if sized else 'volumes'}"
            advice = "say with --line-rate how much of that one lightpath carries"
            raise NoTrafficError(f"{given}; {advice}, or plan a flexible grid with --modes default", traffic)
        if either:
            traffic.note("entries count lightpaths, as no line rate is given")
        return 1
    if traffic.measure == "count":
        if not sized and ONE_REQUEST_A_ROW in traffic.assumed:
            advice = "name it with --heading volume=HEADING"
            raise InputError(f"{traffic.path}: it has no column of volumes for --line-rate; {advice}")
        if not sized or groom is not None:
            raise InputError(
                f"{traffic.path}: it counts its requests, so --{'groom' if sized else 'line-rate'} has no use"
            )
        return 1
    made = f"lightpaths of {line_rate:g}" if groom is None else f"connections of {groom:g}"
    traffic.note(f"each volume is rounded up to {made}")
    return groom or line_rate
