"""Dynamic traffic: connections arrive and leave at random, and a policy routes or blocks each.

Start with ``replications``, which runs the kernel in ``events`` on the arrays of ``state``. The policies are in
``adaptive`` and ``assignment``, the confidence interval in ``interval``, and the public types in ``outcome``.
"""
