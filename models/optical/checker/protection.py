"""New lightpaths with their backups, among those in service."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from wavecol.instances import Backup, Lightpath
from wavecol.models.optical.checker.rules import Event, Requests, Rules
from wavecol.models.optical.checker.spectrum import Spectrum, channels

Numbered = Mapping[int, Lightpath]  # by their places in the result


def kinds_of(rules: Rules, new: Numbered) -> dict[int, str]:
    """Each one's protection: what it says, or else its demand, or else what its pair still asks for.

    Where a pair asks for both kinds, the backups whose channels are most in demand are taken for the shared ones.
    """
    kinds, demands = dict[int, str](), rules.instance.demands
    for index, path in new.items():
        if path.backup is None or path.protection is not None:
            kinds[index] = path.protection or "none"
        elif path.demand is not None and 0 <= path.demand < len(demands):
            kinds[index] = "shared" if rules.options.protection_of(demands[path.demand]) == "shared" else "dedicated"
    if unstated := {index: path.backup for index, path in new.items() if path.backup and index not in kinds}:
        left = rules.requests - served_requests(rules, {index: new[index] for index in kinds}, kinds)
        crowding = _crowding(rules, [*rules.instance.in_service, *new.values()], unstated)
        for index in sorted(unstated, key=lambda index: -crowding[index]):
            pair = rules.pair(new[index].source, new[index].target)
            kinds[index] = (
                "shared" if left[pair, "shared"] > 0 or not rules.requests[pair, "dedicated"] else "dedicated"
            )
            left[pair, kinds[index]] -= 1
    return kinds


def _crowding(rules: Rules, lightpaths: Sequence[Lightpath], backups: Mapping[int, Backup]) -> dict[int, int]:
    """For each backup, the most by which the routes on one of its channels outnumber the fibres."""
    routes = [route for path in lightpaths for route in (path, path.backup) if route is not None]
    users = Counter((pair, wavelength) for route in routes for pair, _, wavelength in channels(rules, route))
    named = Counter(channel for route in routes for channel in channels(rules, route))

    def excess(pair: tuple[str, str], link: int | None, wavelength: int) -> int:
        together = users[pair, wavelength] - rules.fibres(rules.links_between[pair])
        return together if link is None else max(together, named[pair, link, wavelength] - rules.fibres([link]))

    return {index: max(excess(*each) for each in channels(rules, backup)) for index, backup in backups.items()}


def served_requests(rules: Rules, new: Numbered, kinds: Mapping[int, str]) -> Requests:
    return Counter((rules.pair(path.source, path.target), kinds[index]) for index, path in new.items())


def joint_faults(rules: Rules, new: Numbered, kinds: Mapping[int, str]) -> Iterator[tuple[int, str]]:
    """Channels that are unusable or overfull, and failures that hit a lightpath together with its backup.

    Routes that leave no choice of links go first. Any other hop takes the first link that suits it; blocks
    choose from the lowest up, which never strands one between links that are alike.
    """
    spectrum, hits = Spectrum(rules), dict[int, frozenset[Event]]()
    turns = [(index, False, _choices(rules, path)) for index, path in new.items()]
    turns += [(index, True, _choices(rules, path.backup)) for index, path in new.items() if path.backup is not None]
    unsettled = {index for index, is_backup, choices in turns if not is_backup and _is_open(choices)}

    def order(turn: tuple[int, bool, list[Sequence[int]]]) -> tuple[bool, bool, int]:
        index, is_backup, choices = turn
        if index not in unsettled and not _is_open(choices):
            return False, False, 0
        route = (is_backup and new[index].backup) or new[index]
        return True, is_backup, 0 if route.slots is None else route.wavelengths[0]

    for index, is_backup, choices in sorted(turns, key=order):
        path = new[index]
        if not is_backup or path.backup is None:
            spare = () if path.backup is None else path.backup.links or ()
            if index in unsettled:
                choices = _apart(rules, choices, rules.failures(path.nodes[:1], spare))
            links, faults = spectrum.light(path, choices, None)
            if path.backup is not None:
                hits[index] = rules.failures(path.nodes, links)
        else:
            needed = hits[index] if kinds[index] == "shared" else None
            links, faults = spectrum.light(path.backup, _apart(rules, choices, hits[index]), needed)
            faults = [f"its backup: {fault}" for fault in faults]
            if both := hits[index] & rules.failures(path.backup.nodes, links):
                faults.append(f"the failure of {rules.in_words(min(both))} hits both it and its backup")
        yield from ((index, fault) for fault in faults)


def _choices(rules: Rules, route: Lightpath | Backup) -> list[Sequence[int]]:
    if route.links is not None:
        return [(link,) for link in route.links]
    return [rules.links_between[ends] for ends in pairwise(route.nodes)]


def _is_open(choices: Sequence[Sequence[int]]) -> bool:
    return max(map(len, choices)) > 1


def _apart(rules: Rules, choices: Sequence[Sequence[int]], failures: frozenset[Event]) -> list[Sequence[int]]:
    """Each hop's links that none of the failures cuts, where it has any."""
    return [[link for link in links if failures.isdisjoint(rules.link_failures[link])] or links for links in choices]
