"""From a file's traffic to the demands of a flexible grid, each with a rate or a width."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from wavecol.instances.elements import Demand, make_demands
from wavecol.instances.errors import InputError
from wavecol.instances.grid import FlexGrid, megabits
from wavecol.instances.readers.demands import between_nodes, note_directions
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.units import GBPS, parse_rate
from wavecol.instances.validation import MAX_GBPS, MAX_REQUESTS


class _Kind(NamedTuple):
    """Opposite requests of one kind can be the two directions of one connection."""

    source: str
    target: str
    protection: str | None
    reach: float | None
    in_slots: bool


_Sizes = Counter[tuple[int, int]]  # requests by their slots and their Mb/s, with 0 for one that they do not state


def flexible_demands(traffic: ParsedFile, network: ParsedFile, grid: FlexGrid, symmetric: bool) -> list[Demand]:
    """A volume is one request of that rate, unless a line rate splits it. Equal requests make one demand."""
    line_rate = _line_rate(traffic)
    gbps_per_unit = _gbps_per_unit(traffic) if traffic.measure != "count" or traffic.sized else 1.0
    requests: defaultdict[_Kind, _Sizes] = defaultdict(Counter)
    may_lack_rates = traffic.format == "wavecol" and traffic.grid is not None  # a simulation can draw them
    total = 0
    for source, target, amount, place, size in between_nodes(traffic, network):
        count, volume = (int(amount), size) if traffic.measure == "count" else (1, amount)
        slots, reach = traffic.blocks.get(place, (None, None))
        if volume is not None and volume * gbps_per_unit > MAX_GBPS:
            raise traffic.error(place, f"the rate passes the limit of {MAX_GBPS:,.0f} Gb/s; is --volume-unit needed?")
        rate = 0 if volume is None else _whole_megabits(volume * gbps_per_unit, traffic)
        if line_rate and slots is None:  # a request with no rate of its own becomes one at the line rate
            count, rate = count * (-(-rate // line_rate) or 1), line_rate
        if slots is None and not (grid.modes if rate else may_lack_rates):
            raise _lacking(traffic, place, has_rate=bool(rate), has_modes=bool(grid.modes))
        if (total := total + count) > MAX_REQUESTS:
            raise traffic.past_limit(place, "requests", MAX_REQUESTS)
        requests[_Kind(source, target, traffic.protection.get(place), reach, bool(slots))][slots or 0, rate] += count
    note_directions(traffic, symmetric)
    for kind in list(requests) if symmetric else ():
        if kind in requests and (back := requests.pop(kind._replace(source=kind.target, target=kind.source), None)):
            requests[kind] = _larger_of_each_pair(requests[kind], back)
    names = "source", "target", "protection", "reach", "slots", "gbps", "count"
    rows = list(_rows(requests))
    return make_demands(**{name: [row[column] for row in rows] for column, name in enumerate(names)})


def _rows(requests: dict[_Kind, _Sizes]) -> Iterator[tuple[object, ...]]:
    for kind, sizes in requests.items():
        for (slots, rate), count in sizes.items():
            yield *kind[:4], slots or None, (rate / 1000 if rate % 1000 else rate // 1000) or None, count


def _line_rate(traffic: ParsedFile) -> int | None:
    """In Mb/s. A bare one is in Gb/s, as the rates of modes are."""
    if traffic.options.groom is not None:
        raise InputError("groom: a design has a fixed grid; on a flexible one, --line-rate splits the volumes")
    if traffic.options.line_rate is None:
        if traffic.measure != "count":
            traffic.note("each volume is one request (or split them with --line-rate)")
        return None
    if all(traffic.blocks.get(entry[3], (None,))[0] for entry in traffic.traffic):
        raise InputError(f"{traffic.path}: its demands are in slots, so --line-rate has no use")
    rate, unit = parse_rate(traffic.options.line_rate)
    if not 1 <= megabits(gbps := rate * GBPS[unit or "Gb/s"]) <= megabits(MAX_GBPS):
        raise InputError(f"line_rate: expected from 1 Mb/s to {MAX_GBPS:,.0f} Gb/s, found {gbps:g} Gb/s")
    counted = traffic.measure == "count" and not traffic.sized
    traffic.note(f"each {'request is' if counted else 'volume is rounded up to requests'} of {gbps:g} Gb/s")
    return megabits(gbps)


def _gbps_per_unit(traffic: ParsedFile) -> float:
    if (unit := traffic.volume_unit()) is None:
        traffic.note("volumes are taken to be in Gb/s (or say --volume-unit)")
    elif unit != "Gb/s":
        traffic.note(f"volumes are converted from {unit} to Gb/s")
    return GBPS[unit or "Gb/s"]


def _whole_megabits(gbps: float, traffic: ParsedFile) -> int:
    if not math.isclose(rate := math.ceil(1000 * gbps * (1 - 1e-12)), 1000 * gbps):
        traffic.note("rates are rounded up to whole Mb/s")
    return rate


def _lacking(traffic: ParsedFile, place: str | int, has_rate: bool, has_modes: bool) -> InputError:
    if has_rate:
        return traffic.error(place, "a demand in Gb/s needs modes to carry it; give --modes FILE or --modes default")
    if traffic.sized or any(slots for slots, _ in traffic.blocks.values()):
        return traffic.error(place, "it has neither a rate nor a width")
    advice = "give their rate with --line-rate" + " and the modes with --modes" * (not has_modes)
    return InputError(f"{traffic.path}: it only counts its requests; for a flexible grid, {advice}")


def _larger_of_each_pair(forward: _Sizes, back: _Sizes) -> _Sizes:
    """Pair the requests of the two directions, the largest with the largest, and keep the larger of each pair.

    >>> _larger_of_each_pair(Counter({(0, 400): 1, (0, 100): 1}), Counter({(0, 200): 3}))
    Counter({(0, 200): 2, (0, 400): 1})
    """
    kept: _Sizes = Counter()
    ahead = behind = 0  # the requests of each direction that have at least this size
    for size in sorted(forward.keys() | back.keys(), reverse=True):
        before = max(ahead, behind)
        ahead, behind = ahead + forward[size], behind + back[size]
        kept[size] = max(ahead, behind) - before
    return +kept
