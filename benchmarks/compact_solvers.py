"""Solves the compact model of one instance for engine.py, on SCIP or on GCG.

python benchmarks/compact_solvers.py scip|gcg SECONDS < instance.json

It imports nothing of wavecol's, since GCG needs an environment of its own. GCG is told the decomposition.
"""

import importlib
import json
import sys
import time
from typing import Any

from pyscipopt import quicksum

Constraints = tuple[list[Any], list[list[Any]]]  # the linking ones, and those of each block


def assignment(model: Any, costs: list[list[int]], weights: list[list[int]], capacities: list[int]) -> Constraints:
    x = [[model.addVar(vtype="B", obj=cost) for cost in row] for row in costs]
    once = [model.addCons(quicksum(job) == 1) for job in zip(*x, strict=True)]
    loads = [quicksum(w * each for w, each in zip(*agent, strict=True)) for agent in zip(weights, x, strict=True)]
    return once, [[model.addCons(load <= most)] for load, most in zip(loads, capacities, strict=True)]


def packing(model: Any, capacity: int, sizes: list[int]) -> Constraints:
    """With as many bins as first-fit decreasing needs."""
    rooms: list[int] = []
    for size in sorted(sizes, reverse=True):
        if max(rooms, default=0) < size:
            rooms.append(capacity)
        rooms[next(index for index, room in enumerate(rooms) if room >= size)] -= size
    x = [[model.addVar(vtype="B") for _ in sizes] for _ in rooms]
    once = [model.addCons(quicksum(item) == 1) for item in zip(*x, strict=True)]
    loads = [quicksum(size * each for size, each in zip(sizes, held, strict=True)) for held in x]
    return once, [[model.addCons(load <= capacity * model.addVar(vtype="B", obj=1))] for load in loads]


def solve(solver: str, seconds: float, instance: dict[str, Any]) -> dict[str, Any]:
    """The time leaves out building the model."""
    model = importlib.import_module("pygcgopt" if solver == "gcg" else "pyscipopt").Model()
    model.hideOutput()
    linking, blocks = (packing if "sizes" in instance else assignment)(model, **instance)
    if solver == "gcg":
        model.addDecompositionFromConss(linking, *blocks)
    model.setParam("limits/time", seconds)
    began = time.perf_counter()
    model.optimize()
    spent, proven = time.perf_counter() - began, model.getStatus() == "optimal"
    return {"proven": proven, "cost": model.getPrimalbound(), "bound": model.getDualbound(), "seconds": spent}


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], float(sys.argv[2]), json.load(sys.stdin))))
