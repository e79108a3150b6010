"""The heuristics of Bahri and Chamberland, section 3. Start with ``driver``.

``construction`` is H1 and H2 on a given topology, with its arrays in ``workspace``. ``tabu`` searches the topologies.
"""
