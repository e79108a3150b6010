"""A time limit, Ctrl-C and a log for a tree."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from wavecol.cg.errors import require_function, require_number

_HEADINGS = "node", "depth", "open", "columns", "LP", "bound", "best", "gap", "seconds"
_LINE = "{:>6} {:>5} {:>6} {:>8} {:>15} {:>15} {:>15} {:>8} {:>8}"


@dataclass(frozen=True)
class Monitor:
    """Stops a tree after ``seconds`` or at Ctrl-C, with its best solution and bound, and logs a line for each node.

    ``log`` is given each line. It may be a logger's method, or None for silence.
    """

    seconds: float = math.inf
    log: Callable[[str], object] | None = print

    def __post_init__(self) -> None:
        require_number(self.seconds, "a monitor's seconds", 0)
        require_function(self.log, "a monitor's log", optional=True)

    def node(self, counts: tuple[int, int, int, int], value: float, bound: float, cost: float, seconds: float) -> None:
        """Log a node. ``counts`` are its number, its depth, the open nodes and the columns generated."""
        if self.log is not None:
            if counts[0] == 1:
                self.log(_LINE.format(*_HEADINGS))
            self.log(_LINE.format(*counts, *map(_figure, (value, bound, cost)), _gap(bound, cost), f"{seconds:.2f}"))

    def end(self, status: str, bound: float, cost: float, seconds: float) -> None:
        if self.log is not None:
            self.log(f"{status}: best {_figure(cost)}, bound {_figure(bound)}, after {seconds:.2f} s")


def _figure(value: float) -> str:
    return f"{value:.9g}" if math.isfinite(value) else "-"


def _gap(bound: float, cost: float) -> str:
    if not math.isfinite(cost - bound) or (not cost and bound):
        return "-"
    return f"{(cost - bound) / (abs(cost) or 1.0):.2%}"
