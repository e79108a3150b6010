"""Compiled kernels on plain arrays, and their joblib workers.

Start with ``router``: cheapest paths in a ``graph``, by ``dijkstra`` or, under limits, by ``labelling``. ``k_shortest``
lists several for a pair, and ``suurballe`` finds two that are disjoint. ``packing``, ``independent_sets`` and
``knapsack`` price sets of paths, of vertices and of items. ``compiler`` says how a kernel is written and cached.
"""

from wavecol.pricing.graph import Graph, Paths, Resources, make_graph
from wavecol.pricing.knapsack import knapsack
from wavecol.pricing.router import Router

__all__ = ["Graph", "Paths", "Resources", "Router", "knapsack", "make_graph"]
