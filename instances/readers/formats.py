"""Which reader a file needs, told from its content. The readers are imported on demand, as some libraries are slow."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from wavecol.instances.errors import InputError
from wavecol.instances.grid import Mode
from wavecol.instances.instance import Instance
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.validation import MAX_LINKS, MAX_NODES, MAX_REQUESTS

_JSON = re.compile(r'\{\s*["}]')
_XML = re.compile(r"<[?!]|<(\w+:)?(graphml|network)\b")
_SNDLIB = re.compile(r"^\?SNDlib|^[ \t]*(NODES|LINKS|DEMANDS)[ \t]*\([ \t)]*(#.*)?$", re.MULTILINE)
_GML = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_DIMACS = re.compile(r"^[ \t]*p[ \t]+(edges?|col|graph)[ \t]+\d", re.MULTILINE | re.IGNORECASE)
_JSON_LIST = re.compile(r'"(nodes|links|edges)"\s*:\s*\[\s*')
_JSON_COMMA = re.compile(r"\s*,\s*")


def parse_network(parsed: ParsedFile) -> Instance | None:
    """Fill ``parsed``, or return the instance if the file is a whole one."""
    if isinstance(text := parsed.content(), bytes):
        from wavecol.instances.readers.workbook import read_network_sheets

        read_network_sheets(text, parsed)
        return None
    head = _head(text)
    if (found := _structured(text, head, parsed)) is not None:
        return found if isinstance(found, Instance) else None
    from wavecol.instances.readers.colouring import read_dimacs
    from wavecol.instances.readers.edge_list import read_plain_network
    from wavecol.instances.readers.link_table import find_table_with_ends, read_links

    if _DIMACS.search(head):
        return read_dimacs(text, parsed)
    if (table := find_table_with_ends(text, parsed)) is not None:
        read_links(table)
        return None
    _refuse_broken_markup(text, head, parsed)
    return read_plain_network(text, parsed)


def parse_traffic(parsed: ParsedFile, network: ParsedFile) -> None:
    parsed.wants_links = False
    if isinstance(text := parsed.content(), bytes):
        from wavecol.instances.readers.workbook import read_traffic_sheet

        read_traffic_sheet(text, parsed, network)
    elif (found := _structured(text, _head(text), parsed)) is None:
        _plain_traffic(text, parsed, network)
    elif isinstance(found, Instance):
        parsed.take_instance(found)
        if found.existing:
            parsed.note("the lightpaths in service of the file of traffic are not read")
    elif parsed.format == "Net2Plan":
        from wavecol.instances.readers.net2plan import match_by_position

        match_by_position(parsed, network)
    if not parsed.traffic and parsed.format != ".trf":
        raise InputError(f"{parsed.path}: it has no demands")


def parse_nodes(parsed: ParsedFile, network: ParsedFile) -> None:
    """Add what a table of nodes says to the network."""
    from wavecol.instances.readers.node_table import apply_nodes, find_node_table
    from wavecol.instances.readers.workbook import find_sheet

    if (table := find_sheet(parsed.content(), parsed, "nodes", find_node_table)) is None:
        raise InputError(
            f"{parsed.path}: a table of nodes needs a header with id, and lon and lat, x and y, or converter; "
            "name other headings with --heading id=HEADING"
        )
    apply_nodes(table, network)
    network.assumed += parsed.assumed


def parse_modes(parsed: ParsedFile) -> list[Mode]:
    """Those of a table, or of all the transceivers in an equipment library of GNPy."""
    from wavecol.instances.documents import load
    from wavecol.instances.readers.gnpy_equipment import read_equipment
    from wavecol.instances.readers.modes import find_mode_table, read_modes
    from wavecol.instances.readers.workbook import find_sheet

    content = parsed.content()
    if isinstance(content, str) and _is_json(_head(content), parsed):
        return [each.mode for each in read_equipment(load(content, parsed.path), parsed).modes]
    if (table := find_sheet(content, parsed, "modes", find_mode_table)) is None:
        raise InputError(
            f"{parsed.path}: a table of modes needs a header such as name, Gb/s, slots (or GHz), reach; "
            "name other headings with --heading mode_rate=HEADING --heading mode_width=HEADING"
        )
    return read_modes(table)


def parse_reaches(parsed: ParsedFile, modes: Sequence[Mode]) -> list[Mode]:
    """The modes that a table of reaches lists, with those reaches."""
    from wavecol.instances.readers.modes import find_reach_table, with_reaches
    from wavecol.instances.readers.workbook import find_sheet

    if (table := find_sheet(parsed.content(), parsed, "mode_reaches", find_reach_table)) is None:
        raise InputError(
            f"{parsed.path}: a table of reaches needs a header with mode and reach; "
            "name other headings with --heading mode=HEADING --heading mode_reach=HEADING"
        )
    return with_reaches(table, modes)


def _is_json(head: str, parsed: ParsedFile) -> bool:
    return bool(_JSON.match(head)) or str(parsed.path).lower().endswith(".json")


def _head(text: str) -> str:
    start = re.search(r"\S", text)
    return text[start.start() : start.start() + 100_000] if start else ""


def _plain_traffic(text: str, parsed: ParsedFile, network: ParsedFile) -> None:
    from wavecol.instances.readers.net import is_trf, read_trf
    from wavecol.instances.readers.traffic_table import find_traffic_table, read_traffic_table

    if is_trf(text, parsed):
        read_trf(text, parsed, network)
        return
    if text.count("\n") > MAX_REQUESTS and text.count("\n") - text.count("\n\n") > MAX_REQUESTS + 1:
        raise parsed.past_limit("in all", "rows of demands", MAX_REQUESTS)
    if (table := find_traffic_table(text, parsed, network)) is None:
        _refuse_broken_markup(text, _head(text), parsed)
        raise InputError(
            f"{parsed.path}: the format is not recognised. A table of demands needs a header with source and target "
            "(name others with --heading source=HEADING --heading target=HEADING), "
            "and a traffic matrix the network's nodes along its top and down its side"
        )
    read_traffic_table(table, network)


def _structured(text: str, head: str, parsed: ParsedFile) -> ParsedFile | Instance | None:
    """The formats that cannot be mistaken for a table with a title. None if it is none of them."""
    if _is_json(head, parsed):
        return _json(text, parsed)
    if _XML.match(head):
        _xml(text, parsed)
    elif _SNDLIB.search(head):
        from wavecol.instances.readers.sndlib import read_native

        read_native(text, parsed)
    elif _GML.search(head):
        from wavecol.instances.readers.graphs import read_gml

        _count_records(text, parsed, r"\bnode\s*\[", r"\bedge\s*\[")
        read_gml(text, parsed)
    else:
        return None
    return parsed


def _refuse_broken_markup(text: str, head: str, parsed: ParsedFile) -> None:
    """A bracket at the start was no title after all, so the reader of JSON or XML knows best what is wrong."""
    if head.startswith(("{", "[")):
        _json(text, parsed)
    elif head.startswith("<"):
        _xml(text, parsed)


def _count_records(text: str, parsed: ParsedFile, node: str, link: str) -> None:
    """Counting is far cheaper than parsing, so a file past a limit is never parsed."""
    for pattern, what, limit in ((node, "nodes", MAX_NODES), (link, "links", MAX_LINKS)):
        if len(text) > 5 * limit and (extra := next(islice(re.finditer(pattern, text), limit, None), None)):
            raise parsed.past_limit(text.count("\n", 0, extra.start()) + 1, what, limit)


def _count_json_records(text: str, parsed: ParsedFile) -> None:
    """Step through the lists of nodes and links without keeping them. Faults are left for the parser to report."""
    if text.count("{") <= MAX_NODES:
        return
    if (demands := text.find('"demands"')) >= 0 and text.count('"source"', demands) > MAX_REQUESTS:
        links = text.find('"links"', demands)
        if links < 0 or text.count('"source"', demands, links) > MAX_REQUESTS:
            raise parsed.past_limit(text.count("\n", 0, demands) + 1, "demands", MAX_REQUESTS)
    step = json.JSONDecoder().raw_decode
    for start in islice(_JSON_LIST.finditer(text), 10):
        what, limit = ("nodes", MAX_NODES) if start[1] == "nodes" else ("links", MAX_LINKS)
        place, count = start.end(), 1
        with suppress(ValueError, RecursionError):
            while count <= limit and (comma := _JSON_COMMA.match(text, step(text, place)[1])):
                place, count = comma.end(), count + 1
        if count > limit:
            raise parsed.past_limit(text.count("\n", 0, place) + 1, what, limit)


def _json(text: str, parsed: ParsedFile) -> ParsedFile | Instance:
    from wavecol.instances.documents import load
    from wavecol.instances.json_format import parse_instance
    from wavecol.instances.readers.gnpy import read_services, read_topology, without_modules
    from wavecol.instances.readers.graphs import read_node_link

    _count_json_records(text, parsed)
    document = load(text, parsed.path)
    foreign: dict[str, Any] = (
        without_modules(document) if isinstance(document, dict) and "format" not in document else {}
    )
    if "elements" in foreign or "path-request" in foreign:
        if "elements" in foreign:
            read_topology(foreign, parsed)
        if "path-request" in foreign:
            read_services(foreign, parsed)
    elif "nodes" in foreign and foreign.keys() & {"links", "edges"} and "demands" not in foreign:
        read_node_link(foreign, parsed)
    else:
        return parse_instance(document, parsed.path)
    return parsed


def _xml(text: str, parsed: ParsedFile) -> None:
    from wavecol.instances.readers.graphs import read_graphml
    from wavecol.instances.readers.net2plan import read_design
    from wavecol.instances.readers.safe_xml import parse_xml
    from wavecol.instances.readers.sndlib import read_xml

    _count_records(text, parsed, r"<node\s", r"<(?:edge|link)\s")
    root = parse_xml(text, parsed.path)
    if root.tag == "graphml":
        read_graphml(root, parsed)
    elif root.tag != "network":
        raise InputError(f"{parsed.path}: expected GraphML, SNDlib or Net2Plan, found an XML document of <{root.tag}>")
    elif root.find("networkStructure") is not None or root.find("demands") is not None:
        read_xml(root, parsed)
    else:
        read_design(root, parsed)
