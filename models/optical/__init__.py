"""What all lightpath problems share.

``network`` is an instance as arrays, ``options`` has the rules for a route, and ``routing`` adds the requests and their
shortest paths. ``statement`` makes a problem of that, whose ``plan`` goes to and from a result by ``reporting``.
``flow/`` proves bounds by link prices, and ``checker/`` verifies lightpaths and those bounds. Start with ``routing``.
"""
