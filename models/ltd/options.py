"""The rules of lightpath topology design."""

from dataclasses import dataclass
from typing import Literal

from wavecol.instances import InputError, Instance
from wavecol.instances.validation import positive
from wavecol.models.core.declarations import one_of, option, real_number, switch, whole_number
from wavecol.models.optical.options import SpectrumRules

KM_DELAY = 0.005  # in milliseconds


@dataclass(frozen=True, kw_only=True)
class TopologyRules(SpectrumRules):
    title = "Rules for a lightpath topology"

    degree: int | None = option(None, "D", "The most lightpaths out of a node, and into it.", whole_number(1))
    transmitters: int | None = option(None, "T", "The most out of a node, in place of the degree.", whole_number(1))
    receivers: int | None = option(None, "R", "The most into a node, in place of the degree.", whole_number(1))
    two_way: bool = switch("Each lightpath has its opposite.")
    objective: Literal["congestion", "delay"] | None = option(
        None, "congestion|delay", "What to minimise; by default, congestion.", one_of("congestion", "delay")
    )
    capacity: float | None = option(None, "C", "The traffic that a lightpath carries.", positive)
    km_delay: float | None = option(None, "T", f"The delay of a km; by default, {KM_DELAY}.", real_number(0))

    def require_fit(self, instance: Instance) -> None:
        if self.objective != "delay" and self.km_delay is not None:
            raise InputError("km_delay goes with the objective delay")
        if self.objective == "delay" and self.capacity is None:
            raise InputError("the queueing delay needs the capacity of a lightpath: give --capacity")
        for index, link in enumerate(instance.links if self.uses_lengths(instance) else ()):
            if instance.km(link) is None:
                raise InputError(f"links[{index}] has no km, and its nodes no coordinates; --km-delay 0 needs none")
        for kind in ("transmitters", "receivers"):
            if not (getattr(self, kind) or self.degree) and any(getattr(n, kind) is None for n in instance.nodes):
                raise InputError(f"a lightpath topology needs a limit on each node's {kind}: give --degree")

    def uses_lengths(self, instance: Instance) -> bool:
        return self.objective == "delay" and self.km_delay != 0
