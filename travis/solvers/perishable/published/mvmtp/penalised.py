"""The neighbourhood of RFPS: move one customer, at a price for whatever the schedule then breaks."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import kernel
from travis.solvers.kernel import records
from travis.solvers.perishable.published.mvmtp.carlier import Line, carlier
from travis.solvers.perishable.published.mvmtp.routes import (
    Routes,
    insert,
    make_offers,
    place_of,
    redundant,
    remove,
)
from travis.solvers.perishable.published.sites import EPS, NEVER, SLICE, Sites, as_int


class Memory(NamedTuple):
    """An attribute is a customer and its vehicle. The last column stands for not being served."""

    until: np.ndarray  # the last iteration in which each attribute is tabu
    uses: np.ndarray  # how often each attribute was added
    price: (
        np.ndarray
    )  # of a unit of overload, of lateness, of time past expiry, and of delay on the line
    move: (
        np.ndarray
    )  # one record: the best move so far (cost, customer, vehicle, gap, alone), and work


class Rules(NamedTuple):
    iteration: int
    cost: float  # of the current schedule: its penalties less its value
    best_value: float
    wear: float  # what each earlier use of its attribute adds to a move that does not improve
    anywhere: bool


def new_memory(n: int, vehicles: int, prices: list[float]) -> Memory:
    until, uses = np.zeros((2, n + 1, vehicles + 1), np.int64)
    whole = dict.fromkeys(("customer", "vehicle", "gap", "alone", "work"), np.int64)
    return Memory(until, uses, np.array(prices), records(1, cost=np.float64, **whole))


@kernel
def _routing(routes: Routes, price: np.ndarray) -> tuple[float, float]:
    """The routes' value, and their penalties: infinite if they use a missing road."""
    value = penalty = 0.0
    for index in range(len(routes.vehicle)):
        it = routes.vehicle[index]
        value += it.value
        if it.overload + it.late + it.stale > EPS:
            penalty += (
                price[0] * it.overload + price[1] * it.late + price[2] * it.stale
                if it.late < NEVER
                else np.inf
            )
    return value, penalty


@kernel
def _consider(
    routes: Routes,
    line: Line,
    memory: Memory,
    rules: Rules,
    customer: int,
    index: int,
    gap: int,
    alone: int,
) -> None:
    """Keep the move that led to the routes as they are, if it is allowed and the cheapest so far."""
    move = memory.move[0]
    tabu = memory.until[customer, index] >= rules.iteration
    value, penalty = _routing(routes, memory.price)
    if penalty - value >= move.cost - EPS or (
        tabu and (penalty > 0 or value <= rules.best_value + EPS)
    ):
        return
    overdue, _ = carlier(line, as_int(1))
    move.work += 4 * len(line.job)
    cost = penalty + memory.price[3] * overdue - value
    if cost >= rules.cost - EPS:
        cost += rules.wear * memory.uses[customer, index]
    if cost < move.cost - EPS and not (tabu and overdue > 0):
        move.cost = cost
        move.customer = customer
        move.vehicle = index
        move.gap = gap
        move.alone = alone


@kernel
def scan(
    sites: Sites, routes: Routes, line: Line, memory: Memory, rules: Rules, queue: np.ndarray
) -> int:
    """Weigh every move of the queue's customers, until a slice's work is done. Return how many
    customers that was.

    A move is priced in stages: in constant time, by timing its route, and by Schrage's schedule.
    Each stage can only add to the price, so a move goes on to the next only while it may still be
    the cheapest.
    """
    job = line.job
    vehicle = routes.vehicle
    offer = routes.offer
    price = memory.price
    move = memory.move[0]
    nowhere = len(vehicle)
    none = as_int(0)
    move.work = done = 0
    while done < len(queue) and move.work < SLICE // 2:
        customer = queue[done]
        done = done + 1
        home = routes.carrier[customer]
        home_gap = 0
        was_alone = 0
        if home >= 0:
            home_gap = place_of(routes, customer) - 1
            was_alone = remove(sites, routes, job, home, home_gap + 1)
            _consider(routes, line, memory, rules, customer, nowhere, none, none)
        for index in range(len(vehicle)):
            it = vehicle[index]
            if redundant(routes, index):
                continue
            others = -it.value
            for other in range(len(vehicle)):
                if other != index:
                    its = vehicle[other]
                    others += (
                        price[0] * its.overload
                        + price[1] * its.late
                        + price[2] * its.stale
                        - its.value
                    )
            make_offers(sites, routes, index, customer)
            last = it.stops - 1
            move.work += 10 + 2 * last + len(vehicle)
            ceiling = (
                -rules.best_value if memory.until[customer, index] >= rules.iteration else np.inf
            )
            for gap in range(last + 1):
                for alone in range(2 if rules.anywhere or gap == 0 or gap == last else 1):
                    quote = offer[gap, alone]
                    if quote.late >= NEVER or (
                        index == home and gap == home_gap and alone == was_alone
                    ):
                        continue
                    least = others + price[0] * quote.overload + price[1] * quote.late - quote.gain
                    if least < min(move.cost, ceiling) - EPS or it.late >= NEVER:
                        insert(sites, routes, job, index, gap, customer, alone)
                        _consider(routes, line, memory, rules, customer, index, gap, alone)
                        remove(sites, routes, job, index, gap + 1)
                        move.work += 3 * last
        if home >= 0:
            insert(sites, routes, job, home, home_gap, customer, was_alone)
    return done
