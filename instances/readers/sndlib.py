"""SNDlib's native and XML formats (Orlowski, Wessäly and others 2010). Capacities and costs are not read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wavecol.instances.elements import Link
from wavecol.instances.readers.lines import lines_of
from wavecol.instances.readers.parsed import NodeEntry, ParsedFile
from wavecol.instances.units import rate_unit
from wavecol.instances.validation import MAX_LINKS, MAX_NODES, MAX_REQUESTS

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MOST = {"NODES": MAX_NODES, "LINKS": MAX_LINKS}
_LIMITS = "the demands' limits on path length are not kept"


def read_native(text: str, parsed: ParsedFile) -> None:
    parsed.format = "SNDlib native"
    sections = _sections(text, parsed)
    _note_unit("".join(words[-1] for _, words in sections.get("META", ()) if words[0] == "unit"), parsed)
    entries = []
    for line, words in sections.get("NODES", ()):
        position = _pair(parsed, line, words, "a node and (longitude latitude)") if len(words) > 1 else None
        entries.append(
            NodeEntry(words[0], "", position and (parsed.number(position[0], line), parsed.number(position[1], line)))
        )
    parsed.add_nodes(entries)
    ends = (
        (line, _pair(parsed, line, words, "a link and (source target)")) for line, words in sections.get("LINKS", ())
    )
    parsed.add_links((Link(parsed.node(u, line), parsed.node(v, line)) for line, (u, v) in ends), directed=None)
    for line, words in sections.get("DEMANDS", ()):
        source, target = _pair(parsed, line, words, "a demand and (source target)")
        parsed.add_traffic(source, target, parsed.number(words[6] if len(words) > 6 else None, line, 0), line)
    if any(words[7:] not in ([], ["UNLIMITED"]) for _, words in sections.get("DEMANDS", ())):
        parsed.note(_LIMITS)


def _note_unit(unit: str, parsed: ParsedFile) -> None:
    """These benchmarks are scaled at will, so a bare line rate stays in their unit, however small that makes it."""
    if (known := rate_unit(unit.strip())) and parsed.wants_traffic:
        if isinstance(parsed.options.line_rate, str) or parsed.flexible:
            parsed.unit = known
        else:
            parsed.note(f"volumes are in {known}, and so is a line rate that has no unit")


def _sections(text: str, parsed: ParsedFile) -> dict[str, list[tuple[int, list[str]]]]:
    """By section, the words of each line."""
    sections: dict[str, list[tuple[int, list[str]]]] = {}
    depth, name = 0, ""
    for number, line in enumerate(lines_of(text), start=1):
        words = line.partition("#")[0].replace("(", " ( ").replace(")", " ) ").split()
        if not words or words[0].startswith("?"):
            continue
        if not depth:
            if words[1:] not in (["("], ["(", ")"]) or words[0] in sections:
                raise parsed.error(number, f'expected a new section, such as "LINKS (", found "{line.strip():.40}"')
            sections[name := words[0]] = []
        elif words != [")"]:
            sections[name].append((number, words))
            if len(sections[name]) > (limit := _MOST.get(name, MAX_REQUESTS)):
                raise parsed.past_limit(number, name.lower(), limit)
        depth += words.count("(") - words.count(")")
        if depth < 0 or (depth > 1 and name in ("NODES", "LINKS", "DEMANDS")):
            raise parsed.error(number, "its brackets do not match")
    if depth:
        raise parsed.error(f"section {name}", "the file ends before it is closed")
    return sections


def _pair(parsed: ParsedFile, line: int, words: list[str], meaning: str) -> tuple[str, str]:
    if words[1:5:3] != ["(", ")"]:
        raise parsed.error(line, f'expected {meaning}, found "{" ".join(words):.60}"')
    return words[2], words[3]


def read_xml(root: Element, parsed: ParsedFile) -> None:
    parsed.format = "SNDlib XML"
    entries = []
    for node in root.iterfind("networkStructure/nodes/node"):
        key, x, y = node.get("id", ""), node.findtext("coordinates/x"), node.findtext("coordinates/y")
        place = f'node "{key}"'
        entries.append(NodeEntry(key, "", None if x is None else (parsed.number(x, place), parsed.number(y, place))))
    pixels = root.find("networkStructure/nodes[@coordinatesType='pixel']") is not None
    parsed.add_nodes(entries, False if pixels else None)
    if pixels:
        parsed.note("coordinates are pixels, taken for km on a plane")
    _note_unit(root.findtext("meta/unit", ""), parsed)

    def ends(element: Element) -> tuple[str, str, str]:
        source, target = (element.findtext(end, "").strip() for end in ("source", "target"))
        return source, target, f'{element.tag} "{element.get("id", "")}"'

    links = map(ends, root.iterfind("networkStructure/links/link"))
    parsed.add_links((Link(parsed.node(u, place), parsed.node(v, place)) for u, v, place in links), directed=None)
    for demand in root.iterfind("demands/demand"):
        source, target, place = ends(demand)
        parsed.add_traffic(source, target, parsed.number(demand.findtext("demandValue"), place, 0), place)
    if root.find("demands/demand/maxPathLength") is not None:
        parsed.note(_LIMITS)
