"""Small instances and plain reference solvers, shared by the tests."""
