"""What every problem provides. Code is named and not imported here, so that listing methods loads no solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, Literal

from wavecol.instances import Instance
from wavecol.models.core.declarations import OptionGroup, Rules
from wavecol.models.core.limits import Limits

LIVE = frozenset({"lightpaths in service", "unusable spectrum"})
PROTECTED = frozenset({"protected demands"})
FLEXIBLE = frozenset({"a flexible grid"})
_UNIVERSAL = frozenset({"time_limit", "iterations", "seed", "jobs"})


@dataclass(frozen=True)
class Method:
    """A way to solve a problem.

    Attributes:
        code: ``module:function``, under ``wavecol.models``. The function takes a statement and a `Run`.
        honours: The options that it honours, beside those that `takes` adds. `names` lists those of groups.
        proves: ``optimum``, given the time; a ``bound`` that need not meet the plan; or ``nothing``.
        source: The publication that it follows, as docs/methods.md lists them.
        handles: The `features` of an instance that it can honour.
    """

    code: str
    summary: str
    honours: frozenset[str]
    proves: Literal["optimum", "bound", "nothing"]
    source: str = ""
    handles: frozenset[str] = frozenset()

    def solve(self, statement: Any, run: Any) -> None:
        load(self.code)(statement, run)

    @property
    def takes(self) -> frozenset[str]:
        """All its options: any method keeps to the time, iterations, seed and jobs, and with a bound to a gap."""
        return self.honours | _UNIVERSAL | ({"gap"} if self.proves != "nothing" else set())


@dataclass(frozen=True)
class Problem:
    """A problem and its table of methods.

    Attributes:
        unit: What the objective counts.
        statement: Names a function from an instance, its rules and the jobs to a `Statement`.
        checker: Names a function from an instance and a result to a `Verdict`.
        compared: The methods that a comparison runs by default.
        refuses: The options that make no sense for it, each with the reason.
        rules: Its own options.
        settings: Those of its methods.
        stand_ins: For those of them that cannot protect, the methods that a comparison then runs in their place.
        on_fibres: Whether its plans put lightpaths on the links.
        usual_for: Whether it is the default for an instance and a number of wavelengths. Later problems win.
        alone_for: What such an instance is, if it fits no other problem.
    """

    name: str
    maximise: bool
    unit: str
    statement: str
    checker: str
    methods: Mapping[str, Method]
    compared: tuple[str, ...]
    refuses: Mapping[str, str]
    rules: type[Rules] = Rules
    settings: tuple[type[OptionGroup], ...] = ()
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    on_fibres: bool = True
    usual_for: Callable[[Instance, int | None], bool] = lambda *_: False
    alone_for: str | None = None

    def state(self, instance: Instance, rules: Rules, jobs: int | None) -> Any:
        """Its statement for an instance."""
        return load(self.statement)(instance, rules, jobs)

    @property
    def groups(self) -> tuple[type[OptionGroup], ...]:
        return self.rules, *self.settings, Limits

    def methods_taking(self, option: str) -> list[str]:
        return [name for name, method in self.methods.items() if option in method.takes and option not in self.refuses]

    def wavelengths(self, instance: Instance, options: Any) -> int | None:
        """The wavelengths or slots on each fibre, if the problem takes that number as given."""
        return options.wavelengths or instance.channels if self.methods_taking("wavelengths") else None


def features(instance: Instance) -> list[str]:
    """What an instance has that not every method can honour."""
    present = {
        "a flexible grid": instance.spectrum,
        "lightpaths in service": instance.existing,
        "unusable spectrum": any(link.unusable for link in instance.links),
        "protected demands": any(demand.protection not in (None, "none") for demand in instance.demands),
    }
    return [feature for feature, there in present.items() if there]


def names(*groups: type[OptionGroup]) -> frozenset[str]:
    """The options of some groups."""
    return frozenset(name for group in groups for name in group.declarations())


def load(code: str) -> Any:
    """Import what a table entry names."""
    return resolve_name(f"wavecol.models.{code}")
