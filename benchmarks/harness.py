"""What the benchmarks share: timed runs in processes of their own, and targets that are met or missed."""

import argparse
import csv
import hashlib
import json
import math
import resource
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import wavecol

Target = tuple[str, bool | None]  # None marks a figure that has no target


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

    @property
    def objective(self) -> float:
        return math.inf if self.result.objective is None else self.result.objective

    @property
    def gap(self) -> float:
        return 1.0 if self.result.gap is None else self.result.gap

    def proves(self, column: str) -> bool:
        return self.result.status == "optimal" and abs(self.objective - int(self.case.published[column])) < 1


Runner = Callable[[list[Case]], list[Outcome]]
Suite = Callable[[Path, Runner], Iterator[Target]]


def table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def seconds(task: Callable[[], object]) -> float:
    began = time.perf_counter()
    task()
    return time.perf_counter() - began


def measure(case: Case, defaults: dict[str, Any], keep: Path | None) -> Outcome:
    """Time `wavecol.solve` with its check of the plan, after a short solve has loaded the kernels."""
    options = defaults | case.options
    key = hashlib.sha256(json.dumps(options, sort_keys=True).encode()).hexdigest()[:8]
    kept = None if keep is None else keep / f"{case.name.replace(' ', '_')}-{key}.json"
    if kept is not None and (figures := Path(f"{kept}.cost")).exists():
        return Outcome(case, wavecol.read_result(kept), *json.loads(figures.read_text()))

    instance = wavecol.read(*case.files)
    if instance.design is None:
        wavecol.solve(wavecol.read("nsf-uniform"))
        wavecol.solve(wavecol.read("nsf-sym"), protection=options.get("protection"), iterations=1)
    else:
        brief: dict[str, Any] = options | {"time_limit": 0.3}
        wavecol.solve(instance, **brief)
    began = time.perf_counter()
    result = wavecol.solve(instance, **options)
    cost = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    if not (verdict := wavecol.check(instance, result)):
        raise SystemExit(f"{case.name}: {verdict.faults}")
    if kept is not None:
        wavecol.write_result(result, kept)
        Path(f"{kept}.cost").write_text(json.dumps(cost))
    return Outcome(case, result, *cost)


def _run(arguments: argparse.Namespace, cases: list[Case]) -> list[Outcome]:
    task = partial(measure, defaults={"seed": arguments.seed, "jobs": arguments.jobs}, keep=arguments.keep)
    outcomes = []
    with ProcessPoolExecutor(arguments.workers, max_tasks_per_child=1) as pool:
        for outcome in pool.map(task, cases):
            result, known = outcome.result, outcome.case.published.get("best_known", "")
            plan, bound = ("-" if value is None else f"{value:.0f}" for value in (result.objective, result.bound))
            figures = f"plan {plan}  bound {bound}  {known and f'best known {known}'}"
            print(f"{outcome.case.name:<28}{result.method:<18}{result.status:<10}{figures:<40}", end="")
            print(f"{outcome.seconds:7.2f} s {outcome.megabytes:5.0f} MB", flush=True)
            outcomes.append(outcome)
    return outcomes


def main(description: str | None, suites: Mapping[str, Suite]) -> None:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", default=list(suites), metavar="SUITE", help=", ".join(suites))
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="see docs/benchmarks.md")
    parser.add_argument("--workers", type=int, default=1, help="runs at once")
    parser.add_argument("--jobs", type=int, help="threads of each run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the results; a run that it holds is not repeated")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(suites):
        parser.error(f"unknown suites {sorted(unknown)}")
    if not arguments.data.is_dir():
        parser.error(f"no folder {arguments.data}; docs/benchmarks.md says where the instances come from")
    if arguments.keep is not None:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    run = partial(_run, arguments)
    targets = [(f"{name}: {text}", met) for name in arguments.suites for text, met in suites[name](arguments.data, run)]
    for text, met in targets:
        print({True: "met   ", False: "MISSED", None: "      "}[met], text)
    sys.exit(any(met is False for _, met in targets))
