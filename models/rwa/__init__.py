"""Routing and wavelength assignment."""
