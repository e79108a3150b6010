"""wavecol's own instance file."""

from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from wavecol.instances.documents import build, members, render
from wavecol.instances.elements import Demand, make_demands
from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.instance import Instance

FORMAT = "wavecol-instance/1"


def parse_instance(document: Any, path: PathLike) -> Instance:
    """The instance in a JSON document, named after its file unless it names itself."""
    demands = _plain_demands(document.get("demands")) if isinstance(document, dict) else None
    instance = build(document if demands is None else document | {"demands": []}, path, Instance, FORMAT)
    if demands is not None:
        try:
            instance = replace(instance, demands=demands)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    object.__setattr__(instance, "name", instance.name or Path(str(path)).stem)  # a copy would be validated again
    return instance


def _plain_demands(records: Any) -> list[Demand] | None:
    """Demands that have only ends and counts, of the right types, need no schema. Large files have no others."""
    if not isinstance(records, list) or set(map(type, records)) != {dict}:
        return None
    if not set(chain.from_iterable(records)) <= {"source", "target", "count"}:
        return None
    sources, targets = ([record.get(end) for record in records] for end in ("source", "target"))
    counts = [record.get("count", 1) for record in records]
    if set(map(type, chain(sources, targets))) != {str} or set(map(type, counts)) != {int}:
        return None
    return make_demands(source=sources, target=targets, count=counts)


def render_instance(instance: Instance) -> str:
    """The JSON text of an instance."""
    document = {"format": FORMAT, **members(instance)}
    if not instance.existing:
        del document["existing"]
    return render(document)
