"""The neighbourhood of RFPS: move one customer, at a price for whatever the schedule breaks."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_bool, as_int, inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    Vehicle,
    drivable,
    insert,
    make_offers,
    place_of,
    redundant,
    remove,
)
from travis.solvers.perishable.published.mvmtp.schrage import Line, schrage
from travis.solvers.perishable.published.setup import NEVER

OVERLOAD, TIME_WARP, EXCESS_AGE, LINE_DELAY = range(4)
"""The faults that have a price."""


class Move(Struct):
    """The cheapest move of this iteration so far."""

    cost: float  # of the schedule after it: its penalties less its value
    customer: int  # 0 if there is none
    vehicle: int  # one beyond the last to leave the customer unserved
    gap: int
    alone: int  # 1 for a tour of its own
    work: int  # that the last call of `scan` did


class Memory(NamedTuple):
    """An attribute is a customer and its vehicle. The last column stands for not being served."""

    tabu_until: np.ndarray  # by attribute: the last iteration in which it is tabu
    uses: np.ndarray  # by attribute: how often it was added
    prices: np.ndarray  # by fault: of one unit
    move: Move


class Iteration(NamedTuple):
    """What the moves of one iteration are held against."""

    number: int
    cost: float  # of the current schedule
    best_value: float
    frequency_penalty: float  # for each earlier use of its attribute, on a move that gains nothing
    new_tours_anywhere: bool


def new_memory(n: int, vehicles: int, prices: np.ndarray) -> Memory:
    attributes = (n + 1, vehicles + 1)
    return Memory(
        np.zeros(attributes, np.int64), np.zeros(attributes, np.int64), prices, Move.one()
    )


def make(data: ProblemData, routes: Routes, move: Move) -> None:
    """Change the routes by a move that `scan` has found."""
    customer = int(move.customer)
    if (home := int(routes.carrier[customer])) >= 0:
        remove(data, routes, home, place_of(routes, customer))
    if move.vehicle < len(routes.vehicles):
        insert(data, routes, move.vehicle, move.gap, customer, move.alone)


@kernel(allocates=False)
def scan(
    data: ProblemData,
    routes: Routes,
    line: Line,
    memory: Memory,
    iteration: Iteration,
    queue: np.ndarray,
) -> int:
    """Weigh all moves of the queue's customers, for a slice of work. Return for how many."""
    unserved = len(routes.vehicles)
    memory.move.work = 0
    done = 0
    while done < len(queue) and memory.move.work < SLICE // 2:
        customer = queue[done]
        done += 1
        home = routes.carrier[customer]
        home_gap = 0
        was_alone = 0
        if home >= 0:
            home_gap = place_of(routes, customer) - 1
            was_alone = remove(data, routes, home, home_gap + 1)
            _consider(routes, line, memory, iteration, customer, unserved, as_int(0), as_int(0))
        for index in range(len(routes.vehicles)):
            if not redundant(routes.vehicles, index):
                make_offers(data, routes, index, customer)
                if index == home:  # going back is no move
                    routes.offers[home_gap][was_alone].time_warp = math.inf
                _scan_route(data, routes, line, memory, iteration, customer, index)
        if home >= 0:
            insert(data, routes, home, home_gap, customer, was_alone)
    return done


@inner_kernel(inline="source")
def _scan_route(
    data: ProblemData,
    routes: Routes,
    line: Line,
    memory: Memory,
    iteration: Iteration,
    customer: int,
    index: int,
) -> None:
    """Weigh the offers of one route.

    A move is priced in stages: in constant time, by timing its route, and by Schrage's schedule.
    Each stage can only add to the price, so a move goes on to the next only while it may still be
    the cheapest.
    """
    prices = memory.prices
    move = memory.move
    vehicle = routes.vehicles[index]
    base = -vehicle.value  # the cost of all routes, without the penalties of this one
    for other in range(len(routes.vehicles)):
        if other != index:
            base += _penalty(routes.vehicles[other], prices) - routes.vehicles[other].value
    last = vehicle.stop_count - 1
    move.work += 10 + 2 * last + len(routes.vehicles)
    tabu = memory.tabu_until[customer, index] >= iteration.number
    aspiration = -iteration.best_value if tabu else math.inf
    for gap in range(last + 1):
        for alone in range(2 if iteration.new_tours_anywhere or gap == 0 or gap == last else 1):
            offer = routes.offers[gap][alone]
            if offer.time_warp >= NEVER:
                continue
            least = base + prices[OVERLOAD] * offer.overload + prices[TIME_WARP] * offer.time_warp
            # On a route that lacks a road, rounding makes the offers' sums worthless.
            if least - offer.gain < min(move.cost, aspiration) - EPS or vehicle.time_warp >= NEVER:
                insert(data, routes, index, gap, customer, alone)
                _consider(routes, line, memory, iteration, customer, index, gap, alone)
                remove(data, routes, index, gap + 1)
                move.work += 3 * last


@inner_kernel
def _consider(
    routes: Routes,
    line: Line,
    memory: Memory,
    iteration: Iteration,
    customer: int,
    index: int,
    gap: int,
    alone: int,
) -> None:
    """Keep the move that led to the routes as they are, if it is allowed and the cheapest yet."""
    move = memory.move
    value, penalty = _value_and_penalty(routes, memory.prices)
    tabu = memory.tabu_until[customer, index] >= iteration.number
    may_aspire = penalty == 0 and value > iteration.best_value + EPS
    if penalty - value >= move.cost - EPS or (tabu and not may_aspire):
        return
    lateness = schrage(line, as_bool(False))
    line_delay = lateness if lateness > EPS else 0.0
    move.work += 4 * len(line.jobs)
    cost = penalty + memory.prices[LINE_DELAY] * line_delay - value
    if cost >= iteration.cost - EPS:
        cost += iteration.frequency_penalty * memory.uses[customer, index]
    if cost < move.cost - EPS and not (tabu and line_delay > 0):
        move.cost = cost
        move.customer = customer
        move.vehicle = index
        move.gap = gap
        move.alone = alone


@inner_kernel(inline="always")
def _value_and_penalty(routes: Routes, prices: np.ndarray) -> tuple[float, float]:
    """The routes' value, and their penalties: infinite if they use a missing road."""
    value = 0.0
    penalty = 0.0
    for index in range(len(routes.vehicles)):
        vehicle = routes.vehicles[index]
        value += vehicle.value
        if not drivable(vehicle):
            penalty += _penalty(vehicle, prices) if vehicle.time_warp < NEVER else math.inf
    return value, penalty


@inner_kernel(inline="always")
def _penalty(vehicle: Vehicle, prices: np.ndarray) -> float:
    return (
        prices[OVERLOAD] * vehicle.overload
        + prices[TIME_WARP] * vehicle.time_warp
        + prices[EXCESS_AGE] * vehicle.excess_age
    )
