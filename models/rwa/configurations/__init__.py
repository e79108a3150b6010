"""Configuration columns: a column is everything that one wavelength carries.

Start with ``master``. ``segments`` says what a column supplies, and there are two pricers: heuristic, and exact.
``plans`` reads lightpaths from a solution.
"""
