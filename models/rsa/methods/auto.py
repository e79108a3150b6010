"""The default method: the flow bound, a search under its prices, exact models if they are small, and short routes."""

from wavecol.models.optical import constrained
from wavecol.models.optical.shortening import optimise_and_shorten
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.statement import Rsa


def solve(rsa: Rsa, run: LightpathRun) -> None:
    optimise_and_shorten(rsa, run, constrained.optimise)
