"""Network design with traffic grooming (Bahri and Chamberland): fibres, lightpaths and connections at least cost."""

from wavecol.models.gwndp.table import GWNDP

__all__ = ["PROBLEMS"]

PROBLEMS = (GWNDP,)
