"""Dynamic traffic on a flexible grid, under a policy of your own.

The policy takes the route that needs the fewest slots on all its hops together. There it fills a gap of just the right
width if it finds one, and otherwise takes the lowest block. One seed offers every policy the same requests.
"""

from dataclasses import replace
from typing import Any

import wavecol
from wavecol import CandidateRoute, FreeSpectrum, Request


def exact_fit(request: Request, spectrum: FreeSpectrum) -> tuple[CandidateRoute, int] | None:
    for route in sorted(request.routes, key=lambda route: route.slots * len(route.links)):
        if starts := spectrum.starts(route):
            exact = [start for start in starts if start - 1 not in starts and start + 1 not in starts]
            return route, (exact or starts)[0]
    return None


if __name__ == "__main__":
    instance = replace(wavecol.read("nsf-uniform"), spectrum=wavecol.FlexGrid(slots=80))
    policies: dict[str, dict[str, Any]] = {
        "first-fit": {"routing": "k-shortest"},
        "exact-fit": {"policy": exact_fit},
        "priced": {"routing": "priced"},
    }
    for name, policy in policies.items():
        simulation = wavecol.simulate(instance, 350, widths="2:3,3:2,5", arrivals=10_000, replications=4, **policy)
        run = simulation.runs[0]
        print(f"{name:10} blocks {run.blocking:.1%} of the requests, and {run.bandwidth_blocking:.1%} of the slots")
