"""A solution: tours of stops, and the events whose order and times make its schedule.

An event is the completion of a job on a line, or the departure of a tour. Jobs have the numbers 1
to n: that of their customer, or with batches that of their tour. Tour t departs at event n + t.
Lines and vehicles are both resources, which hold a list of events; the vehicles come first.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.scheduling.kernels.problem import INF, Index, Problem

# The rows of `Solution.times`. Each is the length of a longest path in the network of events.
EARLIEST = 0
LATEST = 1  # negated
TAIL = 2  # from the event to the last return; under soft windows, minus when it makes anyone later


class Stop(Struct):
    """A customer's place in its tour."""

    tour: Index  # 0 if it is unserved
    previous: Index  # a customer, or 0
    next: Index
    absence: Index  # its index in `Solution.absent`, while it is unserved
    leg: float  # to the next site
    driven: float  # from the departure to the end of its service, without waiting
    forced: float  # the earliest end of its service that the windows alone allow


class Tour(Struct):
    """A tour. An unused number has no stops and no room."""

    room: float  # the capacity that is left
    vehicle: Index
    first: Index
    last: Index
    count: Index  # of its stops
    load: float
    travel: float
    making: float  # of its orders, on their quickest lines
    released: float  # when its orders let loading begin, if they need no line
    latest: float  # the last departure that keeps its customers' windows
    lateness: float  # as a cost
    pin: Index  # the `Pin.tour` of its customers
    stale: bool  # it has changed since it was summarised


class Event(Struct):
    """A job's completion or a tour's departure, and the constraints on its time."""

    previous: Index  # on its resource, or 0
    next: Index
    resource: Index
    partner: Index  # of a job, its tour's departure; of a departure, its first job or 0
    sibling: Index  # the next job of the same tour, or 0
    product: Index
    before: float  # the resource is busy so long before it: making or loading
    after: float  # and so long after it: a tour's duration without waiting
    finish: float  # and at least until then, because the tour waits for windows
    changeover: float  # of its line
    ready: float  # it is no earlier
    due: float  # and no later
    lead: float  # a job ends no earlier than its tour's departure plus this, to stay fresh
    tail: float  # its own part of the row `TAIL`


class Resource(Struct):
    """A vehicle or a line."""

    first: Index  # an event, or 0
    last: Index
    count: Index
    slope: float  # of a vehicle: what a unit of its travel adds to `Totals.spread`


class Totals(Struct):
    feasible: bool  # it breaks no rule, but required orders may be missing
    top: int  # no tour has a higher number
    unserved: int
    missing: int  # the unserved who are required
    cost: float  # travel, vehicles and lateness; or the makespan
    forgone: float  # the prizes of the unserved
    travel: float
    busy: float  # the lines' time for making and changing over
    spread: float  # the sum of each vehicle's cost times the root of its travel
    vehicles: int  # in use


class Solution(NamedTuple):
    stops: Structs[Stop]  # by customer
    tours: Structs[Tour]  # from 1
    events: Structs[Event]  # from 1
    times: np.ndarray  # [row, event]
    resources: Structs[Resource]
    absent: np.ndarray  # the unserved customers come first
    totals: Totals


def empty_solution(problem: Problem) -> Solution:
    n = len(problem.orders) - 1
    stops = Stop.array(n + 1)
    stops["absence"][1:] = np.arange(n)
    tours = Tour.array(n + 1)
    tours["room"] = -INF
    times = np.full((3, 2 * n + 1), -INF)
    if problem.traits.makespan:
        times[TAIL, 0] = 0.0  # of what follows a vehicle's last tour
    return Solution(
        stops=stops,
        tours=tours,
        events=Event.array(2 * n + 1),
        times=times,
        resources=Resource.array(len(problem.vehicles) + len(problem.lines)),
        absent=np.arange(1, n + 1, dtype=np.uint32),
        totals=Totals.one(
            feasible=True,
            unserved=n,
            missing=problem.orders["required"].sum(),
            forgone=problem.orders["prize"].sum(),
        ),
    )


def overwrite(target: Solution, source: Solution) -> None:
    """`copy`, for Python."""
    for mine, theirs in zip(target[:-1], source[:-1], strict=True):
        mine[...] = theirs  # type: ignore[index]
    for name in Totals.dtype.names or ():
        setattr(target.totals, name, getattr(source.totals, name))


@inner_kernel(inline="always")
def job_count(problem: Problem, solution: Solution) -> int:
    """No job has a higher number."""
    if problem.traits.batches:
        return solution.totals.top
    return len(solution.stops) - 1 if problem.traits.produces else 0


@inner_kernel
def copy(source: Solution, target: Solution, jobs: int) -> None:
    """Copy what is in use, with the first `jobs` jobs. Of their times, only the earliest."""
    n = len(source.stops) - 1
    for i in range(n + 1):
        target.stops[i] = source.stops[i]
    for t in range(1, max(source.totals.top, target.totals.top) + 1):
        target.tours[t] = source.tours[t]
        target.events[n + t] = source.events[n + t]
        target.times[EARLIEST, n + t] = source.times[EARLIEST, n + t]
        target.times[LATEST, n + t] = source.times[LATEST, n + t]
    for job in range(jobs + 1):
        target.events[job] = source.events[job]
    for job in range(jobs + 1):
        target.times[EARLIEST, job] = source.times[EARLIEST, job]
    for k in range(len(source.resources)):
        target.resources[k] = source.resources[k]
    for k in range(source.totals.unserved):
        target.absent[k] = source.absent[k]
    target.totals.feasible = source.totals.feasible
    target.totals.top = source.totals.top
    target.totals.unserved = source.totals.unserved
    target.totals.missing = source.totals.missing
    target.totals.cost = source.totals.cost
    target.totals.forgone = source.totals.forgone
    target.totals.travel = source.totals.travel
    target.totals.busy = source.totals.busy
    target.totals.spread = source.totals.spread
    target.totals.vehicles = source.totals.vehicles
