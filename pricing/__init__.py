"""Compiled shortest-path kernels on plain arrays, and their joblib workers."""

from wavecol.pricing.graph import Graph, Paths, Resources, make_graph
from wavecol.pricing.router import Router

__all__ = ["Graph", "Paths", "Resources", "Router", "make_graph"]
