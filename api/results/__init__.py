"""Stored results: their file, their check, what failures do to their plans, and whether a bound still holds.

Start with ``checking``.
"""
