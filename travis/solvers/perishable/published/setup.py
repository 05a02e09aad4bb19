"""Getting ready for a run, in steps where that takes long, so that Stop and the time limit hold."""

from collections.abc import Generator

import numpy as np

from travis.problems.perishable.plan import Plan
from travis.solvers.kit.distances import filling, require_room
from travis.solvers.perishable.data import Data, data_of
from travis.solvers.protocol import Outcome, Step, Task

_MOST_AT_ONCE = 1000
_ROADS_PER_STEP = 20_000


def prepare(task: Task, solver: str) -> Generator[Step, None, Data]:
    """Refuse what none of these heuristics can do, and tabulate the travel times."""
    instance = task.instance
    size = len(task.instance.sites)
    require_room(size)
    if instance.n <= _MOST_AT_ONCE:
        return data_of(instance, task.model)
    data = data_of(instance, task.model, tabulate=False)
    travel = np.empty((size, size))
    points = [(site.x, site.y) for site in instance.sites]
    scale = int(data.time_scale)
    for rows in filling(travel, points, instance.distance_rule, scale):
        yield _progress(f"Tabulate the distances from {rows:,} of {size:,} sites")
    for count, ((i, j), time) in enumerate(instance.travel_times.items(), 1):
        if i != j:
            travel[i, j] = time * scale
            if (j, i) not in instance.travel_times:
                travel[j, i] = time * scale
        if count % _ROADS_PER_STEP == 0:
            yield _progress(f"Enter {count:,} of {len(instance.travel_times):,} given travel times")
    return data._replace(travel=travel)


def _progress(move: str) -> Step:
    return Step(
        0,
        move,
        Outcome.ACCEPTED,
        "still at work",
        current=Plan(),
        current_value=0,
        best=Plan(),
        best_value=0,
    )
