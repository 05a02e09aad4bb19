"""Solvers, as generators of steps."""
