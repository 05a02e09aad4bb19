"""How plans compare: by value, and then by travel."""

from itertools import pairwise


def travel(instance, plan):
    legs = (leg for tour in plan.tours for leg in pairwise((0, *tour.customers, 0)))
    return round(float(sum(instance.travel(i, j) for i, j in legs)), 7)


def rank(instance, solution):
    """Of a solution with a plan. The better one has the greater rank."""
    return round(float(solution.objective), 7), -travel(instance, solution.plan)
