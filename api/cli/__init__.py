"""The command line. Exit status: 0 an answer was found, 1 none was or a check found a fault, 2 bad input.

``program`` lists the commands by purpose, and each purpose has a file. ``flags`` makes flags from the declared options,
``options`` acts on their values, ``arguments`` gathers lists and refuses repeats, and ``help`` lays out ``--help``.
Start with ``solving``.
"""

from wavecol.cli.program import main

__all__ = ["main"]
