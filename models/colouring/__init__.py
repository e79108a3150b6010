"""Wavelength assignment on fixed routes, and the (partition) colouring of graphs that it comes down to."""
