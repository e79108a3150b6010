"""GNPy's topologies and service lists."""

from collections import defaultdict
from typing import Any

from wavecol.instances.errors import unknown
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link
from wavecol.instances.readers.sheet import Load, Sheet, Site

_FIBRES = "Fiber", "RamanFiber"
_IN_LINE = "Edfa", "Multiband_amplifier", "Fused"
_KM = {"km": 1.0, "m": 1e-3}


def topology(document: dict[str, Any], path: PathLike) -> Sheet:
    """A node is a ROADM, or a transceiver that has none. A link is a chain of fibres and amplifiers between two."""
    sheet = Sheet(path, "GNPy topology")
    elements = {str(element.get("uid")): element for element in sheet.records(document["elements"], "elements")}
    if len(elements) < len(document["elements"]):
        raise sheet.error("elements", "two of them have the same uid")
    for uid, element in elements.items():
        if element.get("type") not in ("Roadm", "Transceiver"):
            _length(sheet, uid, element)  # an element of no known type might be a node
    onward, owner = defaultdict(list), {}
    for index, connection in enumerate(sheet.records(document.get("connections"), "connections")):
        tail, head = (str(connection.get(end)) for end in ("from_node", "to_node"))
        if missing := {tail, head} - elements.keys():
            raise sheet.error(f"connections[{index}]", f'there is no element "{min(missing)}"')
        onward[tail].append(head)
        for one, other in ((tail, head), (head, tail)):
            if (elements[one].get("type"), elements[other].get("type")) == ("Transceiver", "Roadm"):
                owner[one] = other
    ends = {uid: owner.get(uid, uid) for uid, each in elements.items() if each.get("type") in ("Roadm", "Transceiver")}
    sheet.add_sites([_site(sheet, uid, elements[uid]) for uid in ends if uid not in owner])
    sheet.aliases |= {uid: sheet.aliases[roadm] for uid, roadm in owner.items()}

    links, passed = [], set()
    for start, uid in [(end, first) for end in ends for first in onward[end]]:
        km = 0.0
        while uid not in ends:
            if len(onward[uid]) != 1 or uid in passed:
                raise sheet.error(f'element "{uid}"', "between two ROADMs, each needs one connection in and one out")
            passed.add(uid)
            km, uid = km + _length(sheet, uid, elements[uid]), onward[uid][0]
        if ends[uid] != ends[start]:
            links.append(Link(sheet.aliases[start], sheet.aliases[uid], round(km, 6)))
    sheet.add_links(links, directed=True)
    return sheet


def _inner(record: Any, *keys: str) -> Any:
    for key in keys:
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _site(sheet: Sheet, uid: str, element: dict[str, Any]) -> Site:
    lon, lat = (_inner(element, "metadata", "location", axis) for axis in ("longitude", "latitude"))
    place = f'element "{uid}"'
    position = None if lon is None or lat is None else (sheet.number(lon, place), sheet.number(lat, place))
    return Site(uid, uid.removeprefix("roadm ").removeprefix("trx "), position)


def _length(sheet: Sheet, uid: str, element: dict[str, Any]) -> float:
    if (kind := str(element.get("type"))) not in (*_FIBRES, *_IN_LINE):
        raise sheet.error(f'element "{uid}"', unknown("type", kind, (*_FIBRES, *_IN_LINE, "Roadm", "Transceiver")))
    if kind in _IN_LINE:
        return 0.0
    if (unit := str(_inner(element, "params", "length_units") or "km")) not in _KM:
        raise sheet.error(f'element "{uid}"', f'expected a length in km or m, found "{unit:.20}"')
    return sheet.number(_inner(element, "params", "length"), f'element "{uid}", length', 0) * _KM[unit]


def services(document: dict[str, Any], path: PathLike) -> Sheet:
    sheet = Sheet(path, "GNPy services", assumed=["bandwidths are taken in Gb/s"])
    requests = sheet.records(document["path-request"], "path-request")
    for index, request in enumerate(requests):
        place, source, target = f"path-request[{index}]", str(request.get("source")), str(request.get("destination"))
        bandwidth = _inner(request, "path-constraints", "te-bandwidth", "path_bandwidth")
        gigabits = sheet.number(bandwidth, f"{place}, path_bandwidth", 0) / 1e9
        sheet.loads.append(Load(source, target, gigabits, place))
        if request.get("bidirectional"):
            sheet.loads.append(Load(target, source, gigabits, place))
    if document.get("synchronization") or any("explicit-route-objects" in request for request in requests):
        sheet.assumed.append("explicit routes and disjointness are not kept")
    return sheet
