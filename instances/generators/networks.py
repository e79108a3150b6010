"""Networks with no traffic yet."""

import math

import numpy as np
from numpy.typing import NDArray

from wavecol.instances.elements import Link, Node
from wavecol.instances.errors import InputError
from wavecol.instances.instance import Instance
from wavecol.instances.validation import number, whole

MOST_NODES = 10_000

# Bahri and Chamberland, table 4.
PAPER_SITES = (0, 600), (740, 840), (2080, 620), (3500, 0), (3800, 180), (3960, 200)

_Points = NDArray[np.float64]
_Ends = list[tuple[int, int]]


def build(kind: str, nodes: int | None, degree: float | None, rng: np.random.Generator) -> Instance:
    if degree is not None and kind != "mesh":
        raise InputError(f"degree: only a mesh has a choice of it, and this is a {kind}")
    if nodes is None and kind != "paper":
        raise InputError(f"nodes: say how many the {kind} should have")
    count = len(PAPER_SITES) if nodes is None else nodes
    whole(count, "nodes", 2 if kind in ("paper", "sites") else 3, len(PAPER_SITES) if kind == "paper" else MOST_NODES)
    ends: _Ends = []
    if kind == "paper":
        points = np.array(PAPER_SITES[:count], dtype=np.float64)
    elif kind == "sites":
        points = (rng.random((count, 2)) * (4000, 1000)).round()
    elif kind == "mesh":
        points, ends = _mesh(count, min(4, count - 1) if degree is None else degree, rng)
    else:
        points, ends = _ring(count) if kind == "ring" else _torus(count)
    return Instance(
        name=f"{kind}-{count}",
        nodes=[Node(str(index + 1), x=x, y=y) for index, (x, y) in enumerate(points.round(1).tolist())],
        links=[Link(str(u + 1), str(v + 1)) for u, v in ends],
        demands=[],
    )


def _ring(count: int) -> tuple[_Points, _Ends]:
    angle, radius = 2 * math.pi * np.arange(count) / count, 100 * count / (2 * math.pi)
    return radius * np.column_stack((np.cos(angle), np.sin(angle))), [(v, (v + 1) % count) for v in range(count)]


def _torus(count: int) -> tuple[_Points, _Ends]:
    """As nearly square as the count allows."""
    rows = max(side for side in range(1, math.isqrt(count) + 1) if count % side == 0)
    if rows < 3:
        raise InputError(f"nodes: a torus needs a product of two numbers of at least 3, and {count} is none")
    width = count // rows
    row, column = np.divmod(np.arange(count), width)
    right, down = (row * width + (column + 1) % width).tolist(), ((row + 1) % rows * width + column).tolist()
    return 100.0 * np.column_stack((column, row)), [*enumerate(right), *enumerate(down)]


def _mesh(count: int, degree: float, rng: np.random.Generator) -> tuple[_Points, _Ends]:
    """Random sites about 100 km apart. A tour joins them, so no one cut parts them; short links add the rest."""
    number(degree, "degree", 2, min(50, count - 1))
    points = rng.random((count, 2)) * 100 * math.sqrt(count)
    strips = 2 * max(1, round(math.sqrt(count / 8)))  # an even number, so the tour ends on the side it began
    strip = np.minimum(points[:, 0] / (100 * math.sqrt(count)) * strips, strips - 1).astype(np.int64)
    low = points[:, 1] < 150  # the tour returns along this edge
    tour = np.lexsort((np.where(low, -points[:, 0], points[:, 1] * (-1.0) ** strip), np.where(low, strips, strip)))
    ends = dict.fromkeys((min(u, v), max(u, v)) for u, v in zip(tour.tolist(), np.roll(tour, 1).tolist(), strict=True))
    offers = []
    for node, point in enumerate(points):
        distance = np.hypot(*(points - point).T)
        near = np.argsort(distance, kind="stable")[1 : 3 * math.ceil(degree)]
        jittered = distance[near] * rng.uniform(1, 2, len(near))
        offers += [(km, min(node, v), max(node, v)) for km, v in zip(jittered.tolist(), near.tolist(), strict=True)]
    for _, u, v in sorted(offers):
        if len(ends) < round(degree * count / 2):
            ends[u, v] = None
    return points, list(ends)
