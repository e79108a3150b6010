"""The flexible grid: plans and bounds, the most traffic, scale, and proofs on small networks.

python benchmarks/rsa.py [plans] [traffic] [scale] [small] [protected] [--data FOLDER] [--jobs N] [--seed N]
"""

import random
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

from harness import Case, Runner, Target, main, table
from protection import proofs, small_case

import wavecol

MODES = [  # those of DeepRMSA (Chen et al. 2019)
    wavecol.Mode("16QAM", 50, 1, 625),
    wavecol.Mode("8QAM", 37.5, 1, 1250),
    wavecol.Mode("QPSK", 25, 1, 2500),
    wavecol.Mode("BPSK", 12.5, 1),
]
GRID = wavecol.FlexGrid(guard=1, modes=MODES)
SMALL_CASES = 60


def cases(data: Path, **options: Any) -> list[Case]:
    rows = table(data / "rsa" / "trial.csv")
    return [Case(row["instance"], (data / "rsa" / f"{row['instance']}.json",), row, options) for row in rows]


def rate(draw: random.Random) -> int:
    return draw.choices([100, 200, 400], [5, 3, 2])[0]


def plans(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(cases(data, time_limit=30))
    run(cases(data, method="first-fit"))
    flexoptim = [o for o in outcomes if o.case.name.startswith("flexoptim")]
    gap = mean(o.gap for o in outcomes if o not in flexoptim)
    bounded = max(min(p.seconds for p in o.result.history if p.bound == o.result.bound) for o in outcomes)
    yield "no plan above the trial's", all(o.objective <= int(o.case.published["trial"]) for o in outcomes)
    yield "no bound below the LP's", all((o.result.bound or 0) >= int(o.case.published["lp_bound"]) for o in outcomes)
    yield "every flexoptim instance proven", all(o.result.status == "optimal" for o in flexoptim)
    yield f"a mean gap of {gap:.2%} on the others, at most 1%", gap <= 0.01
    yield f"the last bound came after {bounded:.2f} s, at most 2 s", bounded <= 2


def traffic(data: Path, run: Runner) -> Iterator[Target]:
    """On three quarters of the slots that all the requests need at the least."""
    chosen = [case for case in cases(data) if not case.name.startswith("flexoptim")]
    options = ({"time_limit": 10, "wavelengths": 3 * int(case.published["lp_bound"]) // 4} for case in chosen)
    outcomes = run([replace(case, options=each) for case, each in zip(chosen, options, strict=True)])
    yield f"a mean gap of {mean(o.gap for o in outcomes):.2%}", None


def large_case(nodes: int, requests: int, folder: Path, seconds: float) -> Case:
    """TopoHub's first Gabriel graph of that size, with its links twice as long, and uniform pairs."""
    network, draw = wavecol.read(f"gabriel/{nodes}/0", False), random.Random(0)
    links = [replace(link, km=round(2 * (network.km(link) or 0))) for link in network.links]
    ends = (draw.sample(list(network.node_index), 2) for _ in range(requests))
    demands = [wavecol.Demand(source, target, gbps=rate(draw)) for source, target in ends]
    path = folder / f"{nodes}-{requests}.json"
    wavecol.write(replace(network, symmetric=True, links=links, demands=demands, spectrum=GRID), path)
    return Case(f"{nodes} nodes, {requests} requests", (path,), {}, {"time_limit": seconds, "gap": 0.05})


def scale(_data: Path, run: Runner) -> Iterator[Target]:
    """The largest should come within 5% and 1 GB."""
    with tempfile.TemporaryDirectory() as folder:
        sizes = (10, 500), (100, 500), (100, 5000)
        for o in run([large_case(nodes, requests, Path(folder), 60) for nodes, requests in sizes]):
            figures = f"a gap of {o.gap:.2%} in {o.seconds:.1f} s and {o.megabytes:.0f} MB"
            largest = o.case.name.endswith(f"{sizes[-1][1]} requests")
            yield f"{o.case.name}: {figures}", o.gap <= 0.05 and o.megabytes <= 1000 if largest else None


def flexible(seed: int, protected: bool) -> tuple[wavecol.Instance, dict[str, Any]]:
    """The small case of protection.py with rates, eight slots for each wavelength, and links three times as long."""
    (fixed, options), draw = small_case(seed), random.Random(seed)
    links = [replace(link, km=3 * (link.km or 0)) for link in fixed.links]
    earlier = [wavecol.Demand(e.source, e.target, protection=e.protection, gbps=rate(draw)) for e in fixed.existing]
    instance = replace(fixed, links=links, spectrum=GRID, existing=[], demands=earlier)
    existing = wavecol.solve(instance, method="first-fit", wavelengths=40).lightpaths
    demands = [replace(d, gbps=rate(draw), protection=d.protection if protected else None) for d in fixed.demands]
    rules = {
        "disjoint": options["disjoint"] if protected else None,
        "wavelengths": 8 * (options["wavelengths"] or 0) or None,
    }
    return replace(instance, existing=existing, demands=demands), rules


def small(_data: Path, _run: Runner) -> Iterator[Target]:
    return proofs(flexible(seed, protected=False) for seed in range(SMALL_CASES))


def protected(_data: Path, _run: Runner) -> Iterator[Target]:
    return proofs(flexible(seed, protected=True) for seed in range(SMALL_CASES))


if __name__ == "__main__":
    main(__doc__, {"plans": plans, "traffic": traffic, "scale": scale, "small": small, "protected": protected})
