"""The compact models on SCIP: ``published`` and ``aggregated``. Start with ``model``, the part that they share."""
