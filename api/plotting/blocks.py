"""The blocks of a flexible grid, on each link."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex

from wavecol.instances import FlexGrid
from wavecol.output.usage import BACKUP_IN_SERVICE, NEW, SHARED, UNUSABLE, Block, Span, holders
from wavecol.plotting.canvas import literal
from wavecol.plotting.holders import COLOURS, box, side_legend

GUARD, _NO_MODE = "guard", "no mode"
_GUARD_COLOUR = "#ddcfa8"
MAY_OVERLAP = SHARED, BACKUP_IN_SERVICE
_MOST_OUTLINED = 1000  # slots; narrower blocks would be all outline


def draw_blocks(axes: Axes, used: Sequence[Span], grid: FlexGrid) -> None:
    """A row for each span, with each block on it."""
    by_mode = only_new(used)
    boxes: defaultdict[str, list[list[tuple[float, float]]]] = defaultdict(list)
    for row, span in enumerate(used):
        for each in span.unusable:
            boxes[UNUSABLE].append(box(each.start, each.stop, row, row + 1))
        for block, fibre in zip(span.blocks, fibres_of(span, span.blocks), strict=True):
            top, bottom, end = row + fibre / span.fibres, row + (fibre + 1) / span.fibres, block.first + block.signal
            boxes[label_of(block, by_mode)].append(box(block.first, end, top, bottom))
            if block.signal < block.slots:
                boxes[GUARD].append(box(end, block.first + block.slots, top, bottom))
    colours, width = block_colours(boxes.keys(), grid if by_mode else None), len(used[0].lit)
    outline = 0.5 * (width <= _MOST_OUTLINED and len(used) <= 200)
    for label, colour in colours.items():
        depth = 0.8 if label == GUARD else 0.9 if label in MAY_OVERLAP else 1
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


def fibres_of(span: Span, blocks: Sequence[Block]) -> list[int]:
    """A fibre to draw each block on, as a plan names none. From the left, each takes the first that is free.

    Shared backups come last, and overlap one another sooner than anything else.
    """
    lit, fibres = span.lit.tolist(), [0] * len(blocks)
    own, spare = [0] * max(lit), [0] * max(lit)  # for each fibre, a bit for each slot
    if len(own) > 1:
        for index in sorted(range(len(blocks)), key=lambda i: (blocks[i].holder in MAY_OVERLAP, blocks[i].first)):
            first, slots, _, holder, _ = blocks[index]
            bits = ((1 << slots) - 1) << first
            choices = range(max(1, *lit[first : first + slots]))
            *_, fibres[index] = min(((own[f] & bits).bit_count(), bool(spare[f] & bits), f) for f in choices)
            (spare if holder in MAY_OVERLAP else own)[fibres[index]] |= bits
    return fibres


def only_new(used: Sequence[Span]) -> bool:
    """Whether all blocks are of new lightpaths. Their colours are then free to show their modes."""
    return {NEW, UNUSABLE}.issuperset(holders(used))


def label_of(block: Block, by_mode: bool) -> str:
    return block.mode or _NO_MODE if by_mode else block.holder


def block_colours(labels: Collection[str], modes_of: FlexGrid | None) -> dict[str, str]:
    """The colour of each label, in the order of a legend. The labels are holders, or else the modes of a grid."""
    colours = COLOURS if modes_of is None else _colours_of_modes(modes_of, labels) | {UNUSABLE: COLOURS[UNUSABLE]}
    return {label: colour for label, colour in (colours | {GUARD: _GUARD_COLOUR}).items() if label in labels}


def _colours_of_modes(grid: FlexGrid, present: Collection[str]) -> dict[str, str]:
    """From dark for the most bits in a slot, to light for the fewest."""
    names = [mode.name for mode in sorted(grid.modes, key=lambda mode: -mode.gbps / mode.slots) if mode.name in present]
    shades = colormaps["viridis"](np.linspace(0.12, 0.9, len(names)))
    return {name: to_hex(shade) for name, shade in zip(names, shades, strict=True)} | {_NO_MODE: "#1f6fb8"}
