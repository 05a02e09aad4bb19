"""Routing with a loading cost: the public names."""

from travis.problems.loading.instance import Instance
from travis.problems.loading.plan import Plan

__all__ = ["Instance", "Plan"]
