"""Solvers for routing with a loading cost."""
