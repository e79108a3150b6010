"""Axes to draw on, and files to save them in."""

import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavecol.instances import InputError
from wavecol.instances.files import PathLike, write_bytes

ENDINGS = ".png", ".svg", ".pdf"


def axes_or_new(axes: Axes | None, width: float = 7.5, height: float = 4.5) -> Axes:
    return Figure((width, height), layout="constrained").add_subplot() if axes is None else axes


def figure_of(axes: Axes) -> Figure:
    """The whole figure, also when the axes lie in a subfigure."""
    figure = axes.figure.figure
    assert isinstance(figure, Figure)
    return figure


def literal(name: str) -> str:
    """A user's name as matplotlib shows it unchanged, and not as mathematics."""
    return (name if len(name) <= 48 else name[:47] + "…").replace("$", r"\$")


def save(axes: Axes, path: PathLike) -> None:
    """Write the picture atomically, as PNG, SVG or PDF according to the path's ending."""
    if (ending := Path(path).suffix.lower()) not in ENDINGS:
        raise InputError(f"{path}: a picture's file must end in {', '.join(ENDINGS)}")
    figure_of(axes).savefig(buffer := io.BytesIO(), format=ending[1:], dpi=150)
    write_bytes(path, buffer.getvalue())
