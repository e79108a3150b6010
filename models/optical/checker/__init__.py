"""The lightpath checker. It reads an instance and a result as a user would, and shares no logic with the solvers.

``rules`` is the instance in plain dictionaries. ``service`` checks a plan, from ``lightpaths`` (each alone),
``existing`` (those in service), ``protection`` (backups) and ``spectrum`` (the use of each channel). ``certificate``
checks a flow bound and ``length`` a plan's length with its bound; both price requests by ``routes`` and ``pairs``.
"""
