"""Lightpath topology design: which lightpaths to set up for packet traffic, alone or with their routes on fibres."""

from wavecol.models.ltd.table import LTD, LTD_RWA

__all__ = ["PROBLEMS"]

PROBLEMS = LTD, LTD_RWA
