"""Dynamic traffic on either grid: connections arrive and leave at random, and a policy routes or blocks each.

Start with ``replications``. It draws arrivals from ``traffic``, and runs the kernel in ``events`` on the arrays of
``tables`` and ``state``. The policies are in ``routes``, ``adaptive``, ``assignment`` and ``priced``, and a user's own
is run by ``own_policy``. ``interval`` and ``target_load`` hold the statistics, and ``options``, ``outcome`` and
``request`` the public types.
"""
