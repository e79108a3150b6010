"""A file for each method of `wavecol.models.ltd.table`. Start with ``auto``."""
