"""Configuration columns: a column is everything that one wavelength carries."""
