"""Lightpaths in service from a file of their own: a result, or a table."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wavecol.instances.elements import Lightpath
from wavecol.instances.errors import InputError
from wavecol.instances.grid import FlexGrid
from wavecol.instances.in_service import on_grid, reverse
from wavecol.instances.instance import Instance
from wavecol.instances.readers.lightpath_table import names_lightpaths, read_lightpaths
from wavecol.instances.readers.names import NodeNames, note_respelt
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.table import Table, find_table

_RESULT = "wavecol-result/1"
_NO_TABLE = "a table of lightpaths needs a header with nodes (or route) and {}, as `wavecol lightpaths` writes"

Listed = list[tuple[str, Lightpath]]  # each with the place where it is listed


@dataclass(frozen=True)
class _Plan:
    lightpaths: tuple[Lightpath, ...] = ()
    grid: FlexGrid | None = None


def add_existing(instance: Instance, parsed: ParsedFile, network: ParsedFile) -> Instance:
    """The instance with the file's lightpaths after its own. One that both list counts once."""
    listed = _read(instance, parsed, NodeNames(replace(network, nodes=list(instance.nodes))))
    added = _not_yet_listed(instance, listed)
    own = [f"{network.path}, {row}" for row in instance.existing_rows]
    rows = [*own, *(row for row, _ in added)]
    placement = instance.placement(rows.__getitem__, may_be_stale=True)
    existing = placement.place([*instance.existing, *(path for _, path in added)])
    notes = [instance.assumed or "", *parsed.assumed]
    if not listed:
        notes.append(f"{parsed.path} lists no lightpaths")
    if own:
        both = len(listed) - len(added)
        notes.append(
            f"{len(added)} lightpath(s) in service are added to the instance's {len(own)}, and {both} are in both"
        )
    if placement.stale:
        notes.append(f"{placement.stale} hop(s) in service name a link that does not fit, and go by their nodes")
    assumed = "; ".join(filter(None, notes)) or instance.assumed
    extended = replace(instance, existing=existing, assumed=assumed)
    object.__setattr__(extended, "existing_rows", rows)
    return extended


def _read(instance: Instance, parsed: ParsedFile, names: NodeNames) -> Listed:
    is_header = partial(names_lightpaths, flexible=instance.spectrum is not None)
    if isinstance(content := parsed.content(), bytes):
        table = _find_sheet(content, parsed, is_header)
    elif content.lstrip().startswith("{") or str(parsed.path).lower().endswith(".json"):
        return _from_result(content, parsed, instance)
    else:
        table = find_table(content, parsed, is_header)
    if table is None:
        place = "wavelengths" if instance.spectrum is None else "the first slot, n or the centre frequency"
        raise InputError(f"{parsed.path}: it is no result, and {_NO_TABLE.format(place)}")
    listed = [(parsed.where(line), path) for line, path in read_lightpaths(table, instance, names)]
    note_respelt(parsed, names.respelt)
    return listed


def _find_sheet(content: bytes, parsed: ParsedFile, is_header: Callable[[list[str]], bool]) -> Table | None:
    from wavecol.instances.readers.spreadsheet import read_sheets

    sheets, hidden = read_sheets(content, parsed.path)
    named = parsed.named("sheets", "existing", list(sheets))
    titles = [title for index, title in enumerate(sheets) if (title not in hidden if named is None else index == named)]
    tables = {title: find_table(partial(iter, sheets[title]), parsed, is_header) for title in titles}
    fitting = [title for title in titles if tables[title] is not None]
    if len(fitting) > 1:
        choice = f'choose with --sheet "existing={fitting[0]}"'
        raise InputError(f'{parsed.path}: the sheets "{fitting[0]}" and "{fitting[1]}" both list lightpaths; {choice}')
    parsed.sheet = next(iter(fitting), None)
    return tables[fitting[0]] if fitting else None


def _from_result(text: str, parsed: ParsedFile, instance: Instance) -> Listed:
    """All its lightpaths, old and new. The rest of it is not read, so it may be for last year's network."""
    from wavecol.instances.documents import build, load

    document: Any = load(text, path := parsed.path)
    if not isinstance(document, dict):
        raise InputError(f'{path}: expected a result, which is a JSON object with "format": "{_RESULT}"')
    reading = document["reading"] if isinstance(document.get("reading"), dict) else {}
    parts = {key: document[key] for key in ("format", "lightpaths") if key in document}
    plan = build(parts | {"grid": reading.get("grid")}, path, _Plan, _RESULT)
    if not plan.lightpaths and (document.get("objective") is None or "colours" in document):
        raise InputError(f"{path}: the result holds no plan of lightpaths")
    if reading.get("symmetric") and not instance.symmetric:
        raise InputError(f"{path}: its lightpaths are two-way, and this traffic is not; give --symmetric here too")
    paths: Sequence[Lightpath] = plan.lightpaths
    if plan.grid is not None and instance.spectrum is not None:
        paths = on_grid(paths, plan.grid, instance.spectrum, str(path))
        if (lowest := plan.grid.frequency(0)) != instance.spectrum.frequency(0):
            parsed.note(f"the slots of {path} count from {lowest} THz, and are renumbered to keep their frequencies")
    return [(f"{path}, lightpaths[{index}]", each) for index, each in enumerate(paths)]


def _not_yet_listed(instance: Instance, listed: Listed) -> Listed:
    """A result repeats the lightpaths that its instance had in service. Each of those accounts for one entry."""
    waiting = defaultdict(list)
    for path in instance.in_service:
        waiting[_identity(instance, path)].append(path)
    added = []
    for row, path in listed:
        twins = waiting[_identity(instance, path)] if instance.existing else []
        if (twin := next((each for each in twins if not _on_other_links(instance, path, each)), None)) is None:
            added.append((row, path))
        else:
            twins.remove(twin)
    return added


def _identity(instance: Instance, path: Lightpath) -> object:
    """What two entries for one lightpath have in common."""
    path = reverse(path) if instance.symmetric and path.target < path.source else path
    return tuple(route and (route.nodes, route.wavelengths, route.slots) for route in (path, path.backup))


def _on_other_links(instance: Instance, path: Lightpath, twin: Lightpath) -> bool:
    """Whether it names a link that is parallel to its twin's. Any other index that differs is stale."""

    def ends(index: int) -> set[str] | None:
        return (
            {instance.links[index].source, instance.links[index].target} if 0 <= index < len(instance.links) else None
        )

    theirs = (twin if twin.source == path.source else reverse(twin)).links or ()
    return any(k != own and ends(k) == ends(own) for k, own in zip(path.links or (), theirs, strict=False))
