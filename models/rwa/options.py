"""The settings of the RWA methods. The rules of the problems are `wavecol.models.optical.options.RouteRules`."""

from dataclasses import dataclass
from typing import Literal

from wavecol.models.core.declarations import OptionGroup, one_of, option, whole_number


@dataclass(frozen=True, kw_only=True)
class TreeSettings(OptionGroup):
    title = "Branch-and-price for RWA"

    columns: Literal["path", "configuration"] | None = option(
        None,
        "path|configuration",
        "What a column is: one lightpath, or all that one wavelength carries.",
        one_of("path", "configuration"),
    )


@dataclass(frozen=True, kw_only=True)
class PathListSettings(OptionGroup):
    """``path_hops`` is no rule of the problem, so a model that leaves a route out proves no bound."""

    title = "Methods that list routes"

    path_hops: int | None = option(None, "H", "List only routes of at most this many links.", whole_number(1))
