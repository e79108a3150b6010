"""The options that methods of any problem share."""

import math
from dataclasses import dataclass

from wavecol.instances import InputError
from wavecol.instances.validation import number
from wavecol.models.core.declarations import OptionGroup, option, real_number, switch, whole_number


def _seconds(value: float | None, name: str) -> None:
    if value not in (None, math.inf):
        real_number(0)(value, name)


def _fraction(value: float, name: str) -> None:
    number(value, name, 0)
    if value >= 1:
        raise InputError(f"{name}: expected a fraction below 1, such as 0.05 for 5%, found {value:g}")


@dataclass(frozen=True, kw_only=True)
class Limits(OptionGroup):
    """Every method keeps to these. Only a tree has nodes, and only a method with a bound has a gap."""

    title = "Limits"

    node_limit: int | None = option(None, "N", "The most nodes of a tree.", whole_number(1))
    time_limit: float | None = option(60.0, "S", "Seconds, or inf for no limit. Compiling is not charged.", _seconds)
    iterations: int | None = option(
        None, "N", "The most iterations of each loop, for a run that repeats exactly.", whole_number(1)
    )
    gap: float = option(0.0, "G", "Stop at this proven relative gap, such as 0.01.", _fraction, unless="relax")
    seed: int = option(0, "N", "Seeds every random choice.", whole_number(0, math.inf))
    jobs: int | None = option(None, "N", "The most worker threads; by default, one a core.", whole_number(1))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.time_limit == math.inf:
            object.__setattr__(self, "time_limit", None)

    @property
    def most_nodes(self) -> int | None:
        """A tree's nodes are the iterations of a loop too."""
        return min((limit for limit in (self.node_limit, self.iterations) if limit is not None), default=None)

    @property
    def on_nodes(self) -> str:
        """The name of the limit that sets `most_nodes`."""
        return "node limit" if self.most_nodes == self.node_limit else "iteration limit"


@dataclass(frozen=True, kw_only=True)
class ModelSettings(OptionGroup):
    title = "Compact models"

    relax: bool = switch("Solve the model's LP relaxation, for a bound and no plan.")
