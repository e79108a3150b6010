"""Wavelength assignment on fixed routes, and the (partition) colouring of graphs that it comes down to.

``statement`` is the colouring problem, and ``conflict_graph`` turns routes into one. The ``methods/`` share the
``greedy`` colourings, the ``tabu`` search and the tree on ``independent_sets``. Start with ``methods/auto.py``.
"""

from wavecol.models.colouring.options import require_colourable
from wavecol.models.colouring.table import COLOURING, WAVELENGTH_ASSIGNMENT

__all__ = ["PROBLEMS", "WAVELENGTH_ASSIGNMENT", "require_colourable"]

PROBLEMS = WAVELENGTH_ASSIGNMENT, COLOURING
