"""What all problems share. It knows nothing of optics.

``problem`` says what a problem provides, and ``table`` lists them. ``declarations``, ``limits`` and ``options`` are the
options. A method offers plans and proves bounds to a ``run``, which ends as a ``result``; ``trees``, ``model_builder``
and ``model_solving`` tie the engine and SCIP to a run. Start with ``run``.
"""
