"""The moves that RFPS weighs and makes, in words."""

import math
from copy import deepcopy
from typing import Any

import numpy as np

from travis.core.numbers import pretty
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import variables
from travis.solvers.perishable.model.problem_data import ProblemData
from travis.solvers.perishable.published.mvmtp import penalised
from travis.solvers.perishable.published.mvmtp.penalised import Iteration, Memory, Move
from travis.solvers.perishable.published.mvmtp.routes import Routes, plan_of
from travis.solvers.perishable.published.mvmtp.schrage import Line
from travis.solvers.protocol import Outcome

_MOST_WEIGHED = 40
"""With more customers, weighing each one's moves again would hold up a step."""
_RUNNERS_UP = 3


def describe(routes: Routes, move: Move, home: int) -> tuple[str, str, dict[str, Any]]:
    """A move of a customer from the vehicle `home`: its words, its kind, and whom it touches."""
    customer = int(move.customer)
    numbers = routes.vehicles["number"]
    if move.vehicle == len(numbers):
        words = f"Remove customer {customer} from vehicle {numbers[home]}"
        return words, "removal", {"removed": (customer,)}
    where = f"{'a new tour' if move.alone else 'a tour'} of vehicle {numbers[move.vehicle]}"
    if home < 0:
        return f"Insert customer {customer} in {where}", "insertion", {"inserted": (customer,)}
    words = f"Move customer {customer} from vehicle {numbers[home]} to {where}"
    if home == move.vehicle:
        place = "a new tour" if move.alone else "another place"
        words = f"Move customer {customer} to {place} in the route of vehicle {numbers[home]}"
    return words, "relocation", {"moved": (customer,)}


def production_with(routes: Routes, production: tuple[int, ...], customer: int) -> tuple[int, ...]:
    """The production order until the line is planned again: a newcomer's order comes last."""
    kept = tuple(job for job in production if routes.carrier[job] >= 0)
    is_new = routes.carrier[customer] >= 0 and customer not in kept
    return (*kept, customer) if is_new else kept


def tell_runners_up(
    data: ProblemData,
    state: tuple[Routes, Line, Memory],
    iteration: Iteration,
    production: tuple[int, ...],
    parts: Parts,
) -> None:
    """The best moves of other customers than the chosen one, weighed again on a copy."""
    customers = np.arange(1, len(data.sites))
    if len(customers) > _MOST_WEIGHED:
        return
    chosen = state[2].move
    routes, line, memory = deepcopy(state)
    moves = []
    for customer in customers[customers != chosen.customer]:
        move = Move.one(cost=math.inf)
        queue = np.array([customer])
        penalised.scan(data, routes, line, memory._replace(move=move), iteration, queue)
        if move.customer:
            moves.append(move)
    for move in sorted(moves, key=lambda move: move.cost)[:_RUNNERS_UP]:
        after = deepcopy(routes)
        words, _, touched = describe(routes, move, int(routes.carrier[move.customer]))
        penalised.make(data, after, move)
        parts.add(
            "weigh",
            words,
            f"it scores {pretty(-move.cost)}, and the best move scores {pretty(-chosen.cost)}",
            Outcome.REJECTED,
            tried=plan_of(after, production_with(after, production, int(move.customer))),
            variables=variables(customer=move.customer, score=-move.cost),
            **touched,
        )
