"""Net2Plan's ``.n2p`` files. The first schema numbers nodes by their order, and later ones by an id, in layers."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from wavecol.instances.elements import Link
from wavecol.instances.readers.names import NodeNames, note_positions, numbered_nodes
from wavecol.instances.readers.parsed import NodeEntry, ParsedFile
from wavecol.instances.units import rate_unit

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_LINK_ENDS, _DEMAND_ENDS = ("originNodeId", "destinationNodeId"), ("ingressNodeId", "egressNodeId")
_OPTICAL = re.compile(r"wdm|optic|fib(re|er)|physical|photonic|\b(ots|oms|l0)\b", re.IGNORECASE)
_STAND_IN = re.compile(r"(node|n)?[ _-]?\d+(#\d+)?|node#\d+", re.IGNORECASE)


def read_design(root: Element, parsed: ParsedFile) -> None:
    parsed.format = "Net2Plan"
    virtual = _read_nodes(root, parsed)
    layers = root.findall("layer") or [root]
    links = {layer: _real(list(layer.iter("link")), _LINK_ENDS, virtual) for layer in layers}
    demands = {layer: [*layer.iter("demand"), *layer.iter("demandEntry")] for layer in layers}
    loaded = [layer for layer in layers if demands[layer] or layer.find("multicastDemand") is not None]
    if parsed.wants_links:
        layer = _named(parsed, layers, "links", "")
        layer = _lowest(root, [each for each in layers if links[each]] or layers[:1], parsed, "links", layer)
        if len(layers) > 1:
            parsed.note(f'of {len(layers)} layers, the links of "{_title(layer)}" are read')
        parsed.add_links((_link(link, index, parsed) for index, link in enumerate(links[layer])), directed=True)
        # Traffic is often offered to the layer above the fibres. A line rate or modes show that the user expects some.
        expected = parsed.wants_traffic and (parsed.options.line_rate or parsed.flexible)
        borrowed = layer not in loaded and len(loaded) == 1 and expected
        named = _named(parsed, layers, "demands") if parsed.wants_traffic else None
        layer = named if named is not None else loaded[0] if borrowed else layer
    else:
        layer = _lowest(root, loaded or layers[:1], parsed, "demands", _named(parsed, layers, "demands", ""))
    if parsed.wants_traffic:
        if len(layers) > 1 and layer in loaded:
            parsed.note(f'the demands of "{_title(layer)}" are read')
        parsed.assumed += [
            f'the demands of "{_title(other)}" are not read (or say --layer "demands={_title(other)}")'
            for other in loaded
            if other is not layer
        ]
        kept = _real(demands[layer], _DEMAND_ENDS, virtual)
        for kind, count in (
            ("multicast", len(layer.findall("multicastDemand"))),
            ("anycast", len(demands[layer]) - len(kept)),
        ):
            if count:
                parsed.note(f"{count} {kind} demand(s) left out, as a lightpath has two ends")
        parsed.unit = rate_unit(layer.get("demandTrafficUnitsName", "").strip())
        _read_demands(kept, parsed)


def match_by_position(traffic: ParsedFile, network: ParsedFile) -> None:
    """A traffic matrix has no nodes, or stand-ins such as "Node 0". Either way it follows the network's order."""
    own, names, ids = [node.id for node in traffic.nodes], NodeNames(network), numbered_nodes(network)
    known = {node.id for node in network.nodes}
    if own and (
        all(names[name] and (name in known or not name.isdecimal()) for name in own)
        or not all(map(_STAND_IN.fullmatch, own))
    ):
        return
    if own and len(own) != len(ids):
        raise traffic.error("<network>", f"it is traffic for {len(own)} nodes, but the network has {len(ids)}")
    places = dict(zip(own or map(str, range(len(ids))), ids, strict=True))
    for source, target, _, place, _ in traffic.traffic:
        if source not in places or target not in places:
            raise traffic.error(place, f"expected nodes from 0 to {len(ids) - 1}, found {source} and {target}")
    traffic.traffic = [(places[u], places[v], amount, place, size) for u, v, amount, place, size in traffic.traffic]
    traffic.assumed[:] = [note for note in traffic.assumed if "share labels" not in note]
    note_positions(traffic, "the traffic numbers", ids)


