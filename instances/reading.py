"""The options of reading. The flags, the columns of a manifest and ``Result.reading`` follow from this one class."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.grid import LOWEST_THZ, FlexGrid
from wavecol.instances.units import GBPS, KM, CellError, parse_frequency, parse_rate, rate_unit
from wavecol.instances.validation import MAX_COUNT, on_the_grid, positive, whole

BUNDLED_MODES = "default"

# The roles of columns, by the kind of table.
ENDS = "source", "target"
LINK_ROLES = *ENDS, "km", "fibres", "one_way", "risks", "unusable"
DEMAND_ROLES = *ENDS, "count", "volume", "size", "protection"
FLEXIBLE_DEMAND_ROLES = *DEMAND_ROLES, "slots", "reach"
NODE_ROLES = "id", "lon", "lat", "x", "y", "converter"
MODE_ROLES = "mode_rate", "mode_width", "mode_reach", "mode"

_GRID_OPTIONS = "modes", "mode_reaches", "guard", "lowest_frequency"


def _option(metavar: str | None, help: str, **more: Any) -> dict[str, Any]:
    """With no metavar it is a switch. One with ``roles`` takes a list of ``ROLE=NAME``."""
    return {"metavar": metavar, "help": help, **more}


def _choice(help: str, *choices: str) -> dict[str, Any]:
    return _option("|".join(choices), help, choices=choices)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How an instance is read. All fields but the first and the last are keywords of `read`; None means not given.

    ``headings``, ``sheets`` and ``layers`` may be given as dictionaries, such as ``{"source": "Von"}``.
    ``grid`` is the flexible grid of the instance, from which a result's slots get their frequencies.
    """

    source: str | None = None
    traffic: str | None = field(
        default=None, metadata=_option("FILE", "The demands, if they are in a file of their own.")
    )
    nodes: str | None = field(
        default=None, metadata=_option("FILE", "A table of the nodes, with coordinates or converters.")
    )
    existing: str | None = field(
        default=None, metadata=_option("FILE", "Lightpaths in service: a result, or a table of lightpaths.")
    )
    line_rate: float | str | None = field(
        default=None,
        metadata=_option("V", "The volume that one lightpath carries, such as 100 or 100G.", other_name="rate"),
    )
    groom: float | str | None = field(
        default=None, metadata=_option("SIZE", "Split volumes into connections of this size.")
    )
    modes: str | None = field(
        default=None,
        metadata=_option(
            f"FILE|{BUNDLED_MODES}", "Plan a flexible grid with these transceiver modes: a table, or GNPy's equipment."
        ),
    )
    mode_reaches: str | None = field(
        default=None, metadata=_option("FILE", "A table of the modes to use, each with its reach.")
    )
    guard: int | None = field(default=None, metadata=_option("SLOTS", "Free slots at the top of each block. [0]"))
    lowest_frequency: float | None = field(
        default=None, metadata=_option("THZ", f"The lower edge of slot 0. [{LOWEST_THZ}]")
    )
    symmetric: bool | None = field(default=None, metadata=_option(None, "Make the demands two-way."))
    encoding: str | None = field(
        default=None, metadata=_option("NAME", "For files that are not UTF-8, such as cp1252.")
    )
    headings: tuple[str, ...] | None = field(
        default=None,
        metadata=_option(
            "ROLE=HEADING",
            "What a column holds, such as count=Qty.",
            other_name="heading",
            roles=LINK_ROLES + FLEXIBLE_DEMAND_ROLES + NODE_ROLES + MODE_ROLES,
        ),
    )
    sheets: tuple[str, ...] | None = field(
        default=None,
        metadata=_option(
            "ROLE=NAME",
            "The sheet of links, nodes, demands, modes or existing lightpaths.",
            other_name="sheet",
            roles=("links", "nodes", "demands", "existing", "modes", "mode_reaches"),
        ),
    )
    layers: tuple[str, ...] | None = field(
        default=None,
        metadata=_option(
            "[ROLE=]NAME", "The Net2Plan layer of links or demands.", other_name="layer", roles=("", "links", "demands")
        ),
    )
    decimal: str | None = field(default=None, metadata=_choice("The decimal mark of tables.", "point", "comma"))
    length_unit: str | None = field(default=None, metadata=_choice("For lengths that state none. [km]", *KM))
    coordinates: str | None = field(default=None, metadata=_choice("What x and y are.", "degrees", "km"))
    volume_unit: str | None = field(default=None, metadata=_choice("For volumes that state none.", *GBPS))
    grid: FlexGrid | None = None

    @property
    def asks_for_flexible_grid(self) -> bool:
        return any(getattr(self, name) is not None for name in _GRID_OPTIONS)

    def given(self) -> dict[str, Any]:
        """The keywords for `read`."""
        return {name: value for name in OPTIONS if (value := getattr(self, name)) is not None}


