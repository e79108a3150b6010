"""The flexible grid that a reading arrives at, from its files and its options."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wavecol.instances.errors import InputError, unknown
from wavecol.instances.grid import DEFAULT_MODES, FlexGrid, Mode
from wavecol.instances.instance import Instance
from wavecol.instances.readers.formats import parse_modes, parse_reaches
from wavecol.instances.readers.parsed import ParsedFile
from wavecol.instances.reading import BUNDLED_MODES


def grid_of(base: Instance, network: ParsedFile, offered: ParsedFile) -> FlexGrid | None:
    """Options win over the source, and that over the file of traffic. None stands for a fixed grid.

    ``base`` is the source if that is an instance, and ``offered`` has the traffic.
    """
    options = network.options
    if not (network.flexible or offered.flexible):
        return None
    grid = network.grid or offered.grid or FlexGrid()
    chosen = options.asks_for_flexible_grid or options.line_rate is not None or base.spectrum is not None
    if not chosen and _only_counts(offered):
        offered.note("the modes are not used, as no demand has a rate or a width")
        return None
    if base.spectrum is None:
        _leave_fixed_grid(base, network)
    if network.grid is None and offered.grid is not None:
        offered.note("the modes are those of the file of traffic")
    given = {name: value for name in ("guard", "lowest_frequency") if (value := getattr(options, name)) is not None}
    return replace(grid, modes=_modes(grid.modes, network), **given)


def _only_counts(offered: ParsedFile) -> bool:
    """A workbook may list transceivers, and still be meant for a fixed grid."""
    return not offered.traffic or (offered.measure == "count" and not offered.sized and not offered.blocks)


def _leave_fixed_grid(base: Instance, network: ParsedFile) -> None:
    """A wavelength is not a slot, so nothing that is counted in wavelengths is carried over."""
    unusable = any(link.unusable for link in network.links)
    if base.design is not None or base.is_graph:
        raise InputError(f"{network.path}: it is a {'graph' if base.is_graph else 'design'}, and has no flexible grid")
    if base.existing or (unusable and network.format == "wavecol"):
        what = "lightpaths in service are on" if base.existing else "unusable ranges are of"
        raise InputError(f'{network.path}: its {what} wavelengths; for a flexible grid, give it a "spectrum" and slots')
    if unusable:
        network.note("the unusable ranges count slots")
    if base.wavelengths is not None:
        network.note(f"its {base.wavelengths} wavelengths are not kept (give the number of slots with -w)")


def _modes(modes: Sequence[Mode], network: ParsedFile) -> Sequence[Mode]:
    options = network.options
    if options.modes is not None and modes:
        network.note("the file's own modes are replaced")
    if options.modes == BUNDLED_MODES:
        modes = DEFAULT_MODES
        network.note("the modes and their reaches are wavecol's default ones")
    elif options.modes is not None:
        if isinstance(path := network.files["modes"], str) and path.isalpha() and not Path(path).exists():
            raise InputError(f"{path}: no such file, and {unknown('table of modes', path, [BUNDLED_MODES])}")
        modes = parse_modes(file := network.beside(path))
        network.assumed += file.assumed
    if options.mode_reaches is not None:
        if not modes:
            raise InputError(f"{options.mode_reaches}: there are no modes to give reaches to; name them with --modes")
        modes = parse_reaches(file := network.beside(network.files["mode_reaches"]), modes)
        network.assumed += file.assumed
    if unlimited := sum(mode.reach is None for mode in modes):
        advice = " (give reaches with --mode-reaches FILE)" * (unlimited == len(modes))
        network.note(f"{unlimited} of {len(modes)} mode(s) have no reach, and go any distance{advice}")
    return modes
