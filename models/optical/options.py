"""The rules that lightpath problems share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Literal

from wavecol.instances import Demand, InputError, Instance, Mode
from wavecol.instances.errors import unknown
from wavecol.instances.in_service import beyond, highest_wavelength
from wavecol.instances.validation import MAX_COUNT, MAX_KM, PROTECTIONS
from wavecol.models.core.declarations import OptionGroup, Rules, one_of, option, real_number, switch, whole_number


def _node_ids(given: object, name: str) -> str | tuple[str, ...]:
    if isinstance(given, str) and given == "all":
        return given
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f'{name}: expected "all" or a list of node ids, found {given!r}')
    return tuple(map(str, given))


def channel_name(instance: Instance) -> str:
    return "wavelength" if instance.spectrum is None else "slot"


def _converters_in_file(instance: Instance) -> tuple[str, ...]:
    return tuple(node.id for node in instance.nodes if node.converter)


@dataclass(frozen=True, kw_only=True)
class SpectrumRules(Rules):
    title = "Spectrum"

    wavelengths: int | None = option(
        None,
        "W",
        "The wavelengths or slots on each fibre, in place of the file's.",
        whole_number(1, MAX_COUNT),
        short="-w",
        in_file=attrgetter("channels"),
    )

    def require_wavelengths(self, instance: Instance, asker: str) -> int:
        """The wavelengths on each fibre: those of the option, or else the instance's."""
        if (wavelengths := self.wavelengths or instance.channels) is None:
            unit = channel_name(instance)
            raise InputError(f'{asker} needs a number of {unit}s: give --wavelengths, or "{unit}s" in the file')
        return int(wavelengths)


@dataclass(frozen=True, kw_only=True)
class RouteRules(SpectrumRules):
    title = "Rules for lightpaths"

    converters: Literal["all"] | Sequence[str] | None = option(
        None,
        "all|ID,ID",
        'The nodes that convert wavelengths, in place of the file\'s; "" for none.',
        _node_ids,
        in_file=_converters_in_file,
    )
    max_conversions: int | None = option(None, "N", "The most conversions on a lightpath.", whole_number(0))
    max_hops: int | None = option(None, "H", "The most links on a lightpath.", whole_number(1))
    reach: float | None = option(None, "KM", "The longest lightpath, from end to end.", real_number(0, MAX_KM))

    protection: Literal["none", "dedicated", "shared"] | None = option(
        None,
        "dedicated|shared",
        "Give each lightpath a backup, unless its demand says otherwise.",
        one_of(*PROTECTIONS),
    )
    disjoint: Literal["link", "node"] | None = option(
        None, "link|node", "What a lightpath and its backup may not share; by default, a link.", one_of("link", "node")
    )

    def protection_of(self, demand: Demand) -> str:
        return demand.protection or self.protection or "none"

    def require_fit(self, instance: Instance) -> None:
        protected = self.protection or any(demand.protection for demand in instance.demands)
        if self.disjoint and not protected:
            raise InputError("disjoint goes with protection: give --protection, or give it to a demand")
        for index, path in enumerate(instance.in_service):
            if self.wavelengths is not None and (highest := highest_wavelength(path)) >= self.wavelengths:
                cause = beyond(highest, self.wavelengths, channel_name(instance))
                raise InputError(f"{instance.existing_rows[index]}: {cause}")
        for node in () if self.converters in (None, "all") else self.converters or ():
            if node not in instance.node_index:
                raise InputError(f"converters: {unknown('node', node, instance.node_index)}")
        if instance.spectrum is not None and (converters := self.in_effect(instance)["converters"]):
            cause = f"a block keeps its slots from end to end, so {converters[0]} cannot convert"
            raise InputError(f'converters: on a flexible grid {cause}; give --converters "" for none')
        for index, link in enumerate(instance.links if self.uses_lengths(instance) else ()):
            if instance.km(link) is None and not (link.one_way and instance.symmetric):
                place = f"links[{index}], {link.source} to {link.target}"
                raise InputError(f"reach: {place}, has no km, and its nodes no coordinates")

    def uses_lengths(self, instance: Instance) -> bool:
        limited: Iterable[Demand | Mode] = (*instance.spectrum.modes, *instance.demands) if instance.spectrum else ()
        return self.reach is not None or any(each.reach is not None for each in limited)

    def in_effect(self, instance: Instance) -> dict[str, Any]:
        """The converters are in the order of the nodes."""
        rules = super().in_effect(instance)
        chosen = instance.node_index if rules["converters"] == "all" else set(rules["converters"])
        return rules | {"converters": tuple(node for node in instance.node_index if node in chosen)}


@dataclass(frozen=True, kw_only=True)
class ShorteningSettings(OptionGroup):
    title = "Short routes"

    shorten: bool = switch("Shorten the routes once the objective is settled.", True)
