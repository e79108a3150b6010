"""The topologies of the ``topohub`` package (Jurkiewicz 2023), by names such as ``sndlib/germany50``."""

import re
from importlib.resources import files

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.readers.parsed import ParsedFile

_NAME = re.compile(r"(sndlib|topozoo|gabriel|backbone|caida)(/[\w-]+){1,3}")


def is_topohub_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def read_topohub(parsed: ParsedFile) -> None:
    import topohub

    from wavecol.instances.readers.graphs import read_node_link

    name = str(parsed.path)
    group, _, last = name.rpartition("/")
    try:
        document = topohub.get(name)
    except KeyError:
        folder = files("topohub") / "data" / group
        known = [entry.name.removesuffix(".json") for entry in folder.iterdir()] if folder.is_dir() else []
        raise InputError(f"{name}: no such file, and in TopoHub's {group}: {unknown('network', last, known)}") from None
    # SNDlib's places on a drawing are whole numbers, and TopoHub measures great circles between them all the same.
    drawn = group == "sndlib" and not any(value % 1 for node in document["nodes"] for value in node["pos"])
    if drawn:
        for edge in document["edges"]:
            edge.pop("dist", None)
        parsed.note("coordinates are pixels, taken for km on a plane in place of TopoHub's lengths")
    read_node_link(document, parsed, geographic=False if drawn else None)
    parsed.format = "TopoHub"
    if group in ("sndlib", "topozoo"):
        repeats = "parallel links and repeated demands" if group == "sndlib" else "parallel links"
        parsed.note(f"TopoHub's copy lacks any {repeats} of the original file")
