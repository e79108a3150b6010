"""The colouring problems have no options, but fixed routes depend on the lengths."""

from dataclasses import dataclass

from wavecol.instances import Instance
from wavecol.models.core.declarations import Rules


@dataclass(frozen=True, kw_only=True)
class FixedRouteRules(Rules):
    def uses_lengths(self, instance: Instance) -> bool:
        """A demand with no route of its own takes a shortest one."""
        return any(demand.route is None for demand in instance.demands)
