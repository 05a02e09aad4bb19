"""Selections. With one tour in a fixed order, a plan only says which customers are served."""

import math
from collections.abc import Iterable

import numpy as np

from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.perishable.model.problem_data import ProblemData, problem_data
from travis.solvers.perishable.model.segment import (
    Segment,
    delivery,
    earliest_departure,
    empty_segment,
    merge,
    return_to,
)


def selection_data(instance: Instance, model: str) -> ProblemData:
    """The instance, with every window closed in time to end the service before the plant closes.

    That bounds a delivery's time even under soft windows.
    """
    data = problem_data(instance, model)
    sites = data.sites
    sites["closes"] = np.minimum(sites["closes"], sites[0].closes - sites["service"])
    return data


def plan_of(selection: Iterable[int]) -> Plan:
    return Plan((Tour(1, tuple(selection)),))


@kernel(allocates=False)
def round_trip(data: ProblemData, selection: np.ndarray, count: int) -> Segment:
    """The first `count` customers of a selection, from the plant and back."""
    tour = empty_segment()
    here = 0
    for place in range(count):
        customer = selection[place]
        stop = delivery(data.sites[customer])
        tour = merge(tour, data.travel[here, customer], stop, data.travel_weight)
        here = customer
    home = return_to(data.sites[0], data.vehicles[0].cost)
    return merge(tour, data.travel[here, 0], home, data.travel_weight)


@inner_kernel
def lateness_cost(data: ProblemData, selection: np.ndarray, count: int, departure: float) -> float:
    clock = departure
    here = 0
    cost = 0.0
    for place in range(count):
        customer = selection[place]
        site = data.sites[customer]
        clock = max(clock + data.sites[here].service + data.travel[here, customer], site.opens)
        cost += site.late_weight * max(0.0, clock - site.due)
        here = customer
    return cost


@kernel(allocates=False)
def worth(data: ProblemData, selection: np.ndarray, count: int) -> float:
    """The value of the first `count` customers of a selection; −∞ if they are not feasible."""
    if count == 0:
        return 0.0
    tour = round_trip(data, selection, count)
    departure = earliest_departure(data, tour)
    if departure == math.inf:
        return -math.inf
    if data.soft_windows:
        return tour.value - lateness_cost(data, selection, count, departure)
    return tour.value


@kernel(allocates=False)
def add_greedily(
    data: ProblemData, selection: np.ndarray, count: int, candidates: np.ndarray
) -> int:
    """Add each candidate with which the sorted selection stays feasible. Return its new length."""
    for customer in candidates:
        place = count
        while place and selection[place - 1] > customer:
            place -= 1
        if place and selection[place - 1] == customer:
            continue
        for later in range(count, place, -1):
            selection[later] = selection[later - 1]
        selection[place] = customer
        if worth(data, selection, count + 1) > -math.inf:
            count += 1
        else:
            for later in range(place, count):
                selection[later] = selection[later + 1]
    return count
