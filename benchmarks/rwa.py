"""The RWA benchmarks. Each run is a process of its own, so that its peak memory is its own.

python benchmarks/rwa.py [SUITE...] [--data FOLDER] [--workers N] [--seed N]
"""

import argparse
import csv
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import wavecol

Target = tuple[str, bool]


@dataclass(frozen=True)
class Case:
    name: str
    files: tuple[Path, ...]
    published: dict[str, str]
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    case: Case
    result: wavecol.Result
    seconds: float
    megabytes: float

    def proves(self, column: str) -> bool:
        return self.result.status == "optimal" and self.result.objective == int(self.case.published[column])


def measure(case: Case, seed: int, jobs: int | None) -> Outcome:
    """Time `wavecol.solve` with its check of the plan, after a small solve has loaded the kernels."""
    instance = wavecol.read(*case.files)
    wavecol.solve(wavecol.read("nsf-uniform"))
    began = time.perf_counter()
    result = wavecol.solve(instance, seed=seed, jobs=jobs, **case.options)
    seconds = time.perf_counter() - began
    if not (verdict := wavecol.check(instance, result)):
        raise SystemExit(f"{case.name}: {verdict.faults}")
    return Outcome(case, result, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def max_rwa_cases(data: Path, source: str, **options: Any) -> list[Case]:
    folder = data / "max-rwa"
    return [
        Case(
            f"{row['instance']} W={row['wavelengths']}",
            (folder / f"{row['instance']}.json",),
            row,
            {"wavelengths": int(row["wavelengths"]), **options},
        )
        for row in table(folder / "published.csv")
        if source in row["source"]
    ]


def min_rwa_cases(data: Path, group: str, **options: Any) -> list[Case]:
    folder = data / "min-rwa"
    rows = [row for row in table(folder / "best-known.csv") if row["network"].startswith(group)]
    return [Case(row["instance"], (folder / row["network"], folder / row["traffic"]), row, options) for row in rows]


Runner = Callable[[list[Case]], list[Outcome]]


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


def set_w(data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(min_rwa_cases(data, "W", time_limit=2))
    yield "all proven optimal within 2 s", all(o.proves("best_known") and o.seconds <= 2 for o in outcomes)


def large_set(group: str, most: int, data: Path, run: Runner) -> Iterator[Target]:
    outcomes = run(min_rwa_cases(data, group, time_limit=30))
    total = sum(o.result.objective or sys.maxsize for o in outcomes)
    yield f"a total of {total}, at most {most}", total <= most
    reached = [(o.result.bound or 0) >= int(o.case.published["lower_bound"]) for o in outcomes]
    yield "every bound at least the published one", all(reached)
    yield "every run within 5% of its limit", max(o.seconds for o in outcomes) <= 31.5


def demo(_data: Path, _run: Runner) -> Iterator[Target]:
    for _ in range(2):  # the first sets up and compiles
        began = time.perf_counter()
        subprocess.run(["make", "demo"], cwd=Path(__file__).parent.parent, check=True, capture_output=True)
        seconds = time.perf_counter() - began
    yield f"{seconds:.1f} s, under 3 s", seconds < 3


SUITES: dict[str, Callable[[Path, Runner], Iterator[Target]]] = {
    "published": published,
    "conversion": conversion,
    "W": set_w,
    "Y": partial(large_set, "Y", 4615),
    "Z": partial(large_set, "Z", 3265),
    "demo": demo,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=list(SUITES), metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="see docs/benchmarks.md")
    parser.add_argument("--workers", type=int, default=1, help="runs at once, each then on one thread")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suites {sorted(unknown)}")
    if not arguments.data.is_dir():
        parser.error(f"no folder {arguments.data}; docs/benchmarks.md says where the instances come from")
    peaks = [0.0]

    def run(cases: list[Case]) -> list[Outcome]:
        task = partial(measure, seed=arguments.seed, jobs=1 if arguments.workers > 1 else None)
        outcomes = []
        with ProcessPoolExecutor(arguments.workers, max_tasks_per_child=1) as pool:
            for outcome in pool.map(task, cases):
                result, known = outcome.result, outcome.case.published.get("best_known", "")
                figures = f"plan {result.objective}  bound {result.bound}  {known and f'best known {known}'}"
                print(f"{outcome.case.name:<28}{result.method:<6}{result.status:<10}{figures:<40}", end="")
                print(f"{outcome.seconds:6.2f} s {outcome.megabytes:5.0f} MB", flush=True)
                peaks.append(outcome.megabytes)
                outcomes.append(outcome)
        return outcomes

    targets = [(f"{name}: {text}", met) for name in arguments.suites for text, met in SUITES[name](arguments.data, run)]
    targets.append((f"peak memory {max(peaks):.0f} MB, under 1 GB", max(peaks) < 1000))
    for text, met in targets:
        print("met   " if met else "MISSED", text)
    sys.exit(0 if all(met for _, met in targets) else 1)


if __name__ == "__main__":
    main()
