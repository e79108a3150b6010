"""Net2Plan's ``.n2p`` files. The first schema numbers nodes by their order, and later ones by an id, in layers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link
from wavecol.instances.readers.sheet import Load, Sheet, Site

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def design(root: Element, path: PathLike) -> Sheet:
    sheet = Sheet(path, "Net2Plan")
    sites = []
    for index, node in enumerate([*root.iterfind("node"), *root.iterfind("physicalTopology/node")]):
        x, y = (sheet.number(node.get(axis, 0), f"node {index}") for axis in ("xCoord", "yCoord"))
        sites.append(Site(node.get("id", str(index)), node.get("name", "").strip(), (x, y)))
    sheet.add_sites(
        sites if any(site.position != (0, 0) for site in sites) else [s._replace(position=None) for s in sites]
    )

    # Fibres are in the lowest layer: the one whose links no demand of another layer carries.
    layers = root.findall("layer")
    carried = {coupling.get("upperLayerLinkId") for coupling in root.iter("layerCouplingDemand")} - {None}
    lowest = [layer for layer in layers if not carried & {link.get("id") for link in layer.iterfind("link")}]
    layer = [*lowest, *layers, root][0]
    if len(layers) > 1:
        sheet.assumed.append(f'of {len(layers)} layers, only "{layer.get("name") or layer.get("id")}" is read')

    links = []
    for index, link in enumerate(layer.iter("link")):
        place, km = f"link {link.get('id', index)}", link.get("lengthInKm", link.get("linkLengthInKm"))
        ends = (sheet.node(link.get(end), place) for end in ("originNodeId", "destinationNodeId"))
        links.append(Link(next(ends), next(ends), None if km is None else round(sheet.number(km, place, 0), 6)))
    sheet.add_links(links, directed=True)
    for index, demand in enumerate([*layer.iter("demand"), *layer.iter("demandEntry")]):
        place, volume = f"demand {demand.get('id', index)}", demand.get("offeredTraffic")
        keys = [demand.get(end, "") for end in ("ingressNodeId", "egressNodeId")]
        source, target = (sheet.node(key, place) for key in keys) if sites else keys
        volume = demand.get("offeredTrafficInErlangs") if volume is None else volume
        sheet.loads.append(Load(source, target, sheet.number(volume, place, 0), place))
    return sheet
