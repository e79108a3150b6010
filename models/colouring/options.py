"""The colouring problems have no options. This is what they ask of an instance."""

from dataclasses import dataclass

from wavecol.instances import InputError, Instance
from wavecol.models.core.declarations import Rules

MOST_VERTICES = 15_000


def require_size(vertices: int) -> None:
    if vertices > MOST_VERTICES:
        raise InputError(f"the graph has {vertices:,} vertices, and the limit for colouring is {MOST_VERTICES:,}")


def require_colourable(instance: Instance) -> None:
    """Refuse a network whose lightpaths make no conflict graph."""
    if any(node.converter for node in instance.nodes):
        raise InputError("a conflict graph cannot express converters; min-rwa by auto can")
    require_size(instance.requests)


@dataclass(frozen=True, kw_only=True)
class FixedRouteRules(Rules):
    def uses_lengths(self, instance: Instance) -> bool:
        """A demand with no route of its own takes a shortest one."""
        return any(demand.route is None for demand in instance.demands)
