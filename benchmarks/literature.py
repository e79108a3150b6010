"""The literature's other models: partition colouring, the GPCP tabu search, topology design and dynamic traffic.

python benchmarks/literature.py [colouring] [gpcp] [topology] [dynamic] [--data FOLDER] [--workers N]

The suite dynamic needs the package rwa-wdm: pip install '.[benchmark]'.
"""

import importlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
from harness import Case, Runner, Target, main, table
from rwa import max_rwa_cases

import wavecol

# rwa-wdm calls a function of networkx by a name that is gone.
_RWA_WDM = (
    "import networkx, runpy; networkx.from_numpy_matrix = networkx.from_numpy_array; "
    "runpy.run_module('rwa_wdm', run_name='__main__')"
)


def colouring(data: Path, run: Runner) -> Iterator[Target]:
    folder = data / "formats" / "pcp"
    rows = table(folder / "best-known.csv")
    outcomes = run(
        [Case(row["instance"], (folder / f"{row['instance']}.pcp",), row, {"time_limit": 60}) for row in rows]
    )
    reached = [
        next((p.seconds for p in o.result.history if p.objective == int(o.case.published["value"])), 1e9)
        for o in outcomes
    ]
    yield f"every best known value, the last after {max(reached):.2f} s", max(reached) <= 60
    yield "proven: " + ", ".join(o.case.name for o in outcomes if o.proves("value")), None


def gpcp(data: Path, run: Runner) -> Iterator[Target]:
    cases = max_rwa_cases(data, "Yu", method="gpcp-tabu", time_limit=15)
    for case in cases:
        case.options["converters"] = case.published["hubs"].split()
    outcomes = run(cases)
    ratios = [o.objective / int(o.case.published["gpcp_tabu"]) for o in outcomes]
    counts = (
        f"{sum(r > 1 for r in ratios)} above the thesis, {ratios.count(1)} equal, {sum(r < 1 for r in ratios)} below"
    )
    yield f"{counts}; at least {min(ratios):.2%} of it", min(ratios) >= 0.99
    optima = [int(o.case.published["optimum_with_conversion"] or o.case.published["optimum"]) for o in outcomes]
    yield "never above the optimum", all(o.objective <= best for o, best in zip(outcomes, optima, strict=True))


def topology(_data: Path, _run: Runner) -> Iterator[Target]:
    """The NSF network with SNDlib's lengths and traffic."""
    instance = wavecol.read("sndlib/nobel-us", line_rate=1, symmetric=True)
    joint = {"problem": "ltd-rwa", "wavelengths": 4}
    cases: list[dict[str, Any]] = [{"problem": "ltd"}, joint, joint | {"objective": "delay", "capacity": 1000}]
    for options in cases:
        result = wavecol.solve(instance, degree=3, time_limit=20, jobs=1, **options)
        first = next((step.seconds for step in result.history if step.objective is not None), 1e9)
        yield (
            f"{options}: a plan after {first:.2f} s; at the end {result.objective:.6g}, gap {result.gap:.1%}",
            first <= 60,
        )


def dynamic(_data: Path, _run: Runner) -> Iterator[Target]:
    def rate(instance: wavecol.Instance, wavelengths: int, loads: range | list[int], arrivals: int) -> float:
        wavecol.simulate(instance, 1, wavelengths=80, arrivals=100)
        return (
            arrivals
            * len(loads)
            / wavecol.simulate(instance, loads, wavelengths=wavelengths, arrivals=arrivals, jobs=1).seconds
        )

    ours = rate(wavecol.read("nsf-uniform"), 80, [900], 10_000_000)
    yield f"{ours / 1e6:.1f} million arrivals a second on one thread, at least 1", ours >= 1e6

    # rwa-wdm simulates one pair of nodes on its own NSF network, at the loads 1, 2, and so on.
    # It offers 64 wavelengths, and not 80.
    network = importlib.import_module("rwa_wdm.net").NationalScienceFoundation(64)
    same = wavecol.from_networkx(nx.Graph(network.get_edges()), {(network.s, network.d): 1}, symmetric=True)
    with tempfile.TemporaryDirectory() as folder:
        job = f"-t nsf -c 64 -r dijkstra -w first-fit -l 30 -k 100 -d {folder}".split()
        printed = subprocess.run(
            [sys.executable, "-c", _RWA_WDM, *job], capture_output=True, text=True, check=True
        ).stdout
    theirs = 30 * 100 / float(re.findall(r"([\d.]+) secs", printed)[-1])
    yield (
        f"{rate(same, 64, range(1, 31), 1_000_000) / theirs:,.0f} times rwa-wdm's {theirs:,.0f} a second on its job",
        None,
    )


if __name__ == "__main__":
    main(__doc__, {"colouring": colouring, "gpcp": gpcp, "topology": topology, "dynamic": dynamic})
