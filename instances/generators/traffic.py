"""Demands between given nodes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np

from wavecol.instances.elements import Demand
from wavecol.instances.errors import InputError, unknown
from wavecol.instances.validation import MAX_REQUESTS, whole

PATTERNS = "uniform", "random", "gravity"


def by_pattern(
    ids: Sequence[str], pattern: str, requests: int | None, symmetric: bool, rng: np.random.Generator
) -> list[Demand]:
    """``uniform`` shares the requests evenly, ``random`` draws their ends, and ``gravity`` draws them in
    proportion to log-normal weights of the nodes.
    """
    if pattern not in PATTERNS:
        raise InputError(f"pattern: {unknown('pattern', pattern, PATTERNS)}")
    nodes = len(ids)
    whole(nodes, "the number of nodes", 2)
    pairs = nodes * (nodes - 1) // (1 + symmetric)
    total = pairs if requests is None else requests
    whole(total, "requests", 0, MAX_REQUESTS)
    if pattern == "uniform":
        extra = total % pairs
        chosen = np.append(np.arange(total - extra) % pairs, rng.choice(pairs, extra, replace=False))
        # Pair i joins node i mod n to the node 1 + i // n places on. The first half of them are all the two-way pairs.
        source, target = chosen % nodes, (chosen % nodes + 1 + chosen // nodes) % nodes
    else:
        weight = rng.lognormal(size=nodes) if pattern == "gravity" else np.ones(nodes)
        source, target = np.zeros((2, total), dtype=np.int64)
        while (same := source == target).any():
            source[same], target[same] = rng.choice(nodes, (2, same.sum()), p=weight / weight.sum())
    if symmetric:
        source, target = np.minimum(source, target), np.maximum(source, target)
    codes, counts = np.unique(source * nodes + target, return_counts=True)
    return [
        Demand(ids[code // nodes], ids[code % nodes], n)
        for code, n in zip(codes.tolist(), counts.tolist(), strict=True)
    ]


def with_sizes_of(old: Sequence[Demand], new: Sequence[Demand], rng: np.random.Generator) -> list[Demand]:
    """Each new request takes the rate, the width and the reach of a random old one."""
    sizes: Counter[tuple[float | None, int | None, float | None]] = Counter()
    for demand in old:
        sizes[demand.gbps, demand.slots, demand.reach] += demand.count
    if not sizes.total():
        raise InputError("on a flexible grid new requests draw their rates from the old ones, and there are none")
    shares = np.array(list(sizes.values())) / sizes.total()
    return [
        replace(demand, count=count, gbps=gbps, slots=slots, reach=reach)
        for demand in new
        for (gbps, slots, reach), count in zip(sizes, rng.multinomial(demand.count, shares).tolist(), strict=True)
        if count
    ]


def by_profile(ids: Sequence[str], profile: str, rng: np.random.Generator) -> list[Demand]:
    """The traffic of Bahri and Chamberland, section 4. Each count is uniform, from 0 to its limit."""
    parts = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})/(0?\.[0-9]+|0|1|1\.0+)", profile.strip())
    if parts is None:
        raise InputError(f'profile: expected two counts and a probability, such as 4/2/0.1, found "{profile}"')
    whole(len(ids), "the number of nodes", 2, 1000)
    demands = []
    for source, target in permutations(ids, 2):
        counts = (
            *rng.integers([int(parts[1]), int(parts[2])], endpoint=True).tolist(),
            int(rng.random() < float(parts[3])),
        )
        demands += [
            Demand(source, target, count, size) for count, size in zip(counts, (3, 12, 48), strict=True) if count
        ]
    return demands
