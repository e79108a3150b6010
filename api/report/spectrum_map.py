"""The report's spectrum map: a strip for each span, in which a channel is 1 wide and a fibre is 1 high."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.ticker import MaxNLocator

from wavecol.instances import FlexGrid
from wavecol.output.usage import UNUSABLE, Hop, Span
from wavecol.plotting.blocks import GUARD, MAY_OVERLAP, block_colours, fibres_of, label_of, only_new

_Box = tuple[int, int, int, float]  # its top, its height, and its left and right edges
_MOST_PARTED = 400  # channels; a gap between narrower blocks would only make them pale
_MOST_DOUBLINGS, _FEWEST_IN_VIEW = 6, 20  # of the zoom, and channels


class SpectrumMap(NamedTuple):
    """A strip has one SVG path for each colour, and not an element for each block, so that a large plan opens fast.

    Attributes:
        strips: For each span, the colours with their paths, from the bottom layer up.
        scales: For each doubling of the zoom, the channels to name, each with its frequency on a flexible grid.
    """

    width: int
    strips: list[list[tuple[str, str]]]
    legend: dict[str, str]
    scales: list[list[tuple[int, float | None]]]


def choose_fibres(used: Sequence[Span], hops: Sequence[Hop]) -> None:
    """Give each hop the fibre that it is drawn on."""
    on_row = [list[Hop]() for _ in used]
    for hop in hops:
        on_row[hop.row].append(hop)
    for span, there in zip(used, on_row, strict=True):
        for hop, fibre in zip(there, fibres_of(span, [hop.block for hop in there]), strict=True):
            hop.fibre = fibre


def spectrum_map(used: Sequence[Span], hops: Sequence[Hop], grid: FlexGrid | None) -> SpectrumMap:
    width, modes_of = len(used[0].lit), grid if only_new(used) else None
    gap = min(0.15, round(width / 300, 2)) if width <= _MOST_PARTED else 0
    boxes = [defaultdict[str, list[_Box]](list) for _ in used]
    for strip, span in zip(boxes, used, strict=True):
        for each in span.unusable:
            strip[UNUSABLE].append((0, span.fibres, each.start, each.stop))
    for hop in hops:
        strip, (first, slots, signal, *_) = boxes[hop.row], hop.block
        strip[label_of(hop.block, by_mode=modes_of is not None)].append((hop.fibre, 1, first, first + signal - gap))
        if signal < slots:
            strip[GUARD].append((hop.fibre, 1, first + signal, first + slots - gap))
    legend = block_colours({label for strip in boxes for label in strip}, modes_of)
    layers = sorted(legend, key=lambda label: (label != GUARD, label not in MAY_OVERLAP))
    strips = [[(legend[label], _path(strip[label])) for label in layers if label in strip] for strip in boxes]
    zooms = [2**step for step in range(_MOST_DOUBLINGS + 1) if step == 0 or width / 2**step >= _FEWEST_IN_VIEW]
    return SpectrumMap(width, strips, legend, [_scale(width, zoom, grid) for zoom in zooms])


def _scale(width: int, zoom: int, grid: FlexGrid | None) -> list[tuple[int, float | None]]:
    ticks = {int(tick) for tick in MaxNLocator(6 * zoom, steps=[1, 2, 5, 10], integer=True).tick_values(0, width)}
    end = width * (1 - 0.08 / zoom)  # a later one would have no room for its text
    return [(tick, grid.frequency(tick) if grid else None) for tick in sorted(ticks) if 0 <= tick < end]


def _path(boxes: list[_Box]) -> str:
    """Boxes that touch are drawn as one."""
    merged: list[_Box] = []
    for top, height, left, right in sorted(boxes):
        if merged and merged[-1][0] == top and left <= merged[-1][3]:
            *_, left, end = merged.pop()
            right = max(right, end)
        merged.append((top, height, left, right))
    return "".join(f"M{left} {top}H{right:.9g}v{height}H{left}z" for top, height, left, right in merged)
