"""The settings of the RSA methods. The rules of the problems are `wavecol.models.optical.options.RouteRules`."""

from dataclasses import dataclass

from wavecol.models.core.declarations import OptionGroup, option, whole_number


@dataclass(frozen=True, kw_only=True)
class ShortestRoutesSettings(OptionGroup):
    """``routes`` is no rule of the problem, so a model that leaves a route out proves no bound."""

    title = "Baselines on the flexible grid"

    routes: int = option(5, "K", "The shortest routes that each request may take.", whole_number(1, 100_000))
