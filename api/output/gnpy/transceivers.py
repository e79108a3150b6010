"""The mode in GNPy's equipment library that a plan's mode stands for."""

from collections.abc import Sequence

from wavecol.instances import InputError, Mode
from wavecol.instances.grid import megabits
from wavecol.instances.readers.gnpy_equipment import TransceiverMode
from wavecol.instances.readers.parsed import ParsedFile


def in_library(mode: Mode, library: Sequence[TransceiverMode], parsed: ParsedFile) -> TransceiverMode:
    """The one of that name, with or without its transceiver's; or else the only one of that rate and width."""
    named = [each for each in library if each.mode.name == mode.name]
    named = named or [each for each in library if each.format == mode.name]
    fitting = [each for each in named or library if megabits(each.gbps) == megabits(mode.gbps)]
    fitting = [each for each in fitting if each.slots == mode.slots or (named and each.slots < mode.slots)]
    ours = f'the mode "{mode.name}", of {mode.gbps:g} Gb/s in {mode.ghz:g} GHz,'
    if named and not fitting:
        raise InputError(f"{ours} has {named[0].gbps:g} Gb/s in {named[0].mode.ghz:g} GHz in {parsed.path}")
    if not fitting:
        raise InputError(f"{ours} is not in {parsed.path}; add it there, or plan with that file as --modes")
    if len(fitting) > 1:
        first, second = (each.mode.name for each in fitting[:2])
        raise InputError(f'{ours} may be "{first}" or "{second}" in {parsed.path}; give it one of those names')
    if not named:
        parsed.note(f'the mode "{mode.name}" is taken for "{fitting[0].mode.name}", which has its rate and width')
    return fitting[0]
