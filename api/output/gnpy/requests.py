"""A plan as GNPy's path requests, with their routes and frequency slots pinned."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from wavecol.instances import Backup, FlexGrid, InputError, Instance, Lightpath, Mode
from wavecol.instances.files import WORKBOOK_MARKS, PathLike, decode, protect_inputs, read_bytes, write_text
from wavecol.instances.in_service import signal_slots
from wavecol.instances.readers.gnpy import read_topology, without_modules
from wavecol.instances.readers.gnpy_equipment import Equipment, TransceiverMode, read_equipment
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.reading import Reading, files_among
from wavecol.models.core.result import Result
from wavecol.output.gnpy.topology import Names, NamesByConvention, NamesInTopology
from wavecol.output.gnpy.transceivers import in_library
from wavecol.results.checking import require_valid_plan


@dataclass(frozen=True)
class GnpyExport:
    """The files that were written, the requests in all of them, and what the user should know."""

    files: tuple[Path, ...]
    requests: int
    notes: tuple[str, ...]


class _Request(NamedTuple):
    """``slots`` are those that GNPy books, between each two nodes of ``route`` and in both directions."""

    name: str
    route: tuple[str, ...]
    slots: range
    record: dict[str, Any]


def write_gnpy_requests(
    instance: Instance,
    result: Result,
    path: PathLike,
    *,
    topology: PathLike | None = None,
    equipment: PathLike | None = None,
    split: bool = False,
) -> GnpyExport:
    """Write a request for each lightpath and backup of a flexible-grid plan, for ``gnpy-path-request``.

    Args:
        topology: GNPy's JSON file of the network. By default it is the instance's source, if that is one.
        equipment: GNPy's equipment library. By default it is the file of the modes, or else the one in GNPy's package.
        split: GNPy has one set of slots between two nodes, for both directions and all fibres. If the plan uses a
            slot there more than once, write numbered files that are each free of such clashes.
    """
    if instance.spectrum is None:
        raise InputError("GNPy needs a mode and frequencies for each lightpath; plan a flexible grid with --modes")
    require_valid_plan(instance, result)
    if result.objective is None:
        raise InputError("the result holds no plan")
    reading, notes = instance.reading or Reading(), list[str]()
    library = ParsedFile(equipment or _usual_equipment(reading, notes), assumed=notes)
    devices = read_equipment(_document(library.path), library)
    names = _names(instance, topology, reading, devices, notes)
    requests = list(_requests(instance, instance.spectrum, result, names, devices, library))
    if not requests:
        raise InputError("the plan has no lightpath with a mode that GNPy knows")
    groups = _without_clashes(requests, split)
    files = [Path(path)]
    if len(groups) > 1:
        files = [files[0].with_stem(f"{files[0].stem}-{number + 1}") for number in range(len(groups))]
    protect_inputs(files, [topology, library.path, reading.source, *files_among(reading.given()).values()])
    for file, group in zip(files, groups, strict=True):
        write_text(file, json.dumps({"path-request": [each.record for each in group]}, indent=1) + "\n")
    return GnpyExport(tuple(files), len(requests), tuple(notes))


def _document(path: PathLike) -> dict[str, Any]:
    """The parts of one of GNPy's JSON files. Any other kind of file has none."""
    from wavecol.instances.documents import load  # pydantic is slow to import

    if (content := read_bytes(path)).startswith(WORKBOOK_MARKS) or b"{" not in content[:1000]:
        return {}
    text = decode(content, path, "latin-1")
    return without_modules(load(text, path)) if text.lstrip().startswith("{") else {}


def _still_there(path: str | None) -> str | None:
    return path if path is not None and Path(path).is_file() else None


def _usual_equipment(reading: Reading, notes: list[str]) -> PathLike:
    if (modes := _still_there(files_among(reading.given()).get("modes"))) and "Transceiver" in _document(modes):
        return modes
    if (package := find_spec("gnpy")) is None or package.origin is None:
        raise InputError("name GNPy's equipment library with --equipment FILE")
    notes.append("the equipment is that of GNPy's examples, which is its default too (or say --equipment)")
    return Path(package.origin).parent / "example-data" / "eqpt_config.json"


def _names(instance: Instance, file: PathLike | None, reading: Reading, devices: Equipment, notes: list[str]) -> Names:
    if (path := file or _still_there(reading.source)) is not None and "elements" in (document := _document(path)):
        topology = read_topology(document, parsed := ParsedFile(path))
        parsed.assumed = notes  # without what it assumed of coordinates, which do not matter here
        return NamesInTopology(instance, topology, parsed, devices)
    if file is not None:
        raise InputError(
            f'{file}: expected a topology of GNPy in JSON, with "elements"; a workbook needs no --topology'
        )
    notes.append('the elements are named "trx NODE" and "roadm NODE", as GNPy does for a workbook (or say --topology)')
    return NamesByConvention(instance)


