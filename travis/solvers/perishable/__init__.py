"""Solvers for a perishable product."""
