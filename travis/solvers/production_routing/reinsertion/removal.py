"""Ruin: removing visits near a seed customer.

Strings follow Christiaens and Vanden Berghe (2020), here cut from the routes of several periods.
"""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import as_int, inner_kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.kit.rng import below, uniform
from travis.solvers.production_routing.problem_data import ProblemData
from travis.solvers.production_routing.reinsertion.linked_solution import (
    LinkedSolution,
    book_delivery,
    drop_visit,
)

NO_PERIOD = -1

_CLUSTER_SHARE = 0.3  # of removals take a few neighbours out of many periods; the rest cut strings
_LARGEST_CLUSTER = 4  # customers
_CLUSTER_REACHES = 10  # a cluster's periods reach 2 to 11 either way
_MOST_REMOVED = 10  # visits, in all strings together
_LONGEST_STRING = 7
_STRING_REACHES = 3  # the customers of strings may move 1 to 3 periods either way
_ROUTING_SHARE = 0.2  # of string removals allow no new visit in another period
_ONE_PERIOD_SHARE = 0.5  # of the others cut one period's routes; the rest cut three periods'


class Move(Struct):
    """What an iteration did."""

    number: int  # of the iteration, from 1
    removed: int  # how many customers lost visits
    first: int  # the first period in which they may get new ones
    last: int  # and the last
    opened: int  # the period that got a setup, or NO_PERIOD
    closed: int  # the period that lost one, or NO_PERIOD
    outcome: int  # one of the four in `annealing`
    change: float  # of the objective's value; for a pruned move, the bound before the flow
    heat: float  # the temperature
    allowed: float  # the greatest change that is accepted


class Removal(NamedTuple):
    """The present move, and whom it has removed."""

    move: Move
    customers: np.ndarray  # (n,) the first `move.removed` wait for reinsertion
    removed_in: np.ndarray  # (n + 1,) the last iteration that removed each customer
    cut_in: np.ndarray  # for each node, the last iteration that cut its route


def empty_removal(data: ProblemData, solution: LinkedSolution) -> Removal:
    return Removal(
        move=Move.one(),
        customers=np.zeros(data.n, np.int64),
        removed_in=np.zeros(data.n + 1, np.int64),
        cut_in=np.zeros(len(solution.nodes), np.int64),
    )


@inner_kernel
def remove_visits(
    data: ProblemData,
    solution: LinkedSolution,
    removal: Removal,
    neighbours: np.ndarray,
    rng: np.ndarray,
) -> None:
    """Remove visits around a random one, and note in which periods new ones are allowed."""
    move = removal.move
    seed = 1 + below(rng, data.n)
    t = _random_visit(data, solution, seed, rng)
    if uniform(rng) < _CLUSTER_SHARE:
        reach = 2 + below(rng, as_int(_CLUSTER_REACHES))
        move.first = max(0, t - reach)
        move.last = min(data.periods - 1, t + reach)
        size = min(1 + below(rng, as_int(_LARGEST_CLUSTER)), data.n)
        for rank in range(size):
            for period in range(move.first, move.last + 1):
                _remove_visit(data, solution, removal, as_int(neighbours[seed, rank]), period)
        return
    move.first = t
    move.last = t
    first_cut = t
    last_cut = t
    if uniform(rng) >= _ROUTING_SHARE:
        move.first = max(0, t - 1 - below(rng, as_int(_STRING_REACHES)))
        move.last = min(data.periods - 1, t + 1 + below(rng, as_int(_STRING_REACHES)))
        if uniform(rng) >= _ONE_PERIOD_SHARE:
            first_cut = max(move.first, t - 1)
            last_cut = min(move.last, t + 1)
    _remove_strings(data, solution, removal, neighbours[seed], first_cut, last_cut, rng)


@inner_kernel(inline="source")
def _random_visit(data: ProblemData, solution: LinkedSolution, i: int, rng: np.ndarray) -> int:
    """The period of one of the customer's visits, by reservoir sampling; any if it has none."""
    chosen = below(rng, data.periods)
    visits = 0
    for t in range(data.periods):
        if solution.route_of[i, t]:
            visits += 1
            if below(rng, visits) == 0:
                chosen = t
    return chosen


@inner_kernel(inline="source")
def _remove_strings(
    data: ProblemData,
    solution: LinkedSolution,
    removal: Removal,
    nearby: np.ndarray,
    first: int,
    last: int,
    rng: np.ndarray,
) -> None:
    """Cut a string at each nearby customer in turn, in one of the periods; no route twice."""
    remaining = 2 + below(rng, as_int(_MOST_REMOVED - 1))
    width = last - first + 1
    for rank in range(len(nearby)):
        i = as_int(nearby[rank])
        offset = below(rng, width)
        for step in range(width):
            t = first + (offset + step) % width
            route = solution.route_of[i, t]
            if route and removal.cut_in[route] != removal.move.number:
                removal.cut_in[route] = removal.move.number
                length = min(1 + below(rng, as_int(_LONGEST_STRING)), remaining)
                remaining -= _remove_string(data, solution, removal, i, t, length, rng)
                break
        if remaining <= 0:
            break


@inner_kernel(inline="source")
def _remove_string(
    data: ProblemData,
    solution: LinkedSolution,
    removal: Removal,
    i: int,
    t: int,
    length: int,
    rng: np.ndarray,
) -> int:
    """Remove up to `length` visits in a row, customer i's among them. Returns how many."""
    links = solution.links[t]
    stop = i
    for _ in range(below(rng, length)):
        if links[stop].previous:
            stop = as_int(links[stop].previous)
    removed = 0
    while stop and removed < length:
        following = as_int(links[stop].next)
        _remove_visit(data, solution, removal, stop, t)
        stop = following
        removed += 1
    return removed


@inner_kernel
def _remove_visit(
    data: ProblemData, solution: LinkedSolution, removal: Removal, i: int, t: int
) -> None:
    """Drop the visit, if there is one, and list the customer for reinsertion."""
    move = removal.move
    if solution.route_of[i, t]:
        book_delivery(data, solution, i, t, solution.delivered[i, t] - solution.delivered[i, t + 1])
        drop_visit(data, solution, i, t)
    if removal.removed_in[i] != move.number:
        removal.removed_in[i] = move.number
        removal.customers[move.removed] = i
        move.removed += 1
