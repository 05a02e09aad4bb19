"""The kernels of the multi-vehicle ILS: insertion (Algorithm 5.2) and shaking (Algorithm 5.3)."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    drivable,
    make_offers,
    place_of,
    redundant,
    remove,
)
from travis.solvers.perishable.published.mvmtp.schedule import (
    Schedule,
    acceptable,
    plan_production,
    try_insert,
)
from travis.solvers.perishable.published.mvmtp.splitting import split_for, split_tours


class Position(Struct):
    """A place in the routes where a customer keeps the windows and the capacity."""

    gain: float  # −∞ once it has failed
    vehicle: int
    gap: int
    alone: int  # 1 for a tour of its own


class Scratch(NamedTuple):
    """Room to work in."""

    positions: Structs[Position]
    delays: np.ndarray  # by gap


def new_scratch(routes: Routes) -> Scratch:
    # A customer brings at most two gaps, and a tour of its own can follow one of them.
    positions = 3 * len(routes.carrier) + len(routes.vehicles)
    return Scratch(Position.array(positions), np.zeros(len(routes.offers)))


@kernel(allocates=False)
def insert_each(data: ProblemData, schedule: Schedule, scratch: Scratch, queue: np.ndarray) -> int:
    """Lines 3 to 17 for the queue's customers, for a slice of work. Return how many were tried.

    The text checks every position and takes the best feasible one. Checking them best first gives
    the same one.
    """
    positions = scratch.positions
    schedule.effort.work = 0
    tried = 0
    while tried < len(queue) and schedule.effort.work < SLICE // 2:
        customer = queue[tried]
        tried += 1
        count = _gather_positions(data, schedule, scratch, customer)
        for _ in range(count):
            best = positions[0]
            for other in range(count):
                if positions[other].gain > best.gain:
                    best = positions[other]
            if try_insert(data, schedule, best.vehicle, best.gap, customer, best.alone):
                break
            best.gain = -math.inf
        if schedule.settings.split_on_demand and schedule.routes.carrier[customer] < 0:
            split_for(data, schedule, customer, scratch.delays)
    return tried


@inner_kernel(inline="source")
def _gather_positions(
    data: ProblemData, schedule: Schedule, scratch: Scratch, customer: int
) -> int:
    """Split the tours that need it, and list the customer's positions. Return how many."""
    routes = schedule.routes
    settings = schedule.settings
    count = 0
    for index in range(len(routes.vehicles)):
        vehicle = routes.vehicles[index]
        if not vehicle.checked:
            split_tours(data, schedule, index, scratch.delays)
        if redundant(routes.vehicles, index):
            continue
        make_offers(data, routes, index, customer)
        schedule.effort.work += 10 + vehicle.stop_count
        idle = vehicle.stop_count == 1
        for gap in range(vehicle.stop_count):
            for alone in range(2 if idle or settings.own_tours else 1):
                offer = routes.offers[gap][alone]
                if acceptable(offer, settings.skip_losses and not idle):
                    position = scratch.positions[count]
                    position.gain = offer.gain
                    position.vehicle = index
                    position.gap = gap
                    position.alone = alone
                    count += 1
    return count


@kernel(allocates=False)
def shake(data: ProblemData, schedule: Schedule, count: int, position: int) -> None:
    """Remove `count` successive customers from each route, after its first `position`.

    That can leave a schedule infeasible: a tour that may now leave later needs the line at another
    time, or a short cut is gone. Then more go: the next of a route that cannot be driven, or the
    order that is most overdue.
    """
    for index in range(len(schedule.routes.vehicles)):
        _shake_route(data, schedule.routes, index, count, position)
    while not plan_production(schedule):
        _remove_most_overdue(data, schedule.routes)


@inner_kernel(inline="source")
def _shake_route(data: ProblemData, routes: Routes, index: int, count: int, position: int) -> None:
    stops = routes.stops[index]
    vehicle = routes.vehicles[index]
    served = 0
    for place in range(vehicle.stop_count):
        served += stops[place].site > 0
    left = count
    skip = position % max(1, served)
    while served and (left > 0 or not drivable(vehicle)):
        skip = skip if skip < served else 0
        place = 1
        passed = 0
        while passed < skip or not stops[place].site:
            passed += stops[place].site > 0
            place += 1
        remove(data, routes, index, as_int(place))
        left -= 1
        served -= 1


@inner_kernel(inline="source")
def _remove_most_overdue(data: ProblemData, routes: Routes) -> None:
    """Remove that order, and then its neighbours until its route can be driven."""
    worst = as_int(0)
    most = -math.inf
    for customer in range(1, len(routes.jobs)):
        job = routes.jobs[customer]
        overdue = job.start + job.duration - job.due
        if routes.carrier[customer] >= 0 and overdue > most:
            worst = customer
            most = overdue
    index = routes.carrier[worst]
    place = place_of(routes, worst)
    remove(data, routes, index, place)
    while not drivable(routes.vehicles[index]):
        place = min(place, routes.vehicles[index].stop_count - 2)
        if routes.stops[index][place].site == 0:
            place -= 1
        remove(data, routes, index, place)
