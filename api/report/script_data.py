"""What the report's scripts know of the plan. Nodes, rows and lightpaths are named by their indices."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from wavecol.instances import Backup, Instance, Lightpath
from wavecol.models.core.result import Result
from wavecol.models.optical.options import channel_name
from wavecol.output.usage import Hop, Span
from wavecol.report.network_map import NetworkMap
from wavecol.results.failures import Outage


def script_data(
    instance: Instance,
    result: Result,
    used: Sequence[Span],
    hops: Sequence[Hop],
    outages: Sequence[Outage],
    drawn: NetworkMap,
) -> dict[str, Any]:
    links = instance.candidates if result.fibres is not None else instance.links
    return {
        "channel": channel_name(instance),
        "nodes": list(instance.node_index),
        "points": drawn.points,
        "links": {
            span.link: {"line": line, "km": span.km, "risks": links[span.link].risks or ()}
            for span, line, _ in drawn.links
        },
        "rows": [{"link": span.link, "fibres": span.fibres} for span in used],
        "lightpaths": _lightpaths(instance, result, hops, [span.km for span in used]),
        "failures": [_failure(instance, outage) for outage in outages],
    }


def _lightpaths(
    instance: Instance, result: Result, hops: Sequence[Hop], km: Sequence[float | None]
) -> list[dict[str, Any]]:
    along: defaultdict[tuple[int, bool], list[Hop]] = defaultdict(list)
    for hop in hops:
        along[hop.lightpath, hop.backup].append(hop)
    traffic: defaultdict[int, float] = defaultdict(float)
    for connection in result.connections or ():
        for index in connection.lightpaths:
            traffic[index] += connection.size
    return [
        _stated(
            route=_route(instance, path, along[index, False], km),
            backup=path.backup and _route(instance, path.backup, along[index, True], km),
            protection=path.backup and (path.protection or "yes"),
            existing=path.existing,
            gbps=path.gbps,
            traffic=None if result.connections is None else traffic[index],
        )
        for index, path in enumerate(result.lightpaths)
    ]


def _route(
    instance: Instance, route: Lightpath | Backup, hops: Sequence[Hop], km: Sequence[float | None]
) -> dict[str, Any]:
    """A hop is its row, its first channel and its fibre. The frequencies are those of the carriers, with no guard."""
    lengths = [length for hop in hops if (length := km[hop.row]) is not None]
    thz = None
    if (grid := instance.spectrum) is not None and len(set(route.wavelengths)) == 1 and hops:
        block = hops[0].block
        thz = grid.frequency(block.first), grid.frequency(block.first + block.signal)
    return _stated(
        nodes=[instance.node_index[node] for node in route.nodes],
        hops=[(hop.row, hop.block.first, hop.fibre) for hop in hops],
        km=round(sum(lengths), 1) if hops and len(lengths) == len(hops) else None,
        slots=route.slots,
        mode=route.mode,
        thz=thz,
    )


def _failure(instance: Instance, outage: Outage) -> dict[str, Any]:
    return _stated(
        kind=outage.kind,
        name=outage.name,
        link=outage.failure.link,
        node=None if outage.failure.node is None else instance.node_index[outage.failure.node],
        lost=outage.lost,
        switched=outage.switched,
        ending=outage.ending,
        connections=None if outage.connections_lost is None else len(outage.connections_lost),
    )


def _stated(**facts: Any) -> dict[str, Any]:
    return {name: value for name, value in facts.items() if value is not None}
