"""The compact models of Jaumard, Meyer and Thiongane (2004), on SCIP. Equations carry that report's numbers."""