def _read_nodes(root: Element, parsed: ParsedFile) -> set[str]:
    """Returns the keys of the virtual nodes, which Net2Plan adds to every design that may have anycast demands."""
    entries, virtual = [], set()
    for index, node in enumerate([*root.iterfind("node"), *root.iterfind("physicalTopology/node")]):
        key, name = node.get("id", str(index)), node.get("name", "").strip()
        tagged = any("INDICATIONVIRTUAL" in tag.get("value", "") for tag in node.iterfind("tag"))
        if tagged or name.rstrip(",") in ("ANYCASTORIGIN", "ANYCASTDESTINATION"):
            virtual.add(key)
        else:
            x, y = (parsed.number(node.get(axis, 0), f"node {index}") for axis in ("xCoord", "yCoord"))
            entries.append(NodeEntry(key, name, (x, y)))
    placed = parsed.wants_links and any(entry.position != (0, 0) for entry in entries)
    parsed.add_nodes(entries if placed else [entry._replace(position=None) for entry in entries])
    if virtual:
        parsed.note(f"{len(virtual)} virtual anycast node(s) left out, with their links")
    return virtual


def _real(elements: list[Element], ends: tuple[str, str], virtual: set[str]) -> list[Element]:
    return [element for element in elements if virtual.isdisjoint(map(element.get, ends))]


def _title(layer: Element) -> str:
    return layer.get("name") or layer.get("id", "")


def _named(parsed: ParsedFile, layers: list[Element], *roles: str) -> Element | None:
    """The layer that the user names, by its name or its id."""
    titles = [*map(_title, layers), *(layer.get("id", "") for layer in layers)]
    for role in roles:
        if (index := parsed.named("layers", role, titles)) is not None and index >= 0:
            return layers[index % len(layers)]
    return None


def _lowest(root: Element, layers: list[Element], parsed: ParsedFile, role: str, named: Element | None) -> Element:
    """Fibres are in a layer whose links no demand of another layer carries. Of several, its name may tell."""
    if named is not None:
        return named
    couplings = (each for each in root.iter() if each.tag.startswith("layerCoupling"))
    carried = {coupling.get("upperLayerLinkId") for coupling in couplings} - {None}
    lowest = [layer for layer in layers if not carried & {link.get("id") for link in layer.iterfind("link")}] or layers
    if len(lowest) > 1:
        lowest = [
            layer for layer in lowest if _OPTICAL.search(_title(layer)) and "ip" not in _title(layer).lower().split()
        ] or lowest
    if len(lowest) > 1:
        titles = ", ".join(f'"{_title(layer)}"' for layer in lowest)
        raise parsed.error("<network>", f"the layers {titles} all have {role}; choose one with --layer NAME")
    return lowest[0]


def _link(link: Element, index: int, parsed: ParsedFile) -> Link:
    place, km = f"link {link.get('id', index)}", link.get("lengthInKm", link.get("linkLengthInKm"))
    source, target = (parsed.node(link.get(end), place) for end in _LINK_ENDS)
    return Link(source, target, None if km is None else round(parsed.number(km, place, 0), 6))


def _read_demands(demands: list[Element], parsed: ParsedFile) -> None:
    for index, demand in enumerate(demands):
        place, keys = f"demand {demand.get('id', index)}", [demand.get(end, "") for end in _DEMAND_ENDS]
        source, target = (parsed.node(key, place) for key in keys) if parsed.nodes else keys
        volume = demand.get("offeredTraffic", demand.get("offeredTrafficInErlangs"))
        parsed.add_traffic(source, target, parsed.number(volume, place, 0), place)
