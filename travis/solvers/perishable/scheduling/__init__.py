"""Ruin and recreate for products, lines and shifts: it schedules the lines as it routes.

`ruin_recreate.solver` hands an instance over to this package if it uses one of those rules.
"""
