"""wavecol's own instance file."""

from dataclasses import replace
from pathlib import Path

from wavecol.instances.documents import members, parse, render
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance

FORMAT = "wavecol-instance/1"


def parse_instance(text: str, path: PathLike) -> Instance:
    """The instance in a JSON text, named after its file unless it names itself."""
    instance = parse(text, path, Instance, FORMAT)
    return instance if instance.name else replace(instance, name=Path(path).stem)


def render_instance(instance: Instance) -> str:
    """The JSON text of an instance."""
    return render({"format": FORMAT, **members(instance)})
