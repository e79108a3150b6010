"""What all lightpath problems share.

``network`` is an instance as arrays, ``options`` has the rules for a route, and ``routing`` adds the requests and their
shortest paths. ``statement`` makes a problem of that, whose ``plan`` goes to and from a result by ``reporting``.
``spectrum`` is what a live network leaves free, and ``disjoint_routes`` finds backups against the ``failures``.
``widths`` gives a route its slots on a flexible grid. ``flow/`` proves bounds by link prices, ``placement/`` searches
for plans, and ``constrained`` runs both, with ``route_model`` and ``interval_model`` for proofs on small networks.
``shortening`` takes the detours out of a plan, and ``checker/`` verifies lightpaths and bounds. Start with ``routing``.
"""
