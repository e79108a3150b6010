"""Whether a result lists the lightpaths in service, each once and as they are."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from wavecol.instances import Backup, Lightpath
from wavecol.models.optical.checker.rules import Rules


def existing_faults(rules: Rules, lightpaths: Sequence[Lightpath]) -> Iterator[str]:
    """They are facts, so no rule for routes applies to them. A result need not name their links."""
    in_service = rules.instance.in_service
    unlisted: defaultdict[object, list[int]] = defaultdict(list)
    for index, path in enumerate(in_service):
        unlisted[_course(path)].append(index)
    listed = [(index, path) for index, path in enumerate(lightpaths) if path.existing]
    for index, path in sorted(listed, key=lambda each: (each[1].links is None, each[1].protection is None)):
        candidates = unlisted[_course(path)]
        if (match := next((k for k in candidates if _agrees(path, in_service[k])), None)) is not None:
            candidates.remove(match)
        else:
            place = f"lightpaths[{index}], {path.source} to {path.target}"
            yield f"{place}: it is marked as existing, but the instance has no such lightpath in service"
    for index in sorted(index for indices in unlisted.values() for index in indices):
        place = f"{rules.instance.existing_rows[index]}, {in_service[index].source} to {in_service[index].target}"
        yield f"{place}: the result does not list this lightpath in service as it is"


def _course(path: Lightpath) -> object:
    routes: list[Lightpath | Backup] = [path] if path.backup is None else [path, path.backup]
    return path.source, path.target, *((tuple(each.nodes), tuple(each.wavelengths), each.slots) for each in routes)


def _agrees(listed: Lightpath, real: Lightpath) -> bool:
    kind = None if real.backup is None else real.protection or "dedicated"
    return _same_links(listed, real) and _same_links(listed.backup, real.backup) and listed.protection in (None, kind)


def _same_links(listed: Lightpath | Backup | None, real: Lightpath | Backup | None) -> bool:
    return listed is None or real is None or listed.links is None or tuple(listed.links) == real.links
