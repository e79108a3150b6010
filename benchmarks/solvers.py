"""`auto` against the compact model RWA_S on SCIP, HiGHS and CP-SAT: the time to a proven optimum, on one thread.

python benchmarks/solvers.py [--data FOLDER]

It needs the other two solvers: pip install '.[benchmark]'. Each runs in a process of its own, since their libraries
clash. A time is the solver's alone, without building the model, and a time-out counts at the limit.
"""

import importlib
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from harness import Runner, Target, main
from rwa import max_rwa_cases

import wavecol

LIMIT = 30.0


def scip(path: str) -> tuple[float, bool]:
    model = importlib.import_module("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParam("limits/time", LIMIT)
    model.optimize()
    return model.getSolvingTime(), model.getStatus() == "optimal"


def highs(path: str) -> tuple[float, bool]:
    model = importlib.import_module("highspy").Highs()
    for name, value in (("output_flag", False), ("time_limit", LIMIT), ("threads", 1), ("mip_rel_gap", 0.0)):
        model.setOptionValue(name, value)
    model.readModel(path)
    began = time.perf_counter()
    model.run()
    return time.perf_counter() - began, model.getModelStatus().name == "kOptimal"


def cp_sat(path: str) -> tuple[float, bool]:
    builder = importlib.import_module("ortools.linear_solver.python.model_builder")
    model, solver = builder.Model(), builder.Solver("sat")
    if not model.import_from_mps_file(path):
        raise SystemExit(f"OR-Tools cannot read {path}")
    solver.set_solver_specific_parameters(f"num_workers: 1 max_time_in_seconds: {LIMIT}")
    began = time.perf_counter()
    status = solver.solve(model)
    return time.perf_counter() - began, status.name == "OPTIMAL"


def versus(data: Path, run: Runner) -> Iterator[Target]:
    ours = run(max_rwa_cases(data, "GERAD", time_limit=LIMIT, jobs=1))
    ratios: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for outcome in ours:
            model = wavecol.build_model(
                wavecol.read(*outcome.case.files), wavelengths=outcome.case.options["wavelengths"]
            )
            wavecol.write_model(model, path := f"{folder}/model.mps")
            for solver in (scip, highs, cp_sat):
                seconds, proven = pool.submit(solver, path).result()
                ratios.setdefault(solver.__name__, []).append((seconds if proven else LIMIT) / outcome.seconds)
                print(
                    f"{outcome.case.name:<28}{solver.__name__:<8}{seconds:6.2f} s {'' if proven else 'no proof'}",
                    flush=True,
                )
    for name, each in ratios.items():
        text = f"{geometric_mean(each):.0f} times as fast as {name}, from {min(each):.1f} to {max(each):.0f}"
        yield text, geometric_mean(each) >= 100 if name == "scip" else None


if __name__ == "__main__":
    main(__doc__, {"versus": versus})
