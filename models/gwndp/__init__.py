"""Network design with traffic grooming (Bahri and Chamberland): fibres, lightpaths and connections at least cost."""
