"""The nodes' names on matplotlib axes."""

from collections.abc import Sequence

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection

from wavecol.plotting.canvas import literal
from wavecol.plotting.names import Floats, place_names, shortened


class NodeNames(Artist):
    """It places the names at each drawing, since only then is the size of the axes known.

    ``radius``, that of a node, and ``size``, that of the font, are in points.
    """

    zorder = 2.5  # above the links, and drawn before the names that it moves

    def __init__(
        self, axes: Axes, names: Sequence[str], points: Floats, lines: Floats, radius: float, size: float
    ) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._host, self._points, self._lines, self._radius = axes, points, lines, radius
        halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
        self._texts = [
            axes.text(x, y, literal(shortened(name)), size=size, ha="center", va="center", path_effects=halo)
            for name, (x, y) in zip(names, points, strict=True)
        ]
        for text in self._texts:
            text.set(in_layout=False, zorder=4)

    def draw(self, renderer: RendererBase) -> None:
        to_pixels, frame, point = self._host.transData, self._host.bbox, self._host.figure.dpi / 72
        points = to_pixels.transform(self._points)
        lines = to_pixels.transform(self._lines.reshape(-1, 2)).reshape(-1, 2, 2)
        for text in self._texts:
            text.set_visible(True)  # or it has no extent
        sizes = np.array([text.get_window_extent(renderer).size for text in self._texts]) + np.multiply(point, (3, 1))
        places = place_names(points, sizes, lines, self._radius * point, frame.get_points())
        leaders = []
        for text, node, place in zip(self._texts, points, places, strict=True):
            text.set_visible(place is not None and frame.contains(*node))
            if place is not None and text.get_visible():
                text.set_position(tuple(to_pixels.inverted().transform(place.centre)))
                leaders += [] if place.leader is None else [np.array([node, place.leader])]
        drawn = LineCollection(leaders, colors="#5d6878", linewidths=0.5)
        drawn.set_figure(self._host.figure)
        drawn.draw(renderer)
