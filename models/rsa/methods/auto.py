"""The default method: the flow bound, a search under its prices, exact models if they are small, and short routes."""

from wavecol.models.optical import constrained
from wavecol.models.optical.shortening import shorten_within_spectrum, shortening_afterwards
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.statement import Rsa


def solve(rsa: Rsa, run: LightpathRun) -> None:
    with shortening_afterwards(run) as wanted:
        if not run.solved:
            constrained.optimise(rsa, run)
    if wanted:
        shorten_within_spectrum(rsa, run)
