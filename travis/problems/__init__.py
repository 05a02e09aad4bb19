"""Instances, plans and their rules, as immutable values."""