OPTIONS = {each.name: each.metadata for each in fields(Reading) if each.metadata}
FILE_OPTIONS = tuple(name for name, option in OPTIONS.items() if str(option["metavar"]).startswith("FILE"))


def files_among(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that name files."""
    named = {name: options[name] for name in FILE_OPTIONS if options.get(name)}
    return {name: path for name, path in named.items() if (name, path) != ("modes", BUNDLED_MODES)}


def make_reading(options: Mapping[str, Any]) -> Reading:
    """Check the options, and bring each into the one form in which it is stored."""
    values = {}
    for name, value in options.items():
        if name not in OPTIONS:
            raise InputError(unknown("option", name, OPTIONS))
        if value is not None and not (value is False and name in FILE_OPTIONS):
            values[name] = _normal(name, value)
    return Reading(**values)


def _normal(name: str, value: Any) -> Any:
    option = OPTIONS[name]
    if option["metavar"] is None:
        return bool(value) or None
    if "roles" in option:
        return _assignments(name, value) or None
    if name == "volume_unit":
        value = rate_unit(str(value)) or value
    if "choices" in option and value not in option["choices"]:
        raise InputError(f"{name}: {unknown('value', str(value), option['choices'])}")
    if name in ("existing", "modes", "mode_reaches") and not isinstance(value, str | os.PathLike):
        change = "existing=result.lightpaths" if name == "existing" else "spectrum=FlexGrid(modes=...)"
        advice = f"give objects with dataclasses.replace(instance, {change})"
        raise InputError(f"{name}: expected the name of a file; {advice}")
    if name not in ("line_rate", "groom", "guard", "lowest_frequency"):
        return str(value)
    try:
        return _amount(name, value)
    except CellError as error:
        raise InputError(f"{name}: {error}") from None


def _amount(name: str, value: Any) -> Any:
    if name == "guard":
        slots = int(value) if isinstance(value, str) and re.fullmatch(r"[0-9]{1,9}", value) else value
        whole(slots, "guard, in slots", 0, MAX_COUNT)
        return int(slots)
    if name == "lowest_frequency":
        on_the_grid(thz := parse_frequency(value), name)
        return float(thz)
    amount, unit = parse_rate(value)
    positive(amount, name)
    return value if unit else float(amount)


def _assignments(name: str, value: Any) -> tuple[str, ...]:
    """``ROLE=NAME`` for each, from a dictionary, a list, or one text with commas or spaces before the roles."""
    if isinstance(value, Mapping):
        entries = [f"{role}={'' if text is None else text}" for role, text in value.items()]
    else:
        texts = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        entries = [entry for text in texts for entry in re.split(r"[,;\s]+(?=\w+=)", str(text).strip())]
    roles, found = OPTIONS[name]["roles"], []
    for entry in entries:
        role, text = entry.split("=", 1) if "=" in entry else ("", entry)
        if (role := role.strip().lower().replace("-", "_")) not in roles:
            cause = unknown("role", role, filter(None, roles)) if role else f'expected ROLE=NAME, found "{entry}"'
            raise InputError(f"{name}: {cause}")
        found.append(f"{role}={text.strip()}" if role else text.strip())
    return tuple(dict.fromkeys(found))
