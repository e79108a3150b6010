"""Network design by column generation: lightpaths on the fibre layer, and traffic routes on the lightpath layer."""
