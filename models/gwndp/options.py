"""The rules of network design, and the settings of the paper's heuristics."""

from collections.abc import Sequence
from dataclasses import dataclass

from wavecol.instances import InputError
from wavecol.instances.validation import MAX_COUNT, whole
from wavecol.models.core.declarations import OptionGroup, option, real_number, switch
from wavecol.models.optical.options import SpectrumRules

_FIXED = "fixed_topology"  # where there is no fibre to choose


def _interval(given: object, name: str) -> tuple[int, int]:
    if not isinstance(given, Sequence) or len(given) != 2:
        raise InputError(f"{name}: expected the fewest and the most iterations, found {given!r}")
    whole(given[0], name, 0, MAX_COUNT)
    whole(given[1], name, given[0], MAX_COUNT)
    return given[0], given[1]


@dataclass(frozen=True, kw_only=True)
class DesignRules(SpectrumRules):
    title = "Rules for a network design"

    fixed_topology: bool = switch("Design on the fibres that the links have, and build no others.")
    survivable: bool = switch("Design a topology that joins the ends of every demand after any one link is cut.")


@dataclass(frozen=True, kw_only=True)
class PaperSettings(OptionGroup):
    title = "The published design heuristics"

    floor: float = option(0.0, "V", "The traffic that justifies a fibre.", real_number(0), unless=_FIXED)
    penalty: float = option(100.0, "G", "The searches' weight of blocked traffic.", real_number(0), unless=_FIXED)
    tenure: tuple[int, int] = option(
        (1, 5), "L U", "The fewest and the most iterations for which a link is tabu.", _interval, unless=_FIXED
    )
    neighbourhood: float = option(
        1.0, "F", "The fraction of the moves that an iteration tries.", real_number(1e-6, 1), unless=_FIXED
    )
