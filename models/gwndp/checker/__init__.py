"""The design checker. It shares no logic with the solvers. Start with ``design``."""
