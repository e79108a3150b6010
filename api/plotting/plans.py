"""Pictures of a plan."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator, PercentFormatter

from wavecol.instances import InputError, Instance
from wavecol.models.core.result import Result
from wavecol.models.optical.options import channel_name
from wavecol.output.summary import unit
from wavecol.output.tables import figure
from wavecol.output.usage import Span, holders, spans
from wavecol.plotting.blocks import draw_blocks
from wavecol.plotting.canvas import axes_or_new, figure_of, literal
from wavecol.plotting.holders import draw_channels, draw_gauges
from wavecol.plotting.layout import positions, side_by_side
from wavecol.plotting.names import MOST_NAMED
from wavecol.plotting.node_names import NodeNames

_MOST_ROWS = 240  # links that are named; more would make the picture nearly a metre high
_ROW_INCHES = 0.13
LOAD_COLOURS = ListedColormap(colormaps["inferno_r"](np.linspace(0.12, 0.85, 64)))


def plot_network(instance: Instance, result: Result | None = None, axes: Axes | None = None) -> Axes:
    """The network on its coordinates. With a result, each direction of a link runs on its right, coloured by load.

    If there are backups, lightpaths in service or unusable wavelengths, a bar on each link shows their shares.
    """
    points, index = positions(instance), instance.node_index
    extent = np.ptp(points, axis=0) + 1e-9 if len(points) else np.ones(2)
    axes = axes_or_new(axes, 8.5, float(np.clip(1.2 + 7 * extent[1] / extent[0], 3.2, 8)))
    used = None if result is None else spans(instance, result)
    drawn = instance.links if used is None else used
    ends = np.array([(index[each.source], index[each.target]) for each in drawn], dtype=np.int64).reshape(-1, 2)

    width = float(np.clip(16 / np.sqrt(len(points) + 1), 0.5, 3))
    shown = holders(used or [])
    apart = width * extent.max() / (230 if shown else 400)
    segments = side_by_side(points, ends, apart, directed=used is not None and not instance.symmetric)
    lines = LineCollection(list(segments), linewidths=width, capstyle="round")
    if used is None:
        lines.set_color("#8a94a3")
    else:
        lines.set(array=[span.load for span in used], cmap=LOAD_COLOURS, norm=Normalize(0, 1))
        scale = f"{channel_name(instance)}s in use"
        figure_of(axes).colorbar(lines, ax=axes, label=scale, format=PercentFormatter(1), shrink=0.7)
    axes.add_collection(lines)
    if used and shown:
        along = segments[:, 1] - segments[:, 0]
        reach = np.minimum(0.3, width * extent.max() / 75 / (np.hypot(*along.T)[:, None] + 1e-12)) * along
        draw_gauges(axes, used, shown, segments.mean(axis=1)[:, None] + np.stack([-reach, reach], axis=1), 1.6 * width)
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=(3.2 * width) ** 2,
        c="white",
        edgecolors="#1c2430",
        linewidths=width / 3,
        zorder=3,
    )
    if 0 < len(points) <= MOST_NAMED:
        axes.add_artist(NodeNames(axes, list(index), points, segments, radius=1.8 * width, size=5 + width))
        room = np.maximum(extent, extent.max() * np.array([0.8, 0.25])) + extent.max() * np.array([0.12, 0])
        axes.update_datalim((points.min(axis=0) + points.max(axis=0) + np.array([-room, room])) / 2)
    axes.set(aspect="equal", title=_title(instance, result))
    axes.margins(0.06)
    axes.set_axis_off()
    return axes


def plot_occupancy(instance: Instance, result: Result, axes: Axes | None = None) -> Axes:
    """Links by wavelengths, the busiest link first. Backups and lightpaths in service have colours of their own.

    On a flexible grid it shows each block with its guard, in the colour of its mode if there are only new lightpaths.
    """
    used = sorted(spans(instance, result), key=lambda span: -span.load)
    if not used:
        raise InputError("the result has no links to show")
    named = len(used) <= (_MOST_ROWS if axes is None else max(60, axes.bbox.height / axes.figure.dpi / _ROW_INCHES))
    axes = axes_or_new(axes, 8.5, 2 + _ROW_INCHES * len(used) if named else 9)
    shown = holders(used)
    if instance.spectrum is not None:
        draw_blocks(axes, used, instance.spectrum)
    elif shown:
        draw_channels(axes, used, shown)
    else:
        _draw_counts(axes, used)
    if named:
        names = [literal(span.name) + f" ({span.fibres} fibres)" * (span.fibres > 1) for span in used]
        axes.set_yticks(range(len(used)), names, size=8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=channel_name(instance), ylabel="links, the busiest first", title=_title(instance, result))
    return axes


def _draw_counts(axes: Axes, used: list[Span]) -> None:
    most = max(span.fibres for span in used)
    shades = colormaps["Blues"](np.linspace(0, 0.8, min(most, 8) + 1))
    norm = BoundaryNorm(np.linspace(-0.5, most + 0.5, len(shades) + 1), len(shades))
    image = axes.imshow(
        [span.lit for span in used], ListedColormap(shades), norm, aspect="auto", interpolation="nearest"
    )
    bar = figure_of(axes).colorbar(image, ax=axes, label="lightpaths", shrink=0.4, ticks=MaxNLocator(integer=True))
    bar.minorticks_off()


def _title(instance: Instance, result: Result | None) -> str:
    if result is None:
        return f"{literal(instance.name)}: {len(instance.nodes)} nodes, {len(instance.links)} links"
    plan = "no plan" if result.objective is None else f"{figure(result.objective)} {unit(result)}"
    return f"{literal(instance.name)}: {plan} ({result.problem}, {result.status})"
