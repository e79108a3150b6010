"""The geometry of the report's map, in the units of its SVG picture."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from wavecol.instances import Instance
from wavecol.models.core.result import Result
from wavecol.output.usage import Span
from wavecol.plotting.layout import positions, side_by_side
from wavecol.plotting.names import MOST_NAMED, Floats, place_names, shortened
from wavecol.plotting.plans import LOAD_COLOURS

_ROOM = np.array([520, 600])  # for the nodes
_MARGIN = np.array([60, 36])  # around them, for their names
_LEAST_HEIGHT = 300
_FONT = FontProperties(family=["DejaVu Sans"], style="normal", weight="normal")


class MapLink(NamedTuple):
    """Both directions of a link. Its ``span`` is the busier."""

    span: Span
    line: list[list[float]]
    colour: str


class MapName(NamedTuple):
    """``anchor`` is the side that faces the node, so that a name stays beside it in a narrower font."""

    node: int
    text: str
    x: float
    y: float
    anchor: str
    leader: list[float] | None


class NetworkMap(NamedTuple):
    """``idle`` has the lines of the links, if the result puts no lightpath on a link."""

    size: list[float]
    stroke: float
    radius: float
    font: float
    points: list[list[float]]
    links: list[MapLink]
    idle: list[list[list[float]]]
    names: list[MapName]
    scale: list[str]


def network_map(instance: Instance, result: Result, used: Sequence[Span]) -> NetworkMap:
    points = positions(instance) * (1, -1)  # SVG counts downwards
    if len(points):
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
    extent = 2 * points.max(axis=0, initial=1e-9)
    zoom = (_ROOM / extent).min()
    size = np.maximum(zoom * extent, (_ROOM[0], _LEAST_HEIGHT)) + 2 * _MARGIN
    points = zoom * points + size / 2
    stroke = float(np.clip(22 / np.sqrt(len(points) + 1), 0.8, 4.5))
    radius, font = 1.2 + stroke, 7.5 + 1.25 * stroke

    busier = list({span.link: span for span in sorted(used, key=lambda span: span.load)}.values())
    drawn = busier or (instance.links if result.fibres is None else ())
    index = instance.node_index
    ends = np.array([(index[each.source], index[each.target]) for each in drawn], dtype=np.int64).reshape(-1, 2)
    lines = side_by_side(points, ends, 2.2 * stroke, directed=False).round(1)
    links = [MapLink(span, lines[i].tolist(), to_hex(LOAD_COLOURS(span.load))) for i, span in enumerate(busier)]
    names = _names(list(index), points, lines, radius, font, size) if 0 < len(points) <= MOST_NAMED else []
    scale = [to_hex(LOAD_COLOURS(load)) for load in np.linspace(0, 1, 9).tolist()]
    idle = [] if links else lines.tolist()
    return NetworkMap(size.round().tolist(), stroke, radius, font, points.round(1).tolist(), links, idle, names, scale)


def _names(ids: list[str], points: Floats, lines: Floats, radius: float, font: float, size: Floats) -> list[MapName]:
    texts, names = [shortened(name) for name in ids], []
    sizes = font * np.array([(_width(text) + 0.3, 1.3) for text in texts])
    for node, place in enumerate(place_names(points, sizes, lines, radius, np.array([(0, 0), size]))):
        if place is not None:
            (x, y), half = place.centre, sizes[node, 0] / 2 - 0.15 * font
            side = 0 if abs(x - points[node, 0]) < 0.6 * half else 1 if x > points[node, 0] else -1
            leader = None if place.leader is None else place.leader.round(1).tolist()
            anchor = ("middle", "start", "end")[side]
            names.append(
                MapName(node, texts[node], round(x - side * half, 1), round(y + 0.35 * font, 1), anchor, leader)
            )
    return names


def _width(text: str) -> float:
    """In ems of DejaVu Sans, which is wider than the usual fonts of browsers. A letter that it lacks counts as wide."""
    known = get_font(findfont(_FONT)).get_charmap()
    measured = "".join(letter for letter in text if ord(letter) in known)
    width, _, _ = text_to_path.get_text_width_height_descent(measured, _FONT, ismath=False)
    return width / _FONT.get_size_in_points() + 1.3 * (len(text) - len(measured))
