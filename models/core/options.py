"""All the options of all problems as one flat record, which is how `wavecol.solve` and a result have them."""

from dataclasses import dataclass
from typing import Any, TypeVar

from wavecol.models.core.declarations import OptionGroup
from wavecol.models.core.limits import Limits
from wavecol.models.core.table import PROBLEMS

GroupT = TypeVar("GroupT", bound=OptionGroup)

GROUPS = (
    *dict.fromkeys(g for each in PROBLEMS.values() for g in (each.rules, *each.settings) if g.declarations()),
    Limits,
)


@dataclass(frozen=True, kw_only=True)
class Options(*reversed(GROUPS)):  # type: ignore[misc]
    """The options of `wavecol.solve`. Each is honoured, or refused by a problem or method that cannot.

    Attributes:
    """

    def of(self, group: type[GroupT]) -> GroupT:
        """The options of one group."""
        return group(**{name: getattr(self, name) for name in group.declarations()})

    def rules(self) -> dict[str, Any]:
        """The options that say which plans are allowed, and so what a bound is a bound on."""
        return {name: getattr(self, name) for each in PROBLEMS.values() for name in each.rules.declarations()}

    def changed(self) -> list[str]:
        """The options that differ from their defaults."""
        return [name for name, each in self.declarations().items() if getattr(self, name) != each.default]

    def chosen(self) -> list[str]:
        """Those of them that are no general limit, such as the time."""
        return [name for name in self.changed() if name == "node_limit" or name not in Limits.declarations()]


Options.__doc__ = (Options.__doc__ or "") + "".join(
    f"    {name}: {each.help}\n    " for name, each in Options.declarations().items()
)
