"""Instances from files and by name, and back to files."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import Content, PathLike, write_text
from wavecol.instances.instance import Instance
from wavecol.instances.readers.assembly import assemble
from wavecol.instances.readers.demands import NoTrafficError
from wavecol.instances.readers.formats import parse_network
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.topohub import is_topohub_name, read_topohub
from wavecol.instances.reading import Reading, files_among, make_reading

_BUNDLED = Path(__file__).parent / "data"


def examples() -> list[str]:
    """The names of the bundled instances.

    >>> "nsf-uniform" in examples()
    True
    """
    return sorted(path.stem for path in _BUNDLED.glob("*.json"))


def is_name(source: PathLike) -> bool:
    """Whether it names a bundled example or a network of TopoHub, and no file."""
    named = str(source) in examples() or is_topohub_name(str(source))
    return named and not isinstance(source, Content) and not Path(source).is_file()


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A million new records make no garbage, but Python's collector would look through them again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
def read(
    source: PathLike,
    traffic: PathLike | Literal[False] | None = None,
    *,
    nodes: PathLike | None = None,
    line_rate: float | str | None = None,
    groom: float | str | None = None,
    symmetric: bool | None = False,
    encoding: str | None = None,
    **options: Any,
) -> Instance:
    """Read a file, whose format is recognised from its content, a bundled example, or a TopoHub name.

    ``Instance.assumed`` says what had to be decided on the way.

    Args:
        traffic: A file of demands, in place of the source's own; False for the network alone.
        nodes: A table with the nodes' coordinates or converters.
        options: The other fields of `Reading`, which also describes the four keywords before them.

    >>> read("nsf-uniform")
    <Instance nsf-uniform: 14 nodes, 21 links, 182 directed requests>
    >>> read("sndlib/polska", line_rate=100, symmetric=True)
    <Instance polska: 12 nodes, 18 links, 131 symmetric requests>
    >>> read("sndlib/polska", modes="default").demands[0].gbps
    195
    """
    named = {"line_rate": line_rate, "groom": groom, "symmetric": symmetric, "encoding": encoding}
    reading = make_reading({"traffic": traffic, "nodes": nodes, **named, **options})
    if reading.groom is not None and reading.line_rate is None:
        raise InputError("groom: it needs a line rate of at least its size")
    network = ParsedFile(source, reading, wants_traffic=traffic is None, files=files_among(options))
    network.flexible = flexible = reading.asks_for_flexible_grid
    instance = _parse_source(network)
    changed = flexible or any(each is not None for each in (traffic, nodes, reading.line_rate, reading.symmetric))
    if instance is None or changed:
        try:
            instance = assemble(network, instance, traffic, nodes)
        except NoTrafficError:
            if reading.existing is None and not flexible:  # else a file may be unread that has a use for them
                network.refuse_unused_options()
            raise
    if reading.existing is not None:
        from wavecol.instances.readers.existing import add_existing

        instance = add_existing(instance, network.beside(options["existing"]), network)
    if traffic is not False:
        network.refuse_unused_options()
    if reading.given() or not is_name(source):
        object.__setattr__(instance, "reading", _with_source(replace(reading, grid=instance.spectrum), source))
    return instance


def require_traffic(instance: Instance, source: PathLike) -> None:
    """Another program's file with no demands is a network that is still waiting for them."""
    if instance.assumed is not None and not instance.demands and not instance.is_graph:
        raise InputError(f"{source}: it has no demands; name a file of them with --traffic, or use wavecol generate")


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance as JSON, atomically."""
    from wavecol.instances.json_format import render_instance

    write_text(path, render_instance(instance))


def _parse_source(network: ParsedFile) -> Instance | None:
    source, name = network.path, str(network.path)
    if is_name(source):
        if is_topohub_name(name):
            read_topohub(network)
            return None
        network.path = _BUNDLED / f"{name}.json"
    elif not isinstance(source, Content) and name == Path(source).stem and not Path(source).exists():
        raise InputError(f"{source}: no such file, and {unknown('example', name, examples())}")
    found = parse_network(network)
    network.path = source
    return found


def _with_source(reading: Reading, source: PathLike) -> Reading:
    """The paths are all relative or all absolute, so that each can be found again from any other."""
    paths: dict[str, Any] = files_among(reading.given())
    if not is_name(source):
        paths["source"] = os.fspath(source)
    if any(Path(path).is_absolute() for path in paths.values()):
        paths = {name: str(Path(path).absolute()) for name, path in paths.items()}
    # A file's name need not be valid text, but a result's must be.
    return replace(reading, **{name: path.encode(errors="replace").decode() for name, path in paths.items()})
