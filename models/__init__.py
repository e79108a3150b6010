"""The problems. Each has a folder with its statement, checker and methods, and an entry in `PROBLEMS`."""

from wavecol.models.colouring.table import COLOURING, WAVELENGTH_ASSIGNMENT
from wavecol.models.gwndp.table import GWNDP
from wavecol.models.ltd.table import LTD, LTD_RWA
from wavecol.models.problem import Problem
from wavecol.models.rwa.table import MAX_RWA, MIN_CONGESTION, MIN_RWA

__all__ = ["PROBLEMS"]

PROBLEMS: dict[str, Problem] = {
    problem.name: problem
    for problem in (MAX_RWA, MIN_RWA, MIN_CONGESTION, GWNDP, WAVELENGTH_ASSIGNMENT, COLOURING, LTD, LTD_RWA)
}
