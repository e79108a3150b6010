"""Routing and wavelength assignment: the most requests, the fewest wavelengths, or the least congestion.

``methods/`` has a file or a folder for each method of ``table``. They share the ejection ``search/``, and
``branch_and_price`` on ``configurations/`` or ``path_columns``. A live or protected network goes through
`wavecol.models.optical.constrained`. Start with ``methods/auto.py``.
"""

from wavecol.models.rwa.table import MAX_RWA, MIN_CONGESTION, MIN_RWA

__all__ = ["MAX_RWA", "PROBLEMS"]

PROBLEMS = MAX_RWA, MIN_RWA, MIN_CONGESTION
