"""GNPy's equipment library: the modes of its transceivers, and the length at which it splits a fibre."""

from typing import Any, NamedTuple

from wavecol.instances.errors import InputError
from wavecol.instances.grid import Mode, slots_for
from wavecol.instances.readers.gnpy import inner, without_modules
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.validation import LEAST_GBPS


class TransceiverMode(NamedTuple):
    """A mode by GNPy's two names for it. Its carriers can be tuned over ``band``, in THz, if the file says."""

    transceiver: str
    format: str
    gbps: float
    slots: int
    band: tuple[float, float] | None

    @property
    def mode(self) -> Mode:
        """The file has no reaches: GNPy works out the quality of each route."""
        return Mode(f"{self.transceiver}/{self.format}", self.gbps, self.slots)


class Equipment(NamedTuple):
    """GNPy's auto-design splits a fibre of ``longest_span`` km or more, into spans of at least ``shortest_span``."""

    modes: list[TransceiverMode]
    shortest_span: float
    longest_span: float


def read_equipment(document: Any, parsed: ParsedFile) -> Equipment:
    library = without_modules(document) if isinstance(document, dict) else {}
    if "Transceiver" not in library:
        raise InputError(f'{parsed.path}: expected an equipment library of GNPy, which lists each "Transceiver"')
    modes: dict[str, TransceiverMode] = {}
    for index, transceiver in enumerate(parsed.records(library["Transceiver"], "Transceiver")):
        for each in _modes(transceiver, parsed, f"Transceiver[{index}]"):
            if modes.setdefault(each.mode.name, each) is not each:
                raise parsed.error(f"Transceiver[{index}]", f'the mode "{each.mode.name}" is listed twice')
    if not modes:
        raise parsed.error("Transceiver", "none has a mode")
    span = next(iter(parsed.records(library.get("Span", []), "Span")), {})
    longest = parsed.number(span.get("max_length", 150), "Span, max_length", 0)
    padding = parsed.number(span.get("padding", 10), "Span, padding", 0)  # in dB, at 0.2 dB a km
    return Equipment(
        [*modes.values()], max(padding / 0.2, 50), longest / (1e3 if span.get("length_units") == "m" else 1)
    )


def _modes(transceiver: dict[str, Any], parsed: ParsedFile, place: str) -> list[TransceiverMode]:
    def name(record: dict[str, Any], key: str, where: str) -> str:
        if not isinstance(text := record.get(key), str) or not text:
            raise parsed.error(where, f'its "{key}" is missing')
        return text

    kind, band = name(transceiver, "type_variety", place), None
    if None not in (edges := [inner(transceiver, "frequency", edge) for edge in ("min", "max")]):
        low, high = (parsed.number(edge, f"{place}, frequency", 0) / 1e12 for edge in edges)
        band = low, high
    found = []
    for index, mode in enumerate(parsed.records(transceiver.get("mode", []), f"{place}, mode")):
        where = f"{place}, mode[{index}]"
        gbps = parsed.number(mode.get("bit_rate"), f"{where}, bit_rate in b/s", LEAST_GBPS * 1e9) / 1e9
        ghz = parsed.number(mode.get("min_spacing"), f"{where}, min_spacing in Hz", 1e9) / 1e9
        found.append(TransceiverMode(kind, name(mode, "format", where), gbps, slots_for(ghz), band))
    return found
