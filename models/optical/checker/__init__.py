"""The lightpath checker. It reads an instance and a result as a user would, and shares no logic with the solvers.

``rules`` is the instance in plain dictionaries, ``lightpaths`` checks a plan, and ``certificate`` checks a flow bound.
"""
