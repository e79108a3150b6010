"""Whether lightpaths are legal, each alone and all together."""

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
    else:
        yield from _route_faults(rules, nodes, links)
        yield from _wavelength_faults(rules, nodes, wavelengths)


def _route_faults(rules: Rules, nodes: Sequence[str], links: Sequence[int] | None) -> Iterator[str]:
    metres = 0
    plain = rules.max_metres is None and all(map(rules.hop_number.__contains__, _hops(nodes, links)))
    for hop, ends in enumerate(() if plain else pairwise(nodes)):
        choices = rules.links_between.get(ends, [])
        if not choices:
            yield f"no link can carry it from {ends[0]} to {ends[1]}"
        elif links is not None and links[hop] not in choices:
            yield f"link {links[hop]} cannot carry it from {ends[0]} to {ends[1]}"
        elif rules.max_metres is not None:
            lengths = {rules.metres[link] for link in (choices if links is None else [links[hop]])}
            if len(lengths) > 1 or (length := lengths.pop()) is None:
                yield f"the length of its hop from {ends[0]} to {ends[1]} is not known"
            else:
                metres += length
    if rules.max_hops is not None and len(nodes) - 1 > rules.max_hops:
        yield f"it has {len(nodes) - 1} hops, and the limit is {rules.max_hops}"
    if rules.max_metres is not None and metres > rules.max_metres:
        yield f"it is {metres / 1000} km long, and the reach is {rules.max_metres / 1000} km"


def _wavelength_faults(rules: Rules, nodes: Sequence[str], wavelengths: Sequence[int]) -> Iterator[str]:
    if min(wavelengths) < 0:
        yield f"wavelength {min(wavelengths)} does not exist: they are numbered from 0"
    if rules.wavelengths is not None and max(wavelengths) >= rules.wavelengths:
        yield f"wavelength {max(wavelengths)} does not exist: the last is {rules.wavelengths - 1}"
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
