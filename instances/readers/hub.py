"""The topologies of the ``topohub`` package (Jurkiewicz 2023), by names such as ``sndlib/germany50``."""

import re
from importlib.resources import files

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.readers.graphs import node_link
from wavecol.instances.readers.sheet import Sheet

_NAME = re.compile(r"(sndlib|topozoo|gabriel|backbone|caida)(/[\w-]+){1,3}")


def is_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def fetch(name: str) -> Sheet:
    import topohub

    try:
        sheet = node_link(topohub.get(name), name)
    except KeyError:
        group, _, last = name.rpartition("/")
        folder = files("topohub") / "data" / group
        known = [entry.name.removesuffix(".json") for entry in folder.iterdir()] if folder.is_dir() else []
        raise InputError(f"{name}: no such file, and in TopoHub's {group}: {unknown('network', last, known)}") from None
    sheet.format = "TopoHub"
    return sheet
