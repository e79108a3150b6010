"""Whether lightpaths are legal, each alone and all together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat

from wavecol.models.result import Lightpath
from wavecol.models.rwa.checker.rules import Rules


def lightpath_faults(rules: Rules, lightpath: Lightpath) -> Iterator[str]:
    nodes, wavelengths, links = lightpath.nodes, lightpath.wavelengths, lightpath.links
    if len(nodes) < 2 or (nodes[0], nodes[-1]) != (lightpath.source, lightpath.target):
        yield "its nodes do not lead from its source to its target"
    elif len(wavelengths) != len(nodes) - 1 or (links is not None and len(links) != len(wavelengths)):
        yield f"it needs one wavelength, and one link if it names any, for each of its {len(nodes) - 1} hops"
    else:
        yield from _route_faults(rules, nodes, links)
        yield from _wavelength_faults(rules, nodes, wavelengths)


def _route_faults(rules: Rules, nodes: Sequence[str], links: Sequence[int] | None) -> Iterator[str]:
    metres = 0
    for hop, ends in enumerate(pairwise(nodes)):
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
    hops = Counter(
        hop
        for path in lightpaths
        for hop in zip(path.nodes, path.nodes[1:], path.wavelengths, path.links or repeat(None), strict=False)
    )
    users: Counter[tuple[tuple[str, str], int, int | None]] = Counter()
    for (source, target, wavelength, link), count in hops.items():
        ends = rules.pair(source, target)
        users[ends, wavelength, None] += count
        if link is not None and len(rules.links_between[ends]) > 1:
            users[ends, wavelength, link] += count
    for (ends, wavelength, link), count in users.items():
        if count > 1 and count > (fibres := rules.fibres(rules.links_between[ends] if link is None else [link])):
            place = f"from {ends[0]} to {ends[1]}" + ("" if link is None else f" on link {link}")
            yield f"{count} lightpaths use wavelength {wavelength} {place}, where there are {fibres} fibre(s)"
