"""Lightpath topology design: which lightpaths to set up for packet traffic, alone or with their routes on fibres."""