def _requests(
    instance: Instance, grid: FlexGrid, result: Result, names: Names, devices: Equipment, library: ParsedFile
) -> Iterator[_Request]:
    """GNPy judges each at full load, so a lightpath in service that it cannot model is not missed by the others."""
    modes, left_out = {mode.name: mode for mode in grid.modes}, []
    others = {each.mode.name: each.mode for each in devices.modes}
    for index, path in enumerate(result.lightpaths):
        for name, route in ((str(index), path), (f"{index} backup", path.backup)):
            try:
                if route is not None:
                    if (mode := (others | modes).get(route.mode or "")) is None:
                        raise InputError("it has no known mode, and GNPy needs one; give the demands in Gb/s")
                    device = in_library(mode, devices.modes, library)
                    yield _request(name, path, route, mode, device, grid, names, instance.symmetric)
            except InputError as error:
                if not path.existing:
                    raise InputError(f"lightpath {name}, {path.source} to {path.target}: {error}") from None
                left_out.append(f"{name}: {error}")
    if left_out:
        library.note(f"{len(left_out)} route(s) in service are left out, such as lightpath {left_out[0]}")


def _request(
    name: str,
    path: Lightpath,
    route: Lightpath | Backup,
    mode: Mode,
    device: TransceiverMode,
    grid: FlexGrid,
    names: Names,
    two_way: bool,
) -> _Request:
    """The bandwidth is that of all its carriers. GNPy adds up those of like requests, and so still needs every slot."""
    first, slots = route.wavelengths[0], signal_slots(path, route, grid)
    if len(set(route.wavelengths)) > 1 or slots < mode.slots:
        raise InputError("its block changes on the way, or is narrower than its mode")
    low, high = grid.frequency(first + mode.slots / 2), grid.frequency(first + slots - mode.slots / 2)
    if device.band is not None and not device.band[0] <= low <= high <= device.band[1]:
        band = f"{device.transceiver} tunes from {device.band[0]:g} to {device.band[1]:g} THz"
        advice = "plan with fewer slots (-w), or move them with --lowest-frequency"
        raise InputError(f"it has a carrier at {low if low < device.band[0] else high} THz, but {band}; {advice}")
    n, m = grid.frequency_slot(first, slots)
    source, target = names.transceiver(path.source), names.transceiver(path.target)
    hops = [
        {
            "index": index,
            "explicit-route-usage": "route-include-ero",
            "num-unnum-hop": {"node-id": uid, "link-tp-id": uid, "hop-type": "STRICT"},
        }
        for index, uid in enumerate(names.route(route.nodes, route.links))
    ]
    signal = {
        "technology": "flexi-grid",
        "trx_type": device.transceiver,
        "trx_mode": device.format,
        "effective-freq-slot": [{"N": n, "M": m}],
        "spacing": mode.ghz * 1e9,
        "path_bandwidth": slots // mode.slots * device.gbps * 1e9,
    }
    ends = {"source": source, "destination": target, "src-tp-id": source, "dst-tp-id": target}
    record = {"request-id": name, **ends, "bidirectional": bool(two_way), "path-constraints": {"te-bandwidth": signal}}
    record["explicit-route-objects"] = {"route-object-include-exclude": hops}
    return _Request(name, route.nodes, range(first, first + slots), record)


def _without_clashes(requests: Sequence[_Request], split: bool) -> list[list[_Request]]:
    """Each request joins the first group in which its slots are free."""
    groups: defaultdict[int, list[_Request]] = defaultdict(list)
    holders: defaultdict[tuple[frozenset[str], int], dict[int, str]] = defaultdict(dict)  # for each group, a name
    for request in requests:
        cells = [holders[frozenset(ends), slot] for ends in pairwise(request.route) for slot in request.slots]
        taken = {group: name for cell in cells for group, name in cell.items()}
        if taken and not split:
            raise InputError(
                f"lightpaths {taken[0]} and {request.name} have the same slots between two nodes, in opposite "
                "directions, on parallel fibres or as shared backups, and GNPy would block one. "
                "Give --split for several files without such clashes"
            )
        groups[free := next(group for group in count() if group not in taken)].append(request)
        for cell in cells:
            cell[free] = request.name
    return list(groups.values())
