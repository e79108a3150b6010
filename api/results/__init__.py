"""Stored results: the ``result_file``, the ``checking`` of its plan and bound, and the ``premises`` of that bound.

Start with ``checking``.
"""
