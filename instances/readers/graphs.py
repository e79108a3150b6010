"""Graphs with attributes: GML, GraphML and networkx's node-link JSON, which is also what TopoHub holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from wavecol.instances.elements import Link
from wavecol.instances.errors import InputError
from wavecol.instances.readers.headings import fit, unit_in
from wavecol.instances.readers.parsed import NodeEntry, ParsedFile
from wavecol.instances.readers.table import truth
from wavecol.instances.units import is_number, length_unit, parse_number, point_only, with_unit

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_Record = Mapping[str, Any]
_LENGTHS = "km", "length_km", "length", "distance", "dist"


def read_gml(text: str, parsed: ParsedFile) -> None:
    import networkx as nx

    parsed.format = "GML"
    # The Topology Zoo repeats edges without declaring a multigraph, and networkx would refuse that.
    text = re.sub(r"(?m)^[ \t]*graph\s*\[", r"\g<0> multigraph 1 ", re.sub(r"\bmultigraph[ \t]+0", "", text), count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except RecursionError:
        raise InputError(f"{parsed.path}: the GML is nested too deeply") from None
    except (nx.NetworkXError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{parsed.path}: not valid GML: {error!s:.200}") from None
    nodes = [{**data, "id": key} for key, data in graph.nodes(data=True)]
    edges = [{**data, "source": u, "target": v} for u, v, data in graph.edges(data=True)]
    if re.match(r'\s*Creator\s+"yFiles', text):
        for edge in edges:
            drawn = edge["graphics"] if isinstance(edge.get("graphics"), dict) else {}
            edge |= _by_arrows(edge, drawn.get("sourceArrow"), drawn.get("targetArrow"))
    _assemble(parsed, nodes, edges, graph.is_directed())


def read_graphml(root: Element, parsed: ParsedFile) -> None:
    parsed.format, graphs = "GraphML", list(root.iter("graph"))
    if len(graphs) != 1 or root.find("graph/hyperedge") is not None:
        raise parsed.error("<graphml>", "expected one graph, with no others nested in it and no hyperedges")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name", "") for key in keys}

    def records(tag: str) -> Iterable[_Record]:
        defaults = {names[k.get("id")]: k.findtext("default") for k in keys if k.get("for", "all") in (tag, "all")}
        for element in graphs[0].iterfind(tag):
            record = defaults | {names.get(data.get("key"), ""): data.text for data in element} | element.attrib
            yield _with_drawing(record, element)

    _assemble(parsed, records("node"), records("edge"), graphs[0].get("edgedefault") == "directed")


def read_node_link(document: dict[str, Any], parsed: ParsedFile, geographic: bool | None = None) -> None:
    parsed.format = "node-link JSON"
    key, directed = "edges" if "edges" in document else "links", bool(document.get("directed"))
    nodes = [{"id": index, **node} for index, node in enumerate(parsed.records(document["nodes"], "nodes"))]
    edges = parsed.records(document[key], key)
    if document.get("multigraph") is False:
        edges = _without_repeats(edges, directed, parsed)
    _assemble(parsed, nodes, edges, directed, geographic)
    matrix = document["graph"].get("demands") if isinstance(document.get("graph"), dict) else None
    for source, row in matrix.items() if isinstance(matrix, dict) else ():
        place = f"graph.demands.{source}"
        for target, volume in parsed.records([row], place)[0].items():
            ends = parsed.node(source, place), parsed.node(target, place)
            parsed.add_traffic(*ends, parsed.number(volume, place, 0), place)


def _without_repeats(edges: list[dict[str, Any]], directed: bool, parsed: ParsedFile) -> list[dict[str, Any]]:
    """As in networkx, a later listing of an edge updates the first."""
    distinct: dict[tuple[str, ...], dict[str, Any]] = {}
    for edge in edges:
        ends = [str(edge.get("source")), str(edge.get("target"))]
        first = distinct.setdefault(tuple(ends if directed else sorted(ends)), dict(edge))
        first |= {name: value for name, value in edge.items() if name not in ("source", "target")}
    if repeats := len(edges) - len(distinct):
        parsed.note(f'{repeats} repeated link(s) count once, as "multigraph" is false')
    return list(distinct.values())


def _with_drawing(record: dict[str, Any], element: Element) -> _Record:
    """yEd keeps a name in the label of a shape, and calls every edge directed, whatever arrows it has."""
    labels = (each for each in element.iter() if each.tag in ("NodeLabel", "EdgeLabel", "Label.Text"))
    text = next(filter(None, (" ".join((label.text or "").split()) for label in labels)), None)
    if text and _first(_folded(record), "label", "name") is None:
        record["label"] = text
    if (arrows := element.find("data//Arrows")) is not None:
        record |= _by_arrows(record, arrows.get("source"), arrows.get("target"))
    return record


def _by_arrows(edge: _Record, *arrows: Any) -> dict[str, Any]:
    back, forth = (arrow not in (None, "none") for arrow in arrows)
    turned = {"source": edge.get("target"), "target": edge.get("source")} if back and not forth else {}
    return {"directed": back != forth, **turned}


def _assemble(
    parsed: ParsedFile,
    nodes: Iterable[_Record],
    edges: Iterable[_Record],
    directed: bool,
    geographic: bool | None = None,
) -> None:
    entries = []
    for index, node in enumerate(map(_folded, nodes)):
        key, place = str(node.get("id", index)), f"node {node.get('id', index)}"
        position = _first(node, "longitude", "lon"), _first(node, "latitude", "lat")
        if None in position:
            listed = node.get("pos")
            position = (
                tuple(listed) if isinstance(listed, list) and len(listed) == 2 else (node.get("x"), node.get("y"))
            )
        else:
            geographic = True
        point = None if None in position else (parsed.number(position[0], place), parsed.number(position[1], place))
        label = _first(node, *(_named(parsed, "id", node) or ("label", "name")))
        converts = _first(node, *(_named(parsed, "converter", node) or ("converter",)))
        with parsed.at(f"{place}, converter"):
            converter = converts is not None and truth(str(converts).strip())
        entries.append(NodeEntry(key, str(label or "").strip(), point, converter))
    parsed.add_nodes(entries, geographic)

    links = []
    for index, edge in enumerate(map(_folded, edges)):
        place = f"edge {index}"
        ends = parsed.node(edge.get("source"), place), parsed.node(edge.get("target"), place)
        count = _first(edge, *(_named(parsed, "fibres", edge) or ("fibres", "fibers")))
        if (fibres := parsed.number(1 if count is None else count, place, 1)) % 1:
            raise parsed.error(place, f"expected a whole number of fibres, found {fibres:g}")
        km = _length(edge, place, parsed)
        one_way = str(edge.get("directed", directed)).strip().lower() in ("true", "1")
        links.append(Link(*ends, km, int(fibres), one_way))
        if km is None and "weight" in edge:
            parsed.note('"weight" is not taken for a length (or say --heading km=weight)')
        for name in edge:
            if fit(name, "risks") or fit(name, "unusable"):
                parsed.note(f'"{name}" is not read: give risks and unusable wavelengths in a table of links')
    parsed.add_links(links, directed=bool(links) and all(link.one_way for link in links))
    if unpaired := sum(link.one_way for link in parsed.links):
        parsed.note(f"{unpaired} link(s) are one-way, as the graph is directed")


def _named(parsed: ParsedFile, role: str, record: _Record) -> list[str]:
    """The attribute that the user gives a role, as a list of one or of none."""
    index = parsed.named("headings", role, list(record)) if parsed.options.headings else None
    return [] if index is None else ["\0" if index < 0 else list(record)[index]]


def _length(edge: _Record, place: str, parsed: ParsedFile) -> float | None:
    """In km. The unit may be in the value, in the attribute's name, or in an attribute of its own."""
    names = _named(parsed, "km", edge) or [*_LENGTHS, *(name for name in edge if fit(name, "km"))]
    label = str(edge.get("label", ""))
    if is_number(label) and with_unit(label, length_unit)[1]:
        names.append("label")
    if (name := next((name for name in names if name in edge), None)) is None:
        return None
    value, unit = edge[name], unit_in(name, "km")
    if unit is None and (word := _first(edge, f"{name}_units", f"{name}_unit", "units", "unit")) is not None:
        unit = length_unit(str(word))
    digits, own = with_unit(value.strip(), length_unit) if isinstance(value, str) else ("", None)
    if own:
        with parsed.at(place):
            value = parse_number(digits, point_only)
    return parsed.in_km(parsed.number(value, place, 0), own or unit)


def _folded(record: _Record) -> _Record:
    return {str(key).lower(): value for key, value in record.items() if value is not None}


def _first(record: _Record, *keys: str) -> Any:
    return next((record[key] for key in keys if key in record), None)
