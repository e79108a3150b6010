"""Instances from files and by name, and back to files."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from wavecol.instances import readers
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import Content, PathLike, read_text, write_text
from wavecol.instances.instance import PAPER_DESIGN, Demand, Instance
from wavecol.instances.readers import hub
from wavecol.instances.readers.demands import demands_of
from wavecol.instances.readers.sheet import Load, Sheet
from wavecol.instances.validation import positive

_BUNDLED = Path(__file__).parent / "data"


def examples() -> list[str]:
    """The names of the bundled instances.

    >>> "nsf-uniform" in examples()
    True
    """
    return sorted(path.stem for path in _BUNDLED.glob("*.json"))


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
    line_rate: float | None = None,
    groom: float | None = None,
    symmetric: bool = False,
    encoding: str | None = None,
) -> Instance:
    """Read a file, whose format is recognised from its content, a bundled example, or a TopoHub name.

    ``Instance.assumed`` says what had to be decided on the way.

    Args:
        traffic: A file of demands, in place of the source's own; False for the network alone.
        nodes: A table with the nodes' coordinates or converters.
        line_rate: What one lightpath carries, in the unit of the traffic's volumes.
        groom: Split volumes into connections of this size, for a network design.
        symmetric: Make the demands two-way.
        encoding: That of files which are not UTF-8 and do not say so, such as ``cp1252``.

    >>> read("nsf-uniform")
    <Instance nsf-uniform: 14 nodes, 21 links, 182 directed requests>
    >>> read("sndlib/polska", line_rate=100, symmetric=True)
    <Instance polska: 12 nodes, 18 links, 131 symmetric requests>
    """
    for name, value in (("line_rate", line_rate), ("groom", groom)):
        if value is not None:
            positive(value, name)
    if groom is not None and (line_rate is None or groom > line_rate):
        raise InputError("groom: it needs a line rate of at least its size")
    found = survey(source, encoding)
    if isinstance(found, Instance) and (traffic, nodes, line_rate, symmetric) == (None, None, None, False):
        return found
    network = _as_sheet(found, source)
    if traffic is None and network.format == ".net":
        raise InputError(f"{source}: a .net network holds no demands; name its .trf file with --traffic")
    if not network.nodes:
        raise InputError(f"{source}: it has no nodes; a file of demands goes with --traffic, after the network")
    assumed = list(network.assumed)
    if nodes is not None:
        assumed += _place(network, nodes, encoding)
    loads = network if traffic is None else Sheet(source, "", measure="count")
    if traffic:
        loads = _as_sheet(readers.parse(read_text(traffic, encoding), traffic, network), traffic)
        assumed += [*loads.assumed, *["the network's own demands are replaced"] * bool(network.loads)]
        if not loads.loads and loads.format != ".trf":
            raise InputError(f"{traffic}: it has no demands")
    name = Path(str(traffic if traffic and network.format == ".net" else source)).stem
    name = "-".join(str(source).split("/")[1:]) if network.format == "TopoHub" else name
    base = found if isinstance(found, Instance) else Instance(name=name, nodes=(), demands=())
    symmetric, design = symmetric or base.symmetric, base.design
    demands: list[Demand] = []
    if loads.loads:
        if design is not None and any(load.size for load in loads.loads):
            line_rate = line_rate or design.wavelength_capacity
        demands, said = demands_of(loads, network, line_rate, groom, symmetric)
        assumed += said
    elif line_rate is not None:
        raise InputError(f"{source}: it has no traffic, so --line-rate has no use; name a file with --traffic")
    if line_rate is not None and any(demand.size for demand in demands):
        assumed += ["costs are those of Bahri and Chamberland"] * (design is None)
        design = replace(design or PAPER_DESIGN, wavelength_capacity=line_rate)
    try:
        instance = replace(
            base, nodes=network.nodes, links=network.links, demands=demands, symmetric=symmetric, design=design
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if network.format != ".net":
        object.__setattr__(instance, "assumed", "; ".join(dict.fromkeys([*assumed, *_lengths(instance)])))
    return instance


def survey(source: PathLike, encoding: str | None = None) -> Instance | Sheet:
    """What a source holds by itself."""
    name = str(source)
    if not isinstance(source, Content) and not Path(source).is_file():
        if name in examples():
            source = _BUNDLED / f"{name}.json"
        elif hub.is_name(name):
            return hub.fetch(name)
        elif name == Path(source).stem and not Path(source).exists():
            raise InputError(f"{source}: no such file, and {unknown('example', name, examples())}")
    return readers.parse(read_text(source, encoding), source)


def require_traffic(instance: Instance, source: PathLike) -> None:
    """Another program's file with no demands is a network that is still waiting for them."""
    if instance.assumed is not None and not instance.demands:
        raise InputError(f"{source}: it has no demands; name a file of them with --traffic, or use wavecol generate")


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance as JSON, atomically."""
    from wavecol.instances.json_format import render_instance

    write_text(path, render_instance(instance))


def _as_sheet(found: Instance | Sheet, path: PathLike) -> Sheet:
    if isinstance(found, Sheet):
        return found
    if any(demand.route for demand in found.demands):
        raise InputError(f"{path}: its demands have routes, which reading it with other options would lose")
    loads = [Load(d.source, d.target, d.count, f"demands[{index}]", d.size) for index, d in enumerate(found.demands)]
    return Sheet(path, "wavecol", list(found.nodes), list(found.links), loads, "count")


def _place(network: Sheet, path: PathLike, encoding: str | None) -> list[str]:
    """Give a network the nodes of a table."""
    from wavecol.instances.readers import tables

    table = tables.nodes(read_text(path, encoding), path)
    for node in network.nodes:
        if node.id not in table.aliases:
            raise InputError(f"{network.path}: {unknown('node', node.id, table.aliases)} ({path} lists the nodes)")
    network.nodes = table.nodes
    return table.assumed


def _lengths(instance: Instance) -> list[str]:
    unstated = [instance.km(link) for link in instance.links if link.km is None]
    missing = unstated.count(None)
    said = [f"the lengths of {len(unstated) - missing} links come from coordinates"] * (len(unstated) > missing)
    return said + [f"{missing} links have no length"] * bool(missing)
