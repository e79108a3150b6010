"""Routing and spectrum assignment on a flexible grid: the fewest slots, or the most traffic.

The bound, the search and the exact models are those of ``optical``, where a route has a width. ``methods/`` puts them
together, and adds two baselines over the shortest routes. Start with ``methods/auto.py``.
"""

from wavecol.models.rsa.table import MAX_RSA, MIN_RSA

__all__ = ["MIN_RSA", "PROBLEMS"]

PROBLEMS = MAX_RSA, MIN_RSA
