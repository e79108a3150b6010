"""The published RWA instances that are solved to a proof.

python benchmarks/rwa.py [SUITE...] [--data FOLDER] [--workers N] [--jobs N] [--seed N]
"""

import subprocess
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from harness import Case, Runner, Suite, Target, main, table

LIMIT = 30
COLUMNS = "path", "configuration"
RACE: dict[str, Any] = {"shorten": False}  # the time to a proof counts, and the length of the routes does not


def max_rwa_cases(data: Path, source: str, **options: Any) -> list[Case]:
    folder = data / "max-rwa"
    return [
        Case(
            f"{row['instance']} W={row['wavelengths']}",
            (folder / f"{row['instance']}.json",),
            row,
            {"wavelengths": int(row["wavelengths"]), **RACE, **options},
        )
        for row in table(folder / "published.csv")
        if source in row["source"]
    ]


def min_rwa_cases(data: Path, group: str, **options: Any) -> list[Case]:
    folder = data / "min-rwa"
    rows = [row for row in table(folder / "best-known.csv") if row["network"].startswith(group)]
    return [
        Case(row["instance"], (folder / row["network"], folder / row["traffic"]), row, RACE | options) for row in rows
    ]


def published(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(max_rwa_cases(data, "GERAD", time_limit=10) + max_rwa_cases(data, "table 3.1", time_limit=10))
    yield "every optimum proven within 10 s", all(o.proves("optimum") and o.seconds <= 10 for o in outcomes)
    roots = run(max_rwa_cases(data, "GERAD", method="cg") + max_rwa_cases(data, "table 3.1", method="cg"))
    errors = [abs((o.result.statistics.lp_bound or 0) - float(o.case.published["lp_bound"])) for o in roots]
    yield "every LP bound equals the published one", max(errors) < 1e-3


def conversion(data: Path, run: Runner) -> Iterator[Target]:
    for network, limit in (("nsf", 5), ("eon", 60)):
        plain = [case for case in max_rwa_cases(data, "table 3.5", time_limit=limit) if network in case.name]
        hubs = [
            replace(
                case, name=f"{case.name} hubs", options=case.options | {"converters": case.published["hubs"].split()}
            )
            for case in plain
        ]
        for cases, column in ((plain, "optimum"), (hubs, "optimum_with_conversion")):
            outcomes = run(cases)
            yield (
                f"{network}, {column} proven within {limit} s",
                all(o.proves(column) and o.seconds <= limit for o in outcomes),
            )


def tree(data: Path, run: Runner) -> Iterator[Target]:
    """Branch-and-price against the compact model on SCIP. A time-out counts at the limit."""
    compact = run(max_rwa_cases(data, "GERAD", method="rwa-s", time_limit=LIMIT))
    theirs = [o.seconds if o.proves("optimum") else LIMIT for o in compact]
    yield f"rwa-s proves {sum(o.proves('optimum') for o in compact)} of {len(compact)} within {LIMIT} s", None
    for columns in COLUMNS:
        ours = run(max_rwa_cases(data, "GERAD", method="branch-and-price", columns=columns, time_limit=LIMIT))
        ratios = [seconds / o.seconds for seconds, o in zip(theirs, ours, strict=True)]
        yield f"{columns} columns prove every optimum within {LIMIT} s", all(o.proves("optimum") for o in ours)
        yield (
            f"{columns} columns are {geometric_mean(ratios):.0f} times as fast as rwa-s, from {min(ratios):.0f} up",
            geometric_mean(ratios) >= 10,
        )


def set_w(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(min_rwa_cases(data, "W", time_limit=2))
    yield "all proven optimal within 2 s", all(o.proves("best_known") and o.seconds <= 2 for o in outcomes)


def demo(_data: Path, _run: Runner) -> Iterator[Target]:
    for _ in range(2):  # the first sets up and compiles
        began = time.perf_counter()
        subprocess.run(["make", "demo"], cwd=Path(__file__).parent.parent, check=True, capture_output=True)
        seconds = time.perf_counter() - began
    yield f"{seconds:.1f} s, under 3 s", seconds < 3


SUITES: dict[str, Suite] = {
    "published": published,
    "conversion": conversion,
    "tree": tree,
    "W": set_w,
    "demo": demo,
}


if __name__ == "__main__":
    main(__doc__, SUITES)
