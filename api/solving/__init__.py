"""`wavecol.solve`, in ``driver``, and the starts and checkpoints of ``resuming``."""
