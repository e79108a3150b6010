"""A file for each method of `wavecol.models.colouring.table`; ``sequential`` has three. Start with ``auto``."""
