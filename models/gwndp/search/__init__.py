"""Simulated annealing on one layer at a time: first the fibres, then the lightpaths."""

from wavecol.models.gwndp.search.driver import Search

__all__ = ["Search"]
