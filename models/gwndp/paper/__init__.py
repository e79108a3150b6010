"""The heuristics of Bahri and Chamberland, section 3."""
