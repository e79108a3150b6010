"""Studies that go beyond one solve: ``comparing`` methods, the ``conversion_gap``, ``compact_models`` for other
solvers, and ``simulating`` dynamic traffic. Each file stands alone.
"""
