"""Simulated annealing on one layer at a time: first the fibres, then the lightpaths. Start with ``driver``.

``state`` has the formulation and its arrays, which ``layers`` fills. ``proposals`` draws a change, and ``moves`` tries
it, rerouting connections with ``flows`` and lightpaths with ``physical_layer``. ``negotiation`` routes on given fibres.
"""
