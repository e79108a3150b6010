"""The lightpath checker. It reads an instance and a result as a user would, and shares no logic with the solvers.

``claims`` gives the verdict. ``rules`` is the instance in plain dictionaries, with the widths of its requests in
``profiles``. ``service`` checks a plan, from ``lightpaths`` (each alone), ``existing`` (those in service),
``protection`` (backups) and ``spectrum`` (the use of each channel). ``certificate`` checks a flow bound, ``length`` a
plan's length with its bound, and ``refusals`` what cannot be served; all three price requests by ``routes`` and
``pairs``. A fixed grid is the case in which every request is one channel wide and worth 1.
"""
