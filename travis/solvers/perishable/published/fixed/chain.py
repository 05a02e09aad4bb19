"""An instance as the fixed-order methods read it: a chain of customers, of which a plan is a
selection.
"""

from collections.abc import Callable, Generator, Iterable
from typing import NamedTuple, TypeVar

import numpy as np

from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.kernel import records
from travis.solvers.kit.distances import require_room
from travis.solvers.kit.setup import in_background
from travis.solvers.perishable.data import data_of
from travis.solvers.protocol import Outcome, Step, Task

T = TypeVar("T")

EPS = 1e-7
"""What a comparison of times or values forgives, for unrounded distances and weights.

The checker forgives more.
"""

SLICE = 2_000_000
"""Work between two steps, in stops visited: 10 to 20 ms."""

QUICK_TO_PREPARE = 400
_NAMED = 8


class Chain(NamedTuple):
    """Times are in the units of `Data`, and every production time is a multiple of `unit`.

    `site[i].closes` is the hard end of the window, and lateness after `site[i].due` costs
    `site[i].late_weight`.
    """

    site: np.ndarray
    travel: np.ndarray
    lifespan: float
    travel_weight: float
    fleet_cost: float
    unit: float
    shifts: bool
    soft: bool
    whole: bool


def chain_of(task: Task) -> Chain:
    data = data_of(task.instance, task.model)
    names = ("value", "production", "opens", "closes", "service", "late_weight")
    site = records(len(data.value), due=np.float64, **dict.fromkeys(names, np.float64))
    for name in names:
        site[name] = getattr(data, name)
    site["due"] = data.closes
    site["closes"] = np.minimum(
        np.inf if data.soft_windows else data.closes, data.closes[0] - data.service
    )
    return Chain(
        site,
        data.travel,
        data.lifespan,
        data.travel_weight,
        float(data.fleet_cost[0]),
        data.time_scale,
        not traits(task.model).starts_at_zero,
        data.soft_windows,
        data.whole_times,
    )


def prepared(
    task: Task, prepare: Callable[[], T], waiting: Step | None = None
) -> Generator[Step, None, T]:
    """The result of `prepare`.

    For a large instance it is worked out on a thread, so that Stop is heard meanwhile.
    """
    require_room(task.instance.n + 1)
    if task.instance.n <= QUICK_TO_PREPARE:
        return prepare()
    waiting = waiting or Step(
        0, "Work out the travel times", Outcome.ACCEPTED, best=Plan(), best_value=0.0
    )
    yield waiting
    return (yield from in_background(prepare, waiting))


def plan_of(selection: Iterable[int]) -> Plan:
    return Plan((Tour(1, tuple(selection)),))


def listed(customers: Iterable[int]) -> str:
    """'1, 2, 5', or both ends of a long list."""
    names = [str(customer) for customer in customers]
    return ", ".join(names if len(names) <= _NAMED else [*names[:2], "…", *names[-4:]])
