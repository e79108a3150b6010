"""Network design with traffic grooming (Bahri and Chamberland): fibres, lightpaths and connections at least cost.

``statement`` holds the candidate ``network`` and the ``traffic``. ``methods/`` has a file or a folder for each method
of ``table``. They share the annealing ``search/``, ``lagrangean_bound``, ``fibre_tree/``, ``column_generation/`` and
``cutsets``. Start with ``methods/auto.py``.
"""

from wavecol.models.gwndp.table import GWNDP

__all__ = ["PROBLEMS"]

PROBLEMS = (GWNDP,)
