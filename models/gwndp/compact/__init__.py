"""The compact models of network design, on SCIP."""
