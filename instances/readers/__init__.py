"""Other programs' files. Each reader turns one format into a `Sheet`, and the content says which reader it needs."""

import re

from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance
from wavecol.instances.readers.sheet import Sheet

_SNDLIB = re.compile(r"\?SNDlib|^[ \t]*(NODES|LINKS|DEMANDS)[ \t]*\(", re.MULTILINE)
_GML = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_DIMACS = re.compile(r"^p[ \t]+(edges?|col)\b", re.MULTILINE)
_PARTITIONED = re.compile(r"[0-9]+([ \t]+[0-9]+){2}[ \t]*$", re.MULTILINE)
_NUMBERS = re.compile(r"\s*[0-9]+( +[0-9]+|\t[0-9]+)?[ \t]*$", re.MULTILINE)


def parse(text: str, path: PathLike, network: Sheet | None = None) -> Sheet | Instance:
    """Read a network or, if the ``network`` is given, its traffic."""
    head = text.lstrip()[:20_000]
    if head[0] in "{[" or str(path).lower().endswith(".json"):
        return _json(text, path)
    if head[0] == "<":
        return _xml(text, path)
    if _SNDLIB.search(head):
        from wavecol.instances.readers import sndlib

        return sndlib.native(text, path)
    if _GML.search(head):
        from wavecol.instances.readers import graphs

        return graphs.gml(text, path)
    if network is None and (dimacs := _DIMACS.search(head) or _PARTITIONED.match(head)):
        from wavecol.instances.readers import colouring

        return colouring.dimacs(text, path) if dimacs.re is _DIMACS else colouring.partitioned(text, path)
    if _NUMBERS.match(head) or str(path).lower().endswith((".net", ".trf")):
        from wavecol.instances.readers import net

        return net.network(text, path) if network is None else net.traffic(text, path, network)
    from wavecol.instances.readers import tables

    return tables.links(text, path) if network is None else tables.traffic(text, path, network)


def _json(text: str, path: PathLike) -> Sheet | Instance:
    from wavecol.instances.documents import load  # pydantic is slow to import
    from wavecol.instances.json_format import parse_instance
    from wavecol.instances.readers import gnpy, graphs

    document = load(text, path)
    keys = set(document) if isinstance(document, dict) and "format" not in document else set()
    if "elements" in keys:
        return gnpy.topology(document, path)
    if "path-request" in keys:
        return gnpy.services(document, path)
    if "nodes" in keys and keys & {"links", "edges"} and "demands" not in keys:
        return graphs.node_link(document, path)
    return parse_instance(document, path)


def _xml(text: str, path: PathLike) -> Sheet:
    from wavecol.instances.readers import graphs, markup, net2plan, sndlib

    root = markup.parse(text, path)
    if root.tag == "graphml":
        return graphs.graphml(root, path)
    if root.tag != "network":
        raise InputError(f"{path}: expected GraphML, SNDlib or Net2Plan, found an XML document of <{root.tag}>")
    if root.find("networkStructure") is not None or root.find("demands") is not None:
        return sndlib.xml(root, path)
    return net2plan.design(root, path)
