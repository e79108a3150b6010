"""max-RWA as generalised partition colouring: the heuristics of Yu's thesis, sections 3.5 and 3.6.

Start with ``driver``. ``steps`` has the thesis's procedures, which work on a ``colouring`` of candidate paths.
"""
