"""Wavelength assignment on fixed routes, and the (partition) colouring of graphs that it comes down to."""

from wavecol.models.colouring.options import require_colourable
from wavecol.models.colouring.table import COLOURING, WAVELENGTH_ASSIGNMENT

__all__ = ["PROBLEMS", "WAVELENGTH_ASSIGNMENT", "require_colourable"]

PROBLEMS = WAVELENGTH_ASSIGNMENT, COLOURING
