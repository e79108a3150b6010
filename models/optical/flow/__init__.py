"""The flow bound: the problem without wavelength continuity or whole lightpaths, proved by link prices.

``bound`` evaluates any prices, and is the place to start. Good prices come from ``subgradient`` steps, from the
tightest of the ``cuts``, from the ``lp`` with its two masters, or from ``load_balancing`` on a very large network.
``relaxation`` says what each request loads, ``scenarios`` takes the best bound over the failures, and ``length`` bounds
a plan's length.
"""
