"""An instance in a few lines of text."""

from collections import Counter
from collections.abc import Iterator

import networkx as nx

from wavecol.instances import FlexGrid, Instance, to_networkx
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.output.summary import band, live_network_lines
from wavecol.output.tables import figure


def overview(instance: Instance, volumes: ParsedFile | None) -> Iterator[tuple[str, str]]:
    """``volumes`` is traffic that is not in the instance, for want of a line rate."""
    graph, links, demands = to_networkx(instance), instance.links, instance.demands
    yield "instance", f"{instance.name}: {instance.describe()}"
    notes = (instance.assumed or "").split("; ")
    if volumes is not None:  # the network was read again without them, and so passed over their sheet
        notes = [note for note in notes if not note.startswith("the sheet(s)")] + volumes.assumed
    if any(notes):
        yield "assumed", "; ".join(filter(None, dict.fromkeys(notes)))
    placed = sum(node.x is not None or node.lon is not None for node in instance.nodes)
    converters = sum(node.converter for node in instance.nodes)
    yield "nodes", f"{len(instance.nodes):,}: {placed:,} with coordinates, {converters:,} converters"
    if links:
        parallel = len(links) - len({frozenset((link.source, link.target)) for link in links})
        one_way, fibres = sum(link.one_way for link in links), sum(link.fibres for link in links)
        yield "links", f"{len(links):,}: {one_way:,} one-way, {parallel:,} beside another, {fibres:,} fibres"
        degrees = [degree for _, degree in graph.out_degree()]
        parts = nx.number_strongly_connected_components(graph)
        joined = "connected" if parts == 1 else f"in {parts} parts that do not all reach one another"
        yield "degree", f"{min(degrees)} to {max(degrees)}, mean {sum(degrees) / len(degrees):.2f}; {joined}"
    if lengths := [km for km in map(instance.km, links) if km is not None]:
        yield "lengths", f"{min(lengths):,.0f} to {max(lengths):,.0f} km, {sum(lengths):,.0f} in all"
    if volumes is not None:
        amounts = [amount * (size or 1) for _, _, amount, _, size in volumes.traffic]
        unit = f" {volumes.unit}" if volumes.unit else ""
        spread = f"{min(amounts):g} to {max(amounts):g}, {sum(amounts):g}{unit} in all"
        yield "traffic", f"{len(amounts):,} volumes of {spread}; --line-rate or --modes makes requests of them"
    elif demands:
        most = max(demand.count for demand in demands)
        yield "traffic", f"{instance.requests:,} requests in {len(demands):,} demands of up to {most:,}"
    if instance.wavelengths:
        yield "spectrum", f"{instance.wavelengths} wavelengths"
    if instance.spectrum is not None:
        yield from _grid_lines(instance, instance.spectrum)
    yield from live_network_lines(instance)
    if risks := {risk for link in links for risk in link.risks or ()}:
        yield "risks", f"{len(risks):,}, on {sum(link.risks is not None for link in links):,} link(s)"
    kinds: Counter[str] = Counter()
    for demand in demands:
        if demand.protection is not None:
            kinds[demand.protection] += demand.count
    if kinds:
        stated = ", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
        yield "backups", f"requests that state their protection: {stated}"
    if (design := instance.design) is not None:
        per_km = ", ".join(f"{cost:g}" for cost in design.link_cost_per_km)
        costs = f"fibres {per_km} a km; transponder {design.transponder_cost:g}"
        yield "design", f"capacity {design.wavelength_capacity:g}; {costs}"


def _grid_lines(instance: Instance, grid: FlexGrid) -> Iterator[tuple[str, str]]:
    for label, part, unit in (("rates", "gbps", "Gb/s"), ("widths", "slots", "slots"), ("reaches", "reach", "km")):
        if stated := [(value, each.count) for each in instance.demands if (value := getattr(each, part)) is not None]:
            spread = f"{figure(min(stated)[0])} to {figure(max(stated)[0])} {unit}"
            total = f", {figure(sum(value * count for value, count in stated))} in all" * (part != "reach")
            yield label, f"{sum(count for _, count in stated):,} requests of {spread}{total}"
    extent = f"from {grid.frequency(0)} THz" if grid.slots is None else band(grid, grid.slots)
    yield "spectrum", f"flexible: {extent}, with a guard of {grid.guard}"
    for mode in grid.modes:
        reach = "any distance" if mode.reach is None else f"up to {figure(mode.reach)} km"
        yield "mode", f"{mode.name}: {figure(mode.gbps)} Gb/s on {mode.slots} slot(s), {reach}"
