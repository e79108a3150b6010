"""A price-guided ejection search for plans, compiled and vectorised over wavelengths.

``ejection`` drives it, and is the place to start. It works on a ``partial_plan``, whose ``occupancy`` the ``moves``
change. A move finds a route by ``routing`` over the ``candidate_arcs`` of the ``fibre_graph``, with ``simd`` as its
inner loop.

``portfolio`` runs other searches beside it, above all ``annealing``. That one's moves are ``bids``, on ``route_lists``
that are costed in a ``sketch`` of the occupancy.
"""
