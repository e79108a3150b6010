"""The flow bound in two ways, each followed by a search of a fixed effort under its prices."""

from wavecol.models.optical import constrained
from wavecol.models.optical.statement import LightpathRun
from wavecol.models.rsa.statement import Rsa


def column_generation(rsa: Rsa, run: LightpathRun) -> None:
    constrained.repair(rsa, run, lps=True, to_the_end=True)


def lagrangean(rsa: Rsa, run: LightpathRun) -> None:
    constrained.repair(rsa, run, lps=False)
