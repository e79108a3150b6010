"""Graphs with attributes: GML, GraphML and networkx's node-link JSON, which is also what TopoHub holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link
from wavecol.instances.readers.sheet import Load, Sheet, Site

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_Record = Mapping[str, Any]


def gml(text: str, path: PathLike) -> Sheet:
    import networkx as nx

    # The Topology Zoo repeats edges without declaring a multigraph, and networkx would refuse that.
    text = re.sub(r"(?m)^[ \t]*graph\s*\[", r"\g<0> multigraph 1 ", re.sub(r"\bmultigraph[ \t]+0", "", text), count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except RecursionError:
        raise InputError(f"{path}: the GML is nested too deeply") from None
    except (nx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{path}: not valid GML: {error!s:.200}") from None
    nodes = [{**data, "id": key} for key, data in graph.nodes(data=True)]
    edges = [{**data, "source": u, "target": v} for u, v, data in graph.edges(data=True)]
    return _assemble(Sheet(path, "GML"), nodes, edges, graph.is_directed())


def graphml(root: Element, path: PathLike) -> Sheet:
    sheet, graphs = Sheet(path, "GraphML"), list(root.iter("graph"))
    if len(graphs) != 1 or root.find("graph/hyperedge") is not None:
        raise sheet.error("<graphml>", "expected one graph, with no others nested in it and no hyperedges")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name", "") for key in keys}

    def records(tag: str) -> Iterable[_Record]:
        defaults = {names[k.get("id")]: k.findtext("default") for k in keys if k.get("for", "all") in (tag, "all")}
        for element in graphs[0].iterfind(tag):
            yield defaults | {names.get(data.get("key"), ""): data.text for data in element} | element.attrib

    return _assemble(sheet, records("node"), records("edge"), graphs[0].get("edgedefault") == "directed")


def node_link(document: dict[str, Any], path: PathLike) -> Sheet:
    sheet, edges = Sheet(path, "node-link JSON"), "edges" if "edges" in document else "links"
    nodes = [{"id": index, **node} for index, node in enumerate(sheet.records(document["nodes"], "nodes"))]
    _assemble(sheet, nodes, sheet.records(document[edges], edges), bool(document.get("directed")))
    matrix = document["graph"].get("demands") if isinstance(document.get("graph"), dict) else None
    for source, row in matrix.items() if isinstance(matrix, dict) else ():
        place = f"graph.demands.{source}"
        for target, volume in sheet.records([row], place)[0].items():
            sheet.loads.append(
                Load(sheet.node(source, place), sheet.node(target, place), sheet.number(volume, place, 0), place)
            )
    return sheet


def _assemble(sheet: Sheet, nodes: Iterable[_Record], edges: Iterable[_Record], directed: bool) -> Sheet:
    sites, said_geographic = [], False
    for index, node in enumerate(map(_folded, nodes)):
        key, place = str(node.get("id", index)), f"node {node.get('id', index)}"
        position = _first(node, "longitude", "lon"), _first(node, "latitude", "lat")
        said_geographic |= None not in position
        if None in position:
            listed = node.get("pos")
            position = (
                tuple(listed) if isinstance(listed, list) and len(listed) == 2 else (node.get("x"), node.get("y"))
            )
        point = None if None in position else (sheet.number(position[0], place), sheet.number(position[1], place))
        sites.append(Site(key, str(_first(node, "label", "name") or "").strip(), point, _true(node.get("converter"))))
    sheet.add_sites(sites, said_geographic or None)

    links, weighted = [], False
    for index, edge in enumerate(map(_folded, edges)):
        place, km = f"edge {index}", _first(edge, "km", "length_km", "length", "distance", "dist")
        ends = sheet.node(edge.get("source"), place), sheet.node(edge.get("target"), place)
        fibres = sheet.number(edge.get("fibres", edge.get("fibers", 1)), place, 1)
        if fibres % 1:
            raise sheet.error(place, f"expected a whole number of fibres, found {fibres:g}")
        one_way = _true(edge.get("directed", directed))
        links.append(Link(*ends, None if km is None else sheet.number(km, place, 0), int(fibres), one_way))
        weighted |= km is None and "weight" in edge
    sheet.assumed += ['"weight" is not taken for a length'] * weighted
    sheet.add_links(links, directed=bool(links) and all(link.one_way for link in links))
    return sheet


def _folded(record: _Record) -> _Record:
    return {str(key).lower(): value for key, value in record.items() if value is not None}


def _first(record: _Record, *keys: str) -> Any:
    return next((record[key] for key in keys if key in record), None)


def _true(value: Any) -> bool:
    return str(value).strip().lower() in ("true", "1")
