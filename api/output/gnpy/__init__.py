"""A plan handed to GNPy, which works out whether each lightpath has the signal quality that it needs.

Start with ``requests``, which writes the file. ``topology`` and ``transceivers`` find GNPy's names for the routes and
the modes, and ``response`` reads what GNPy made of them. None of them imports GNPy.
"""
