"""What holds each channel, in the pictures of a plan with backups, lightpaths in service or unusable spectrum."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch
from numpy.typing import NDArray

from wavecol.output.usage import BACKUP_IN_SERVICE, DEDICATED, IN_SERVICE, NEW, SHARED, UNUSABLE, Span

_FREE = "free"
COLOURS = {
    IN_SERVICE: "#5d6878",
    BACKUP_IN_SERVICE: "#b4bcc8",
    NEW: "#1f6fb8",
    DEDICATED: "#1a9a6c",
    SHARED: "#8fdcb4",
    UNUSABLE: "#8f2a22",
    _FREE: "#ffffff",
}
_OUTLINE = "#1c2430"
_MOST_OUTLINED = 20_000  # channels; more outlines would hide the colours


def draw_channels(axes: Axes, used: Sequence[Span], shown: Sequence[str]) -> None:
    """A row for each span and a column for each wavelength. The fibres of a link share its row."""
    width, below = len(used[0].lit), [Counter[int]() for _ in used]
    few = width <= 200 and width * len(used) <= _MOST_OUTLINED
    for holder in shown:
        boxes = []
        for row, span in enumerate(used):
            if holder == UNUSABLE:
                boxes += [box(each.start, each.stop, row, row + 1) for each in span.unusable]
            for w, count in span.held[holder].items():
                boxes.append(
                    box(w, w + 1, row + below[row][w] / span.fibres, row + (below[row][w] + count) / span.fibres)
                )
                below[row][w] += count
        colour = COLOURS[holder]
        style: dict[str, Any] = {
            "facecolors": colour,
            "edgecolors": "white" if few else colour,
            "linewidths": 0.4 if few else 0.1,
        }
        axes.add_collection(PolyCollection(boxes, label=holder, rasterized=not few, **style))
    axes.set(xlim=(-0.5, width - 0.5), ylim=(len(used) - 0.5, -0.5))
    side_legend(axes, {holder: COLOURS[holder] for holder in shown})


def box(left: float, right: float, top: float, bottom: float) -> list[tuple[float, float]]:
    return [(x - 0.5, y - 0.5) for x, y in ((left, top), (right, top), (right, bottom), (left, bottom))]


def draw_gauges(
    axes: Axes, used: Sequence[Span], shown: Sequence[str], places: NDArray[np.float64], width: float
) -> None:
    """A bar for each span, from the first of its two ``places`` to the second, divided as its channels are."""
    axes.add_collection(LineCollection(list(places), colors=_OUTLINE, linewidths=width + 0.9, capstyle="butt"))
    start, step = places[:, 0], places[:, 1] - places[:, 0]
    for holder in (*shown, _FREE):
        shares = np.array([span.channels(holder) / (span.fibres * len(span.lit)) for span in used])
        end = places[:, 1] if holder == _FREE else start + shares[:, None] * step
        parts = list(np.stack([start, end], axis=1))
        axes.add_collection(
            LineCollection(parts, colors=COLOURS[holder], linewidths=width, capstyle="butt", label=holder)
        )
        start = end
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.02), "ncols": 4}
    patches, title = _patches({holder: COLOURS[holder] for holder in shown}), "The bar on a link divides its channels"
    axes.legend(handles=patches, title=title, title_fontsize=9, frameon=False, fontsize=9, **place)


def side_legend(axes: Axes, colours: Mapping[str, str]) -> None:
    axes.legend(handles=_patches(colours), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9)


def _patches(colours: Mapping[str, str]) -> list[Patch]:
    return [
        Patch(fc=colour, ec=_OUTLINE, lw=0.5, label=label) for label, colour in (*colours.items(), (_FREE, "white"))
    ]
