"""Stored results: their file, their check, and whether a bound belongs to the problem at hand.

Start with ``checking``.
"""
