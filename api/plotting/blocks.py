"""The blocks of a flexible grid, on each link."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

from wavecol.instances import FlexGrid
from wavecol.output.usage import SHARED, UNUSABLE, Block, Span
from wavecol.plotting.canvas import literal
from wavecol.plotting.holders import COLOURS, box, side_legend

_GUARD, _NO_MODE = "guard", "no mode"
_GUARD_COLOUR = "#e6dfcf"
_MOST_OUTLINED = 1000  # slots; narrower blocks would be all outline


def draw_blocks(axes: Axes, used: Sequence[Span], shown: Sequence[str], grid: FlexGrid) -> None:
    """A row for each span. A block has the colour of its holder if there are several kinds, and else of its mode."""
    boxes: defaultdict[str, list[list[tuple[float, float]]]] = defaultdict(list)
    for row, span in enumerate(used):
        for each in span.unusable:
            boxes[UNUSABLE].append(box(each.start, each.stop, row, row + 1))
        for block, fibre in _on_fibres(span):
            top, bottom, end = row + fibre / span.fibres, row + (fibre + 1) / span.fibres, block.first + block.signal
            boxes[block.holder if shown else block.mode or _NO_MODE].append(box(block.first, end, top, bottom))
            if block.signal < block.slots:
                boxes[_GUARD].append(box(end, block.first + block.slots, top, bottom))
    colours = {holder: COLOURS[holder] for holder in shown} or _colours_of_modes(grid, list(boxes))
    colours = {label: colour for label, colour in (colours | {_GUARD: _GUARD_COLOUR}).items() if label in boxes}
    width = len(used[0].lit)
    outline = 0.5 * (width <= _MOST_OUTLINED and len(used) <= 200)
    for label, colour in colours.items():
        depth = 0.8 if label == _GUARD else 0.9 if label == SHARED else 1  # shared backups overlap one another
        drawn = PolyCollection(boxes[label], facecolors=colour, edgecolors="white", linewidths=outline, zorder=depth)
        drawn.set(label=label, rasterized=not outline)
        axes.add_collection(drawn)
    axes.set(xlim=(-0.5, width - 0.5), ylim=(len(used) - 0.5, -0.5))
    side_legend(axes, {literal(label): colour for label, colour in colours.items()})
    edge, step = grid.frequency(0.5), grid.frequency(1) - grid.frequency(0)
    scale = axes.secondary_xaxis(
        "top", (lambda x: edge + step * np.asarray(x), lambda f: (np.asarray(f) - edge) / step)
    )
    scale.set_xlabel("THz")
    scale.ticklabel_format(useOffset=False)


def _on_fibres(span: Span) -> Iterator[tuple[Block, int]]:
    """A plan names no fibres. From the left, each block takes one that is free by then, or else the soonest free."""
    free_from = [0] * min(span.fibres, len(span.blocks))
    for block in sorted(span.blocks):
        fibre = min(range(len(free_from)), key=lambda each: max(free_from[each], block.first))
        free_from[fibre] = max(free_from[fibre], block.first + block.slots)
        yield block, fibre


def _colours_of_modes(grid: FlexGrid, present: Sequence[str]) -> dict[str, str]:
    """From dark for the most bits in a slot, to light for the fewest."""
    names = [mode.name for mode in sorted(grid.modes, key=lambda mode: -mode.gbps / mode.slots) if mode.name in present]
    shades = colormaps["viridis"](np.linspace(0.12, 0.9, len(names)))
    return {name: to_hex(shade) for name, shade in zip(names, shades, strict=True)} | {_NO_MODE: "#1f6fb8"}
