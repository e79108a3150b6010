"""One solve. ``driver`` has `wavecol.solve`, which chooses the method, runs it and checks its answer; start there.

``resuming`` starts a solve from an earlier result or from a checkpoint.
"""
