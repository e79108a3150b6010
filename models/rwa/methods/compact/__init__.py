"""The compact models of Jaumard, Meyer and Thiongane (2004), on SCIP. Equations carry that report's numbers.

``model`` has the rows that they share, and ``formulation`` makes a method of each. Start with ``by_source``.
"""
