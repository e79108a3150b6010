"""Lightpath topology design: which lightpaths to set up for packet traffic, alone or with their routes on fibres.

The ``methods/`` share the counting ``bounds``, the ``search`` over topologies, and ``traffic_routing`` on one
topology. Start with ``statement``, and then ``methods/auto.py``.
"""

from wavecol.models.ltd.table import LTD, LTD_RWA

__all__ = ["PROBLEMS"]

PROBLEMS = LTD, LTD_RWA
