"""Seeded instances of the usual classes of generalised assignment and of bin packing."""

from typing import Any

import numpy as np

Instance = dict[str, Any]


def assignment(kind: str, agents: int, jobs: int, seed: int) -> Instance:
    """In class C, costs and weights are independent. In D and E, the lighter a job is the more it costs."""
    rng, shape = np.random.default_rng([seed, ord(kind), agents, jobs]), (agents, jobs)
    if kind == "C":
        weights, costs = rng.integers(5, 26, shape), rng.integers(10, 51, shape)
    elif kind == "D":
        weights = rng.integers(1, 101, shape)
        costs = 111 - weights + rng.integers(-10, 11, shape)
    else:
        weights = (1 - 10 * np.log(1 - rng.random(shape))).astype(np.int64)
        costs = np.maximum(1, 1000 / weights - 10 * rng.random(shape)).astype(np.int64)
    capacities = (0.8 * weights.sum(axis=1) / agents).astype(np.int64)
    if kind == "E":
        capacities = np.maximum(capacities, weights.max(axis=1))
    return {"costs": costs.tolist(), "weights": weights.tolist(), "capacities": capacities.tolist()}


def uniform(items: int, least: int, most: int, capacity: int, seed: int) -> Instance:
    sizes = np.random.default_rng([seed, items, least]).integers(least, most + 1, items)
    return {"capacity": capacity, "sizes": sorted(sizes.tolist(), reverse=True)}


def triplets(items: int, seed: int) -> Instance:
    """Falkenauer's class T: each bin of the optimum is filled exactly by three items."""
    rng, sizes = np.random.default_rng([seed, items]), []
    for _ in range(items // 3):
        first = int(rng.integers(380, 491))
        second = int(rng.integers(250, (1000 - first) // 2 + 1))
        sizes += [first, second, 1000 - first - second]
    return {"capacity": 1000, "sizes": sorted(sizes, reverse=True)}


def instances(seed: int) -> dict[str, Instance]:
    shapes = ("C", 5, 100), ("C", 20, 200), ("D", 5, 100), ("D", 10, 60), ("E", 10, 100), ("E", 20, 100)
    return {
        **{f"gap-{kind}-{agents}x{jobs}": assignment(kind, agents, jobs, seed) for kind, agents, jobs in shapes},
        **{f"bins-U-{items}": uniform(items, 20, 100, 150, seed) for items in (120, 250, 500)},
        **{f"bins-T-{items}": triplets(items, seed) for items in (60, 120)},
        "bins-Schwerin-100": uniform(100, 150, 200, 1000, seed),
        "bins-Scholl-200": uniform(200, 100, 300, 1000, seed),
    }
