"""Small days whose answers can be worked out on paper, and searchers that need no solver."""

import random
from dataclasses import replace

from tests.kitchens import random_plan
from travis.problems.base import Solution
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.units import Units
from travis.solvers.driving.series import Searcher
from travis.solvers.search import Limits

QUICK = Searcher(Limits(iterations=300))


def van(name, **own):
    return Vehicle(**{"opens": 360, "closes": 840, "cost": 100, "travel_cost": 1, **own}, name=name)


def lunch(vans=("Ann", "Bob"), capacities=None, **changes):
    """Three schools, each 20 minutes out in its own direction, all want lunch at 11:00 to 11:10.

    No van reaches two of them in time. The café can wait all morning.
    """
    hot = {"service": 5, "product": 1}
    sites = (
        Site(0, 300, 900, 0, 0, name="Kitchen"),
        Site(10, 660, 670, 20, 0, name="East School", **hot),
        Site(12, 660, 670, -20, 0, name="West School", **hot),
        Site(8, 660, 670, 0, 20, name="North <b>School", **hot),
        Site(4, 420, 600, 0, -10, service=5, name="Café"),
    )
    day = Instance(
        sites,
        capacities=capacities or (30,) * len(vans),
        rate=1,
        products=(Product(90, "Hot meals"),),
        lines=(Line(name="Oven"),),
        vehicles=tuple(van(each) if isinstance(each, str) else each for each in vans),
        units=Units(clock=True, load="trays", money="£"),
    )
    return serving_most(replace(day, **changes))


def some_feasible_plan(rng, instance, tries=12):
    plans = (random_plan(rng, instance) for _ in range(tries))
    feasible = (plan for plan in plans if check(instance, "mvmtp", plan).feasible)
    return max(feasible, key=lambda plan: len(plan.served), default=Plan())


class Unlucky:
    """It ignores its start, and returns any plan that passes."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.tasks = []

    def solve(self, task, purpose="", enough=None):
        self.tasks.append(task)
        return Solution(task.model, some_feasible_plan(self.rng, task.instance), None)
