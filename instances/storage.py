"""Instances from files and by name, and back to files."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import PAPER_DESIGN, Demand, Design
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.files import Content, PathLike, write_text
from wavecol.instances.grid import FlexGrid
from wavecol.instances.in_service import on_grid
from wavecol.instances.instance import Instance
from wavecol.instances.readers.demands import NoTrafficError, demands_of, rates_for
from wavecol.instances.readers.flexible_demands import flexible_demands
from wavecol.instances.readers.formats import parse_network, parse_nodes, parse_traffic
from wavecol.instances.readers.names import unify_spellings
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.spectrum import grid_of
from wavecol.instances.readers.topohub import is_topohub_name, read_topohub
from wavecol.instances.reading import Reading, files_among, make_reading

_BUNDLED = Path(__file__).parent / "data"
_GENERIC_NAMES = {"links", "link", "edges", "arcs", "fibres", "fibers", "spans", "network", "topology"}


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
    if instance is None or flexible or (traffic, nodes, reading.line_rate, reading.symmetric) != (None,) * 4:
        try:
            instance = _assemble(network, instance, traffic, nodes)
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


def _assemble(
    network: ParsedFile, base: Instance | None, traffic: PathLike | Literal[False] | None, nodes: PathLike | None
) -> Instance:
    """One instance from a network, a table of nodes and traffic. ``base`` is the source, if that is an instance."""
    source = network.path
    if base is None:
        base = Instance(name=_name(network, traffic), nodes=(), demands=())
    else:
        network.take_instance(base)
    if traffic is None and network.format == ".net":
        raise NoTrafficError(f"{source}: a .net network holds no demands; name its .trf file with --traffic")
    if not network.nodes:
        raise InputError(f"{source}: it has no nodes; a file of demands goes with --traffic, after the network")
    if nodes is not None:
        parse_nodes(network.beside(nodes), network)
    unify_spellings(network)
    symmetric = bool(network.options.symmetric or base.symmetric)
    if symmetric and network.format != "wavecol":
        _join_directions(network)
    offered = network if traffic is None else network.beside(traffic or source)
    if traffic:
        parse_traffic(offered, network)
        network.assumed += ["the network's own demands are replaced"] * bool(network.traffic)
    plain = (network.format, offered.format) == (".net", ".trf") and not network.assumed and not offered.assumed
    demands: Sequence[Demand] = base.demands
    design, grid = base.design, grid_of(base, network, offered)
    # Results refer to demands by their places, so an instance's own list stays as it is unless an option changes it.
    own = (network.format, traffic, network.options.line_rate, symmetric) == ("wavecol", None, None, base.symmetric)
    if not own or (grid is None) != (base.spectrum is None):
        demands, design = _demands(offered, network, base.design, grid, symmetric)
    parts: dict[str, Any] = {"nodes": network.nodes, "links": network.links, "demands": demands, "design": design}
    if grid is not None:
        existing = on_grid(base.existing, base.spectrum or grid, grid, str(source))
        parts |= {"spectrum": grid, "wavelengths": None, "existing": existing}
    try:
        instance = replace(base, symmetric=symmetric, **parts)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if not plain or grid is not None:
        assumed = dict.fromkeys([*network.assumed, *offered.assumed, *_lengths(instance)])
        object.__setattr__(instance, "assumed", "; ".join(assumed))
    return instance


def _demands(
    offered: ParsedFile, network: ParsedFile, design: Design | None, grid: FlexGrid | None, symmetric: bool
) -> tuple[list[Demand], Design | None]:
    if not offered.traffic:
        if network.options.line_rate is not None:
            raise InputError(
                f"{network.path}: it has no traffic, so --line-rate has no use; name a file with --traffic"
            )
        return [], design
    if grid is not None:
        return flexible_demands(offered, network, grid, symmetric), None
    line_rate, groom = rates_for(offered)
    if design is not None and offered.sized:
        line_rate = line_rate or design.wavelength_capacity
    demands = demands_of(offered, network, line_rate, groom, symmetric)
    if line_rate is not None and any(demand.size for demand in demands):
        offered.assumed += ["costs are those of Bahri and Chamberland"] * (design is None)
        design = replace(design or PAPER_DESIGN, wavelength_capacity=line_rate)
    return demands, design


def _join_directions(network: ParsedFile) -> None:
    links = pair_arcs(network.links, any_length=True, any_risks=True)
    if joined := len(network.links) - len(links):
        network.assumed.append(f"{joined} pair(s) of opposite links are joined, each at its mean length")
    network.links = links


def _name(network: ParsedFile, traffic: PathLike | Literal[False] | None) -> str:
    """The file's stem; but a file called links.csv says nothing of which network it is, and its folder may."""
    if network.format == "TopoHub":
        return "-".join(str(network.path).split("/")[1:])
    path = Path(str(traffic if traffic and network.format == ".net" else network.path))
    generic = path.name.partition(".")[0].casefold() in _GENERIC_NAMES
    return (path.resolve().parent.name if generic else "") or path.stem


def _with_source(reading: Reading, source: PathLike) -> Reading:
    """The paths are all relative or all absolute, so that each can be found again from any other."""
    paths: dict[str, Any] = files_among(reading.given())
    if not is_name(source):
        paths["source"] = os.fspath(source)
    if any(Path(path).is_absolute() for path in paths.values()):
        paths = {name: str(Path(path).absolute()) for name, path in paths.items()}
    # A file's name need not be valid text, but a result's must be.
    return replace(reading, **{name: path.encode(errors="replace").decode() for name, path in paths.items()})


def _lengths(instance: Instance) -> list[str]:
    unstated = [instance.km(link) for link in instance.links if link.km is None]
    missing = unstated.count(None)
    said = [f"the lengths of {len(unstated) - missing} links come from coordinates"] * (len(unstated) > missing)
    return said + [f"{missing} links have no length"] * bool(missing)
