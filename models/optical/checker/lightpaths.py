"""Whether lightpaths are legal, each alone and all together."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise, repeat

import numpy as np

from wavecol.instances import Backup, Lightpath
from wavecol.models.optical.checker.rules import Rules
from wavecol.models.optical.checker.spectrum import Way


def lightpath_faults(rules: Rules, lightpath: Lightpath, route: Lightpath | Backup) -> Iterator[str]:
    """``route`` is the lightpath itself, or its backup."""
    nodes, wavelengths, links = route.nodes, route.wavelengths, route.links
    if len(nodes) < 2 or (nodes[0], nodes[-1]) != (lightpath.source, lightpath.target):
        yield "its nodes do not lead from its source to its target"
    elif len(wavelengths) != len(nodes) - 1 or (links is not None and len(links) != len(wavelengths)):
        yield f"it needs one wavelength, and one link if it names any, for each of its {len(nodes) - 1} hops"
    elif rules.grid is None:
        yield from _route_faults(rules, nodes, links, rules.max_metres)
        yield from _wavelength_faults(rules, nodes, wavelengths)
        if route.slots is not None or route.mode is not None or lightpath.gbps is not None:
            yield "it has slots, a mode or a rate, but the network has a fixed grid"
    elif lightpath.demand is not None and 0 <= lightpath.demand < len(rules.instance.demands):
        yield from _block_faults(rules, lightpath.demand, route)
    elif route is lightpath:
        number = lightpath.demand
        yield "on a flexible grid it must name its demand" if number is None else f"there is no demand {number}"


def _block_faults(rules: Rules, number: int, route: Lightpath | Backup) -> Iterator[str]:
    """For a route that serves the demand of that number."""
    demand, first, its_demand = rules.instance.demands[number], route.wavelengths[0], f"its demand, {number},"
    if not demand.count:
        yield f"{its_demand} has no request"
        return
    if isinstance(route, Lightpath) and route.gbps not in (None, demand.gbps):
        yield f"it has {route.gbps} Gb/s, but {its_demand} has {'no rate' if demand.gbps is None else demand.gbps}"
    blocks = rules.profile(number).blocks
    if route.mode not in blocks:
        if None in blocks:
            yield f"it has the mode {route.mode}, but {its_demand} is given in slots"
        else:
            yield "it must name its mode" if route.mode is None else f"there is no mode {route.mode}"
        return
    (width, reach), in_mode = blocks[route.mode], "" if route.mode is None else f" in the mode {route.mode}"
    yield from _route_faults(rules, route.nodes, route.links, reach, in_mode)
    if route.slots != width:
        yield f"it has {route.slots or 'no'} slot(s), but {its_demand} takes {width}{in_mode}, with the guard"
    if len(set(route.wavelengths)) > 1:
        yield "its block does not start at the same slot on every hop"
    if len(set(route.nodes)) < len(route.nodes):
        yield f"it returns to {Counter(route.nodes).most_common(1)[0][0]}"
    yield from _range_faults(rules, first, first + width - 1)


def _route_faults(
    rules: Rules, nodes: Sequence[str], links: Sequence[int] | None, reach: float, in_mode: str = ""
) -> Iterator[str]:
    metres = 0
    plain = reach == math.inf and all(map(rules.hop_number.__contains__, _hops(nodes, links)))
    for hop, ends in enumerate(() if plain else pairwise(nodes)):
        choices = rules.links_between.get(ends, [])
        if not choices:
            yield f"no link can carry it from {ends[0]} to {ends[1]}"
        elif links is not None and links[hop] not in choices:
            yield f"link {links[hop]} cannot carry it from {ends[0]} to {ends[1]}"
        elif reach < math.inf:
            lengths = {rules.metres[link] for link in (choices if links is None else [links[hop]])}
            if len(lengths) > 1 or (length := lengths.pop()) is None:
                yield f"the length of its hop from {ends[0]} to {ends[1]} is not known"
            else:
                metres += length
    if rules.max_hops is not None and len(nodes) - 1 > rules.max_hops:
        yield f"it has {len(nodes) - 1} hops, and the limit is {rules.max_hops}"
    if metres > reach:
        yield f"it is {metres / 1000} km long, and the reach{in_mode} is {reach / 1000} km"


def _range_faults(rules: Rules, lowest: int, highest: int) -> Iterator[str]:
    if lowest < 0:
        yield f"{rules.channel} {lowest} does not exist: they are numbered from 0"
    if rules.wavelengths is not None and highest >= rules.wavelengths:
        yield f"{rules.channel} {highest} does not exist: the last is {rules.wavelengths - 1}"


def _wavelength_faults(rules: Rules, nodes: Sequence[str], wavelengths: Sequence[int]) -> Iterator[str]:
    yield from _range_faults(rules, min(wavelengths), max(wavelengths))
    if len(set(wavelengths)) == 1 and len(set(nodes)) == len(nodes):
        return
    conversions, seen = 0, {nodes[0]}
    for hop, wavelength in enumerate(wavelengths):
        if hop and wavelength != wavelengths[hop - 1]:
            if nodes[hop] not in rules.converters:
                yield f"it changes wavelength at {nodes[hop]}, which is no converter"
            conversions, seen = conversions + 1, {nodes[hop]}
        if nodes[hop + 1] in seen:
            yield f"it returns to {nodes[hop + 1]} with no conversion in between"
        seen.add(nodes[hop + 1])
    if rules.max_conversions is not None and conversions > rules.max_conversions:
        yield f"it converts {conversions} times, and the limit is {rules.max_conversions}"


def clashes(rules: Rules, lightpaths: Sequence[Lightpath]) -> Iterator[str]:
    """Wavelengths that more lightpaths use than there are fibres. A hop that names no link may take any."""
    taken = chain.from_iterable(_hops(path.nodes, path.links) for path in lightpaths)
    hop = np.fromiter(map(rules.hop_number.__getitem__, taken), np.int64)
    colours = sorted({wavelength for path in lightpaths for wavelength in set(path.wavelengths)})
    rank = {wavelength: index for index, wavelength in enumerate(colours)}
    used = chain.from_iterable(path.wavelengths for path in lightpaths)
    colour = np.fromiter(map(rank.__getitem__, used), np.int64)

    # Each hop counts against all the links between its ends together, and then against the one that it names.
    together = [rules.hop_number[*rules.pair(u, v), None] for u, v, _ in rules.hop_number]
    alone = [rules.hop_number[*rules.pair(u, v), link] for u, v, link in rules.hop_number]
    named = np.array(alone, np.int64)[hop] != np.array(together, np.int64)[hop]
    places = list(rules.hop_number)
    fibres = np.array([rules.fibres(rules.links_between[u, v] if k is None else [k]) for u, v, k in places])
    for group, counted in ((together, slice(None)), (alone, named)):
        cells = np.array(group, np.int64)[hop[counted]] * len(colours) + colour[counted]
        cells, users = np.unique(cells, return_counts=True)
        for index in np.flatnonzero(users > fibres[cells // max(1, len(colours))]):
            place, w = divmod(int(cells[index]), len(colours))
            source, target, link = places[place]
            where = f"from {source} to {target}" + ("" if link is None else f" on link {link}")
            if link is None or len(rules.links_between[source, target]) > 1:
                yield f"{users[index]} lightpaths use wavelength {colours[w]} {where}, on {fibres[place]} fibre(s)"


def congestion(rules: Rules, lightpaths: Sequence[Lightpath], held: Mapping[Way, int]) -> int:
    """The most lightpaths for each fibre of a link in one direction, rounded up, with the channels ``held`` before."""
    loads: Counter[tuple[tuple[str, str], int | None]] = Counter()
    for (named, pair), count in held.items():
        loads.update({(pair, None): count, (pair, named): count})
    for path in lightpaths:
        for source, target, link in _hops(path.nodes, path.links):
            loads.update({(rules.pair(source, target), None), (rules.pair(source, target), link)})
    fibres = (rules.fibres(rules.links_between[ends] if link is None else [link]) for ends, link in loads)
    return max((-(-load // count) for load, count in zip(loads.values(), fibres, strict=True)), default=0)


def _hops(nodes: Sequence[str], links: Sequence[int] | None) -> Iterator[tuple[str, str, int | None]]:
    return zip(nodes, nodes[1:], links or repeat(None), strict=False)
