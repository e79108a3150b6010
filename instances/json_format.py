"""wavecol's own instance file."""

from pathlib import Path
from typing import Any

from wavecol.instances.documents import build, members, render
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance

FORMAT = "wavecol-instance/1"


def parse_instance(document: Any, path: PathLike) -> Instance:
    """The instance in a JSON document, named after its file unless it names itself."""
    instance = build(document, path, Instance, FORMAT)
    object.__setattr__(instance, "name", instance.name or Path(str(path)).stem)  # a copy would be validated again
    return instance


def render_instance(instance: Instance) -> str:
    """The JSON text of an instance."""
    return render({"format": FORMAT, **members(instance)})
