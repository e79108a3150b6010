"""A price-guided ejection search for plans, compiled and vectorised over wavelengths."""

from wavecol.models.rwa.search.driver import Search, repair

__all__ = ["Search", "repair"]
