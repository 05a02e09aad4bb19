"""The matheuristic of Kyee and Moin (2018).

Phase 1 allocates the deliveries, phase 2 routes them by splitting giant tours, and phase 3 is a
variable neighbourhood search (Mladenović and Hansen, 1997).
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.core.options import option
from travis.core.words import counted
from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import variables
from travis.solvers.production_routing.construction import coordinates
from travis.solvers.production_routing.published import allocation
from travis.solvers.production_routing.published.local_search import improve_routes
from travis.solvers.production_routing.published.narration import (
    in_brief,
    periods_of,
    tell_transfer,
)
from travis.solvers.production_routing.published.steps import (
    Interrupted,
    cost_change,
    empty_incumbent,
    report,
    shown,
    stop_if_interrupted,
)
from travis.solvers.production_routing.published.transfers import (
    Transfer,
    TransferKind,
    random_transfer,
)
from travis.solvers.production_routing.solution import Solution, travel_cost
from travis.solvers.protocol import Control, Outcome, Step, Table, Task
from travis.solvers.routing.moves import Kind
from travis.solvers.routing.network import fits
from travis.solvers.routing.split import split
from travis.solvers.routing.tours import nearest_tour, sweep_tour

LOCAL_SEARCHES = (
    Kind.RELOCATE,  # R1: 1-insertion between routes
    Kind.TAILS,  # R2: 2-opt between routes
    Kind.REVERSE,  # R3: 2-opt within a route
    Kind.EXCHANGE,  # R4: swap
    Kind.SHIFT,  # R5: 1-insertion
    Kind.SHIFT_PAIR,  # R6: 2-insertion
)
_SHAKES = (TransferKind.FORWARD, TransferKind.BACKWARD, TransferKind.SWAP, TransferKind.TRANSFER)
_MAKE_TABU = (TransferKind.SWAP, TransferKind.TRANSFER)
_TRIES = 20  # at finding each feasible move of a shake


@dataclass(frozen=True)
class Options(allocation.Options):
    neighbourhoods: int = option(3, "The most moves in one shake (k max).", minimum=1, maximum=100)
    tenure: int = option(
        5, "For how many iterations a swapped or transferred customer is tabu.", minimum=0
    )
    forward: float = option(
        0.25, "The share of forward transfers among the moves.", minimum=0, maximum=1
    )
    backward: float = option(0.25, "The share of backward transfers.", minimum=0, maximum=1)
    swap: float = option(
        0.25, "The share of swaps. What is left goes to transfers.", minimum=0, maximum=1
    )
    shakes: int = option(2000, "The number of iterations when the run has no limit.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.forward + self.backward + self.swap > 1 + 1e-9:
            raise InputError(
                "the shares of forward transfers, backward transfers and swaps add up to more"
                " than 1"
            )


class _Shake(NamedTuple):
    """An iteration, and what came of it."""

    k: int
    moves: list[Transfer]
    periods: list[int]  # whose routes the local search went through
    current: Solution
    candidate: Solution
    gains: bool


def solve(task: Task, options: Options, control: Control) -> Iterator[Step]:
    incumbent = empty_incumbent()
    with suppress(Interrupted):
        allocated = yield from allocation.first_phase(task.instance, options, control, incumbent)
        if allocated is None:
            return
        start = _split_giant_tours(allocated, coordinates(task.instance), control)
        move = "Split a giant tour in each period"
        reason = cost_change(start, allocated)
        yield report(incumbent, 0, "route", move, Outcome.ACCEPTED, reason, start)
        yield from _search(start, options, control, incumbent)


def _split_giant_tours(solution: Solution, points: np.ndarray, control: Control) -> Solution:
    """Phase 2. The paper names the sweep and describes the nearest neighbour; the cheaper wins."""
    cost = partial(travel_cost, solution.data)
    routes = {}
    for t in range(solution.data.periods):
        stop_if_interrupted(control)
        network = solution.network(t)
        served = solution.served(t)
        tours = (sweep_tour(points, served), nearest_tour(network, served))
        splits = [split(network, tour) for tour in tours]
        fitting = [found for found in splits if fits(network, found)]
        routes[t] = min(fitting, key=cost, default=solution.routes[t])
    return solution.with_routes(routes)


def _search(
    current: Solution, options: Options, control: Control, incumbent: Incumbent[Plan]
) -> Iterator[Step]:
    """Phase 3: shake by k moves and descend. A gain resets k to 1, and a failure raises it."""
    rng = np.random.default_rng(control.seed)
    k = 1
    due = control.budget  # the iteration of the next step, unless a gain comes sooner
    tabu: dict[int, int] = {}  # the last iteration in which each customer is tabu
    unsearched = set(
        range(current.data.periods)
    )  # whose routes are not known to be locally optimal
    for iteration in range(1, options.shakes + 1) if control.unlimited else count(1):
        tabu = {customer: until for customer, until in tabu.items() if until >= iteration}
        moves = _shake(current, k, options, rng, tabu, iteration)
        shaken = moves[-1].solution if moves else current
        periods = sorted(unsearched.union(*(move.periods for move in moves)))
        if parts := Parts(control, iteration):
            _tell_shake(parts, current, k, moves)
        candidate = improve_routes(shaken, periods, LOCAL_SEARCHES, control, parts)
        gains = incumbent.better(candidate.cost, current.cost)
        if gains or iteration >= due or (control.unlimited and iteration == options.shakes):
            shake = _Shake(k, moves, periods, current, candidate, gains)
            yield _step(incumbent, iteration, shake, tabu, parts)
            due = iteration + control.budget
        if gains or not moves:
            unsearched.clear()
        current = candidate if gains else current
        k = 1 if gains else k % options.neighbourhoods + 1


def _step(
    incumbent: Incumbent[Plan], iteration: int, shake: _Shake, tabu: dict[int, int], parts: Parts
) -> Step:
    k, moves, periods, current, candidate, gains = shake
    made = ", and ".join(map(in_brief, moves)) or "nothing, as no allowed move is found"
    left = tuple(sorted((i, until - iteration) for i, until in tabu.items() if until > iteration))
    return report(
        incumbent,
        iteration,
        "move" if gains else "stay",
        f"Shake by {made}",
        Outcome.ACCEPTED if gains else Outcome.REJECTED,
        f"{cost_change(candidate, current)} after the local search",
        candidate,
        moved=tuple(dict.fromkeys(i for move in moves for i in move.customers)),
        state=(Table("Tabu list", ("customer", "iterations left"), left),),
        variables=variables(k=k, change=candidate.cost - current.cost),
        kind=moves[0].kind.value if len(moves) == 1 else f"shake by {len(moves)} moves",
        parts=parts.told(),
        tabu=left,
        periods=periods_of(moves) or tuple(t + 1 for t in periods),
    )


def _tell_shake(parts: Parts, current: Solution, k: int, moves: list[Transfer]) -> None:
    parts.add(
        "shake",
        f"Begin a shake by {counted(k, 'random move')} from the current plan",
        f"it costs {pretty(current.cost)}",
        variables=variables(k=k),
        periods=periods_of(moves[:1])[::-1],
        **shown(current),
    )
    for move in moves:
        tell_transfer(parts, move, current)
        current = move.solution


def _shake(
    solution: Solution,
    k: int,
    options: Options,
    rng: np.random.Generator,
    tabu: dict[int, int],
    iteration: int,
) -> list[Transfer]:
    """k feasible moves in a row, of random kinds, as far as they can be found. Adds to `tabu`."""
    thresholds = np.cumsum((options.forward, options.backward, options.swap))
    moves = []
    for _ in range(k * _TRIES):
        kind = _SHAKES[int(np.searchsorted(thresholds, rng.random(), side="right"))]
        if move := random_transfer(kind, solution, rng, tabu):
            moves.append(move)
            solution = move.solution
            if kind in _MAKE_TABU and options.tenure:
                tabu.update(dict.fromkeys(move.customers, iteration + options.tenure))
            if len(moves) == k:
                break
    return moves
