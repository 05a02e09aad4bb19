"""Upper bounds on the value of a perishable plan."""

from travis.solvers.perishable.bounds.demand import RULES, Bounds, bounds_of, upper_bound

__all__ = ["RULES", "Bounds", "bounds_of", "upper_bound"]
