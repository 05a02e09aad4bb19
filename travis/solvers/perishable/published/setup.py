"""The set-up of the heuristics for free routes, which need an instance without infinities.

They add and subtract travel times and lateness, where ∞ − ∞ would spoil a comparison.
"""

from collections.abc import Generator

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.solvers.perishable.model.pacing import set_up
from travis.solvers.perishable.model.problem_data import ProblemData, problem_data
from travis.solvers.protocol import Step, Task

NEVER = 1e20
"""Later than any time in an instance, and larger than any load."""

NO_ROAD = 1e30
"""The travel time of a missing road: too long even for a plant that never closes."""

_QUICK_TO_PREPARE = 1000


def finite_data(instance: Instance, model: str) -> ProblemData:
    """The instance, with `NEVER` and `NO_ROAD` for what is infinite."""
    data = problem_data(instance, model)
    data.sites["closes"] = np.minimum(data.sites["closes"], NEVER)
    data.vehicles["capacity"] = np.minimum(data.vehicles["capacity"], NEVER)
    np.minimum(data.travel, NO_ROAD, out=data.travel)
    return data._replace(lifespan=min(data.lifespan, NEVER))


def prepare(task: Task) -> Generator[Step, None, ProblemData]:
    return set_up(task, lambda: finite_data(task.instance, task.model), _QUICK_TO_PREPARE)
