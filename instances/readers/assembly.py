"""One instance from what the files of a reading say."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from wavecol.instances.arcs import pair_arcs
from wavecol.instances.elements import PAPER_DESIGN, Demand, Design
from wavecol.instances.errors import InputError
from wavecol.instances.files import PathLike
from wavecol.instances.grid import FlexGrid
from wavecol.instances.in_service import on_grid
from wavecol.instances.instance import Instance
from wavecol.instances.readers.demands import NoTrafficError, demands_of, rates_for
from wavecol.instances.readers.flexible_demands import flexible_demands
from wavecol.instances.readers.formats import parse_nodes, parse_traffic
from wavecol.instances.readers.names import unify_spellings
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.readers.spectrum import grid_of

_GENERIC_NAMES = {"links", "link", "edges", "arcs", "fibres", "fibers", "spans", "network", "topology"}


def assemble(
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
        if network.traffic:
            network.note("the network's own demands are replaced")
    # The standard benchmark files leave nothing to decide, and have no lengths to speak of.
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
        assumed = dict.fromkeys([*network.assumed, *offered.assumed, *_notes_on_lengths(instance)])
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
        if design is None:
            offered.note("costs are those of Bahri and Chamberland")
        design = replace(design or PAPER_DESIGN, wavelength_capacity=line_rate)
    return demands, design


def _join_directions(network: ParsedFile) -> None:
    links = pair_arcs(network.links, any_length=True, any_risks=True)
    if joined := len(network.links) - len(links):
        network.note(f"{joined} pair(s) of opposite links are joined, each at its mean length")
    network.links = links


def _name(network: ParsedFile, traffic: PathLike | Literal[False] | None) -> str:
    """The file's stem; but a file called links.csv says nothing of which network it is, and its folder may."""
    if network.format == "TopoHub":
        return "-".join(str(network.path).split("/")[1:])
    path = Path(str(traffic if traffic and network.format == ".net" else network.path))
    generic = path.name.partition(".")[0].casefold() in _GENERIC_NAMES
    return (path.resolve().parent.name if generic else "") or path.stem


def _notes_on_lengths(instance: Instance) -> Iterator[str]:
    unstated = [instance.km(link) for link in instance.links if link.km is None]
    missing = unstated.count(None)
    if measured := len(unstated) - missing:
        yield f"the lengths of {measured} links come from coordinates"
    if missing:
        yield f"{missing} links have no length"
