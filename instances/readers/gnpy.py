"""GNPy's topologies and service lists in JSON, in the plain style and in that of its YANG models."""

from collections import defaultdict
from typing import Any, NamedTuple

from wavecol.instances.elements import Link
from wavecol.instances.errors import unknown
from wavecol.instances.readers.parsed import NodeEntry, ParsedFile

CONSTRAINTS_NOT_KEPT = "explicit routes and disjointness are not kept"

_FIBRES = "Fiber", "RamanFiber"
_IN_LINE = "Edfa", "Multiband_amplifier", "Fused"
_KM = {"km": 1.0, "m": 1e-3}


class LineSystem(NamedTuple):
    """One direction of a link. ``elements`` has the uid and the km of each fibre, amplifier and splice."""

    source: str
    target: str
    km: float
    elements: list[tuple[str, float]]


class Topology(NamedTuple):
    """GNPy's elements behind a network: for each node the uids of its ROADM and its transceiver, if it has them."""

    roadms: dict[str, str]
    transceivers: dict[str, str]
    lines: list[LineSystem]


def without_modules(document: dict[str, Any]) -> dict[str, Any]:
    """The YANG style wraps each part in its module's name, such as ``gnpy-network-topology:topology``."""
    wrapped = [part for key, part in document.items() if key.startswith("gnpy-") and isinstance(part, dict)]
    return without_modules({key: value for part in wrapped for key, value in part.items()}) if wrapped else document


def read_topology(document: dict[str, Any], parsed: ParsedFile) -> Topology:
    """A node is a ROADM, or a transceiver that has none. A link is a chain of fibres and amplifiers between two."""
    parsed.format = "GNPy topology"
    elements = {
        str(element.get("uid")): element | {"type": str(element.get("type")).rpartition(":")[2]}
        for element in parsed.records(document["elements"], "elements")
    }
    if len(elements) < len(document["elements"]):
        raise parsed.error("elements", "two of them have the same uid")
    for uid, element in elements.items():
        if element.get("type") not in ("Roadm", "Transceiver"):
            _length(parsed, uid, element)  # an element of no known type might be a node
    onward, owner = defaultdict(list), {}
    for index, connection in enumerate(parsed.records(document.get("connections"), "connections")):
        tail, head = (str(connection.get(end)) for end in ("from_node", "to_node"))
        if missing := {tail, head} - elements.keys():
            raise parsed.error(f"connections[{index}]", f'there is no element "{min(missing)}"')
        onward[tail].append(head)
        for one, other in ((tail, head), (head, tail)):
            if (elements[one].get("type"), elements[other].get("type")) == ("Transceiver", "Roadm"):
                owner[one] = other
    ends = {uid: owner.get(uid, uid) for uid, each in elements.items() if each.get("type") in ("Roadm", "Transceiver")}
    parsed.add_nodes([_node(parsed, uid, elements[uid]) for uid in ends if uid not in owner])
    parsed.aliases |= {uid: parsed.aliases[roadm] for uid, roadm in owner.items()}

    lines, passed = [], set()
    for start, uid in [(end, first) for end in ends for first in onward[end]]:
        chain = []
        while uid not in ends:
            if len(onward[uid]) != 1 or uid in passed:
                raise parsed.error(f'element "{uid}"', "between two ROADMs, each needs one connection in and one out")
            passed.add(uid)
            chain.append((uid, _length(parsed, uid, elements[uid])))
            uid = onward[uid][0]
        if ends[uid] != ends[start]:
            km = round(sum((length for _, length in chain), 0.0), 6)
            lines.append(LineSystem(parsed.aliases[start], parsed.aliases[uid], km, chain))
    parsed.add_links((Link(line.source, line.target, line.km) for line in lines), directed=True)
    roadms, transceivers = (
        {parsed.aliases[uid]: uid for uid in reversed(ends) if elements[uid]["type"] == kind}
        for kind in ("Roadm", "Transceiver")
    )
    return Topology(roadms, transceivers, lines)


def inner(record: Any, *keys: str) -> Any:
    """What nested objects hold under those keys, or None."""
    for key in keys:
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _node(parsed: ParsedFile, uid: str, element: dict[str, Any]) -> NodeEntry:
    lon, lat = (inner(element, "metadata", "location", axis) for axis in ("longitude", "latitude"))
    place = f'element "{uid}"'
    position = None if lon is None or lat is None else (parsed.number(lon, place), parsed.number(lat, place))
    return NodeEntry(uid, uid.removeprefix("roadm ").removeprefix("trx "), position)


def _length(parsed: ParsedFile, uid: str, element: dict[str, Any]) -> float:
    if (kind := str(element.get("type"))) not in (*_FIBRES, *_IN_LINE):
        raise parsed.error(f'element "{uid}"', unknown("type", kind, (*_FIBRES, *_IN_LINE, "Roadm", "Transceiver")))
    if kind in _IN_LINE:
        return 0.0
    if (unit := str(inner(element, "params", "length_units") or "km")) not in _KM:
        raise parsed.error(f'element "{uid}"', f'expected a length in km or m, found "{unit:.20}"')
    return parsed.number(inner(element, "params", "length"), f'element "{uid}", length', 0) * _KM[unit]


def read_services(document: dict[str, Any], parsed: ParsedFile) -> None:
    parsed.unit = "Gb/s"
    requests = parsed.records(document["path-request"], "path-request")
    for index, request in enumerate(requests):
        place, source, target = f"path-request[{index}]", str(request.get("source")), str(request.get("destination"))
        bandwidth = inner(request, "path-constraints", "te-bandwidth", "path_bandwidth")
        gigabits = parsed.number(bandwidth, f"{place}, path_bandwidth", 0) / 1e9
        parsed.add_traffic(source, target, gigabits, place)
        if request.get("bidirectional") not in (None, False, "false"):
            parsed.add_traffic(target, source, gigabits, place)
    if document.get("synchronization") or any("explicit-route-objects" in request for request in requests):
        parsed.note(CONSTRAINTS_NOT_KEPT)
