"""Multi-period production routing: the public names."""

from travis.problems.production_routing.instance import Instance
from travis.problems.production_routing.plan import Plan

__all__ = ["Instance", "Plan"]
