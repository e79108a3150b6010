"""A file or a folder for each method of `wavecol.models.rwa.table`. Start with ``auto``."""
