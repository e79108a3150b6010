"""What all lightpath problems share.

``network`` is an instance as arrays, ``options`` has the rules for a route, and ``routing`` adds the requests and their
shortest paths. ``statement`` makes a problem of that, whose ``plan`` goes to and from a result by ``reporting``.
``spectrum`` is what a live network leaves free, and ``disjoint_routes`` finds backups against the ``failures``.
``flow/`` proves bounds by link prices, ``placement/`` searches for plans, and ``shortening`` takes the detours out of
one. ``checker/`` verifies lightpaths and bounds. Start with ``routing``.
"""
