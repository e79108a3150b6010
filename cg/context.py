"""What the search of a tree shares with its heuristics."""

from collections.abc import Sequence
from typing import NamedTuple

from wavecol.cg.acceptance import Acceptance
from wavecol.cg.clock import Clock
from wavecol.cg.master import Master
from wavecol.cg.pricer import Pricer
from wavecol.cg.settings import Settings


class Context(NamedTuple):
    master: Master
    pricers: Sequence[Pricer]
    settings: Settings
    acceptance: Acceptance
    clock: Clock
