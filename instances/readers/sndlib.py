"""SNDlib's native and XML formats (Orlowski, Wessäly and others 2010). Capacities and costs are not read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wavecol.instances.files import PathLike
from wavecol.instances.instance import Link
from wavecol.instances.readers.sheet import Load, Sheet, Site

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_LIMITS = "the demands' limits on path length are not kept"


def native(text: str, path: PathLike) -> Sheet:
    sheet = Sheet(path, "SNDlib native")
    sections = _sections(text, sheet)
    sites = []
    for line, words in sections.get("NODES", ()):
        position = _pair(sheet, line, words, "a node and (longitude latitude)") if len(words) > 1 else None
        sites.append(
            Site(words[0], "", position and (sheet.number(position[0], line), sheet.number(position[1], line)))
        )
    sheet.add_sites(sites)
    ends = (
        (line, _pair(sheet, line, words, "a link and (source target)")) for line, words in sections.get("LINKS", ())
    )
    sheet.add_links((Link(sheet.node(u, line), sheet.node(v, line)) for line, (u, v) in ends), directed=None)
    for line, words in sections.get("DEMANDS", ()):
        source, target = _pair(sheet, line, words, "a demand and (source target)")
        sheet.loads.append(Load(source, target, sheet.number(words[6] if len(words) > 6 else None, line, 0), line))
    sheet.assumed += [_LIMITS] * any(words[7:] not in ([], ["UNLIMITED"]) for _, words in sections.get("DEMANDS", ()))
    return sheet


def _sections(text: str, sheet: Sheet) -> dict[str, list[tuple[int, list[str]]]]:
    """By section, the words of each line."""
    sections: dict[str, list[tuple[int, list[str]]]] = {}
    depth, name = 0, ""
    for number, line in enumerate(text.splitlines(), start=1):
        words = line.partition("#")[0].replace("(", " ( ").replace(")", " ) ").split()
        if not words or words[0].startswith("?"):
            continue
        if not depth:
            if words[1:] not in (["("], ["(", ")"]) or words[0] in sections:
                raise sheet.error(number, f'expected a new section, such as "LINKS (", found "{line.strip():.40}"')
            sections[name := words[0]] = []
        elif words != [")"]:
            sections[name].append((number, words))
        depth += words.count("(") - words.count(")")
        if depth < 0 or (depth > 1 and name in ("NODES", "LINKS", "DEMANDS")):
            raise sheet.error(number, "its brackets do not match")
    if depth:
        raise sheet.error(f"section {name}", "the file ends before it is closed")
    return sections


def _pair(sheet: Sheet, line: int, words: list[str], meaning: str) -> tuple[str, str]:
    if words[1:5:3] != ["(", ")"]:
        raise sheet.error(line, f'expected {meaning}, found "{" ".join(words):.60}"')
    return words[2], words[3]


def xml(root: Element, path: PathLike) -> Sheet:
    sheet = Sheet(path, "SNDlib XML")
    sites = []
    for node in root.iterfind("networkStructure/nodes/node"):
        key, x, y = node.get("id", ""), node.findtext("coordinates/x"), node.findtext("coordinates/y")
        place = f'node "{key}"'
        sites.append(Site(key, "", None if x is None else (sheet.number(x, place), sheet.number(y, place))))
    pixels = root.find("networkStructure/nodes[@coordinatesType='pixel']") is not None
    sheet.add_sites(sites, False if pixels else None)

    def ends(element: Element) -> tuple[str, str, str]:
        source, target = (element.findtext(end, "").strip() for end in ("source", "target"))
        return source, target, f'{element.tag} "{element.get("id", "")}"'

    links = map(ends, root.iterfind("networkStructure/links/link"))
    sheet.add_links((Link(sheet.node(u, place), sheet.node(v, place)) for u, v, place in links), directed=None)
    for demand in root.iterfind("demands/demand"):
        source, target, place = ends(demand)
        sheet.loads.append(Load(source, target, sheet.number(demand.findtext("demandValue"), place, 0), place))
    sheet.assumed += [_LIMITS] * (root.find("demands/demand/maxPathLength") is not None)
    return sheet
