"""A file or a folder for each method of `wavecol.models.gwndp.table`. Start with ``auto``."""
