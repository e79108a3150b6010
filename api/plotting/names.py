"""Where to write the nodes' names so that none hides another. The plots and the report both place them here."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MOST_NAMED = 150  # nodes; more names would bury the network
_DISTANCES = np.array([0, 0.6, 1.3, 2.2, 3.3, 4.6, 6.2, 8, 11, 15])  # from the node, in the height of a name
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_CROSSING, _MISLEADING = 0.45, 1.2  # what a link under a name and a nearer node cost, as a distance
_MOST_AVOIDED = 600  # links
_PASSES = 3


class Place(NamedTuple):
    """The centre of a name. One that is not plainly beside its node has a ``leader`` line from there to this point."""

    centre: Floats
    leader: Floats | None


def shortened(name: str, most: int = 24) -> str:
    """A name on one line, with its middle left out if it is long: names often differ only at the end."""
    name = " ".join(name.split())
    return name if len(name) <= most else f"{name[: most - 9]}…{name[-8:]}"


def place_names(points: Floats, sizes: Floats, lines: Floats, radius: float, frame: Floats) -> list[Place | None]:
    """A place for each name that covers no node and no other name, or None if there is no room.

    Each name in turn takes the cheapest free one of some places around its node, those in a crowd first. Later passes
    let it move to a better place that has come free. All arguments are in one unit.

    Args:
        points: The nodes, which are discs of that ``radius``.
        sizes: The width and the height of each name.
        lines: The two ends of each link.
        frame: The least and the greatest corner of the room that there is.
    """
    halves = sizes / 2
    centres, costs, unclear = zip(
        *(_candidates(node, points, halves[node], lines[:_MOST_AVOIDED], radius, frame) for node in range(len(points))),
        strict=True,
    )
    crowding = (1 / (radius + np.linalg.norm(points[:, None] - points, axis=2)) ** 2).sum(axis=1)
    taken, chosen = np.full(points.shape, np.nan), dict[int, int]()
    for node in np.argsort(-crowding, kind="stable").tolist() * _PASSES:
        taken[node] = np.nan
        overlaps = (np.abs(centres[node][:, None] - taken) < halves[node] + halves).all(axis=2).any(axis=1)
        cost = np.where(overlaps, np.inf, costs[node])
        if np.isfinite(cost[best := int(cost.argmin())]):
            taken[node], chosen[node] = centres[node][best], best
    nearest = np.clip(points, taken - halves, taken + halves)
    return [
        Place(taken[node], nearest[node] if unclear[node][chosen[node]] else None) if node in chosen else None
        for node in range(len(points))
    ]


def _candidates(
    node: int, points: Floats, half: Floats, lines: Floats, radius: float, frame: Floats
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The centres that a name may take, the cost of each, and whether it would need a leader line there."""
    directions, distances = np.tile(_DIRECTIONS, (len(_DISTANCES), 1)), np.repeat(_DISTANCES, len(_DIRECTIONS))
    touching = points[node] + directions * (1.45 * radius + 2 * half[1] * distances)[:, None]
    centres = touching + half * np.clip(2 * directions, -1, 1)
    gaps = np.linalg.norm(np.maximum(np.abs(centres[:, None] - points) - half, 0), axis=2)  # by centre and node
    misleading = (gaps < 1.3 * gaps[:, [node]]).sum(axis=1) > 1
    slanted = np.abs(directions.prod(axis=1))
    costs = distances + 0.2 * slanted + _CROSSING * _crossings(centres, half, lines) + _MISLEADING * misleading
    outside = ((centres - half < frame[0]) | (centres + half > frame[1])).any(axis=1)
    costs[outside | (gaps < radius).any(axis=1)] = np.inf
    return centres, costs, misleading | (distances > 0)


def _crossings(centres: Floats, half: Floats, lines: Floats) -> NDArray[np.int64]:
    """How many lines pass through each box: those that neither axis, nor their own normal, parts from it."""
    offsets, along = centres[:, None] - lines.mean(axis=1), (lines[:, 1] - lines[:, 0]) / 2
    normals = along[:, ::-1] * (1, -1)
    near = (np.abs(offsets) < half + np.abs(along)).all(axis=2)
    counts: NDArray[np.int64] = (near & (np.abs((offsets * normals).sum(axis=2)) < np.abs(normals) @ half)).sum(axis=1)
    return counts
