"""Derive a reach for each mode of a transceiver, within which GNPy accepts every route of a network.

    python examples/coronet/reaches.py TOPOLOGY.json EQUIPMENT.json TRANSCEIVER > reaches.csv

Noise adds up along a route. GNPy gives that of each line at full load, on its worst channel. The routes are then
listed from the shortest, until one has more noise than the mode allows: the reach ends just below its length.
"""

import csv
import heapq
import math
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from gnpy.core.elements import Fiber, Roadm, Transceiver
from gnpy.tools.convert_legacy_yang import yang_to_legacy
from gnpy.tools.json_io import load_equipment, load_json, network_from_json, requests_from_json
from gnpy.tools.worker_utils import designed_network
from gnpy.topology.request import propagate
from gnpy.topology.spectrum_assignment import build_oms_list

SAFETY_DB = 0.3  # for what does not add up exactly, such as the tilt that one line passes on to the next
STEP_KM = 10


class Line(NamedTuple):
    """``noise`` is over the signal, in 0.1 nm. ``at_ends`` is that of the transmitter and of adding and dropping."""

    target: str
    km: float
    noise: float
    at_ends: float


def load(topology: Path, library: Path) -> tuple[Any, Any]:
    """The network with its amplifiers placed, and the equipment."""
    equipment, document = load_equipment(library), load_json(topology)
    document.pop("metadata", None)  # CORONET's file has it, and GNPy 3.0.1 refuses it
    return designed_network(equipment, network_from_json(yang_to_legacy(document), equipment))[0], equipment


def lines_in(network: Any, equipment: Any, transceiver: str, mode: dict[str, Any]) -> dict[str, list[Line]]:
    """By the ROADM at which they start. Both ends of a line need a transceiver."""
    signal = {"trx_type": transceiver, "trx_mode": mode["format"], "spacing": mode["min_spacing"], "path_bandwidth": 1}
    asked = {"request-id": 0, "source": "", "destination": "", "bidirectional": False}
    [request] = requests_from_json(
        {"path-request": [asked | {"path-constraints": {"te-bandwidth": signal}}]}, equipment
    )
    lines = defaultdict(list)
    for section in build_oms_list(network, equipment):
        first, *_, last = elements = section.el_list
        sender, receiver = (_transceiver_at(network, roadm) for roadm in (first, last))
        propagate([sender, *elements, receiver], request, equipment)
        noise, whole = (10 ** (-min(snr) / 10) for snr in (receiver.raw_snr_01nm, receiver.snr_01nm))
        km = sum(each.params.length for each in elements if isinstance(each, Fiber)) / 1000
        lines[first.uid].append(Line(last.uid, km, noise, whole - noise))
    return lines


def _transceiver_at(network: Any, roadm: Roadm) -> Transceiver:
    return next(each for each in network.successors(roadm) if isinstance(each, Transceiver))


def shortest_failing(lines: dict[str, list[Line]], least_snr_db: float) -> float:
    """The km of the shortest route, with no node twice, that falls below that ratio; infinity if none does."""
    allowed = 10 ** (-least_snr_db / 10) - max(line.at_ends for leaving in lines.values() for line in leaving)
    routes: list[tuple[float, float, tuple[str, ...]]] = [(0.0, 0.0, (start,)) for start in sorted(lines)]
    while routes:
        km, noise, nodes = heapq.heappop(routes)
        if noise > allowed:
            return km
        for line in lines[nodes[-1]]:
            if line.target not in nodes:
                heapq.heappush(routes, (km + line.km, noise + line.noise, (*nodes, line.target)))
    return math.inf


def main(topology: str, library: str, transceiver: str) -> None:
    network, equipment = load(Path(topology), Path(library))
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["mode", "reach (km)"])
    for mode in equipment["Transceiver"][transceiver].mode:
        if mode["penalties"] or mode["detailed_rx"]:
            sys.exit(f"{mode['format']} depends on more than noise, which this script does not model")
        needed = mode["OSNR"] + equipment["SI"]["default"].sys_margins + SAFETY_DB
        km = shortest_failing(lines_in(network, equipment, transceiver, mode), needed)
        if km > STEP_KM:  # else it works nowhere, and a mode that is not listed is not used
            reach = "" if km == math.inf else STEP_KM * (math.ceil(km / STEP_KM) - 1)
            table.writerow([f"{transceiver}/{mode['format']}", reach])


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
