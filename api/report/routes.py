"""Where each lightpath and each backup lies on the links."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from wavecol.instances import Backup, Instance, Lightpath
from wavecol.instances.in_service import signal_slots
from wavecol.models.core.result import Result
from wavecol.output.usage import BACKUP_IN_SERVICE, DEDICATED, IN_SERVICE, NEW, SHARED, Block, Span
from wavecol.plotting.blocks import MAY_OVERLAP, fibres_of
from wavecol.results.failures import Outage


@dataclass(slots=True)
class Hop:
    """One hop of a lightpath or of its backup. ``row`` is the index of its span."""

    lightpath: int
    backup: bool
    row: int
    block: Block
    fibre: int = 0


def lay_hops(instance: Instance, result: Result, used: Sequence[Span], outages: Sequence[Outage]) -> list[Hop]:
    """All hops, in the order of the lightpaths and along each route.

    A hop that does not say which of some parallel links it takes is on the one whose cut hits it. Such a hop of a
    backup is on another, with room if possible.
    """
    between: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for row, span in enumerate(used):
        between[span.source, span.target].append(row)
        if span.name == f"{span.source} ↔ {span.target}":
            between[span.target, span.source].append(row)
    hit = {outage.failure.link: {*outage.lost, *outage.switched} for outage in outages if outage.kind == "link"}
    hops, on_row = [], [list[Hop]() for _ in used]

    def misfit(row: int, lightpath: int, backup: bool, block: Block) -> tuple[bool, int]:
        others = (hop.block for hop in on_row[row] if hop.block.holder not in MAY_OVERLAP)
        taken = sum(each.first < block.first + block.slots and block.first < each.first + each.slots for each in others)
        return (lightpath in hit[used[row].link]) == backup, taken - int(used[row].lit[block.first])

    for index, path in enumerate(result.lightpaths if used else ()):
        for route in (path, path.backup) if path.backup else (path,):
            backup, holder = route is not path, _holder(result, path, route)
            signal = 1 if instance.spectrum is None else signal_slots(path, route, instance.spectrum)
            for step, (ends, first) in enumerate(zip(pairwise(route.nodes), route.wavelengths, strict=True)):
                block = Block(first, route.slots or 1, signal, holder, route.mode or "")
                rows = [row for row in between[ends] if route.links is None or used[row].link == route.links[step]]
                row = rows[0] if len(rows) == 1 else min((misfit(r, index, backup, block), r) for r in rows)[1]
                hops.append(Hop(index, backup, row, block))
                on_row[row].append(hops[-1])
    for span, there in zip(used, on_row, strict=True):
        for hop, fibre in zip(there, fibres_of(span, [hop.block for hop in there]), strict=True):
            hop.fibre = fibre
    return hops


def _holder(result: Result, path: Lightpath, route: Lightpath | Backup) -> str:
    if route is path:
        return IN_SERVICE if path.existing else NEW
    if path.existing:
        return BACKUP_IN_SERVICE
    return SHARED if (path.protection or result.options.protection) == "shared" else DEDICATED
