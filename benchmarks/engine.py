"""The engine's examples against the compact model on SCIP and against GCG: what each proves in 30 s, on one thread.

python benchmarks/engine.py [INSTANCE ...] [--gcg PYTHON] [--keep FOLDER]

GCG needs an interpreter of its own: pip install pygcgopt==0.4.0 pyscipopt==5.2.1. Without one it is left out.
"""

import argparse
import json
import math
import runpy
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from engine_instances import Instance, instances

from wavecol import cg

HERE = Path(__file__).parent
GRACE = 10.0  # seconds beyond the limit, after which a solver that has not stopped is ended


class Run(NamedTuple):
    proven: bool
    cost: float
    bound: float
    seconds: float

    def __str__(self) -> str:
        bound, cost = (f"{math.ceil(x - 1e-6)}" if abs(x) < 1e19 else "-" for x in (self.bound, self.cost))
        return f"{cost} in {self.seconds:.1f} s" if self.proven else f"{bound} to {cost}"


def engine(instance: Instance, seconds: float) -> Run:
    """Run an example as it is, and check its solution. The time includes building the master."""
    name = "bin_packing" if "sizes" in instance else "generalised_assignment"
    example = runpy.run_path(str(HERE.parent / "examples" / f"{name}.py"))
    began, monitor = time.perf_counter(), cg.Monitor(seconds, log=None)
    if "sizes" in instance:
        bins, outcome = example["pack"](**instance, monitor=monitor)
        placed, count, cost = [item for held in bins for item in held], len(instance["sizes"]), len(bins)
        fits = all(sum(instance["sizes"][item] for item in held) <= instance["capacity"] for held in bins)
    else:
        outcome = example["assignment"](**instance).solve(monitor=monitor)
        pairs, count = list(outcome.values or ()), len(instance["costs"][0])
        placed, cost = [job for _, job in pairs], sum(instance["costs"][agent][job] for agent, job in pairs)
        fits = all(
            sum(instance["weights"][agent][job] for owner, job in pairs if owner == agent) <= capacity
            for agent, capacity in enumerate(instance["capacities"])
        )
    if outcome.solution is not None and not (fits and sorted(placed) == list(range(count)) and cost == outcome.cost):
        raise SystemExit("the engine's solution is wrong")
    return Run(outcome.status == "optimal", outcome.cost, outcome.bound, time.perf_counter() - began)


def compact(solver: str, python: str, instance: Instance, seconds: float) -> Run:
    command = [python, str(HERE / "compact_solvers.py"), solver, str(seconds)]
    try:
        printed = subprocess.check_output(command, input=json.dumps(instance), text=True, timeout=seconds + GRACE)
    except subprocess.TimeoutExpired:
        return Run(False, math.inf, -math.inf, seconds + GRACE)
    return Run(**json.loads(printed.splitlines()[-1]))


def measure(solver: str, name: str, instance: Instance, arguments: argparse.Namespace) -> Run:
    kept = arguments.keep and arguments.keep / f"{name}-{arguments.seed}-{arguments.seconds:g}-{solver}.json"
    if kept and kept.exists():
        return Run(*json.loads(kept.read_text()))
    if solver == "engine":
        run = engine(instance, arguments.seconds)
    else:
        run = compact(solver, arguments.gcg if solver == "gcg" else sys.executable, instance, arguments.seconds)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps(run))
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="INSTANCE", help="\n".join(instances(0)))
    parser.add_argument("--gcg", metavar="PYTHON", help="an interpreter that has PyGCGOpt")
    parser.add_argument("--only", choices=["engine", "scip", "gcg"], help="run one solver alone")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the results; a run that it holds is not repeated")
    arguments = parser.parse_args()
    cases = instances(arguments.seed)
    if unknown := set(arguments.names) - set(cases):
        parser.error(f"unknown instances {sorted(unknown)}")
    if arguments.only == "gcg" and not arguments.gcg:
        parser.error("--only gcg needs --gcg")
    solvers = [arguments.only] if arguments.only else ["engine", "scip", *(["gcg"] if arguments.gcg else [])]
    proven = dict.fromkeys(solvers, 0)
    print(f"{'':<20}", *(f"{solver:<22}" for solver in solvers))
    for name in arguments.names or cases:
        runs = {solver: measure(solver, name, cases[name], arguments) for solver in solvers}
        print(f"{name:<20}", *(f"{run!s:<22}" for run in runs.values()), flush=True)
        if max(run.bound for run in runs.values()) > min(run.cost for run in runs.values()) + 1e-3:
            raise SystemExit(f"{name}: one solver's bound is above another's solution")
        proven = {solver: proven[solver] + run.proven for solver, run in runs.items()}
    print(f"{'proven':<20}", *(f"{count:<22}" for count in proven.values()))
    sys.exit(proven.get("engine", math.inf) < max(proven.values()))


if __name__ == "__main__":
    main()
