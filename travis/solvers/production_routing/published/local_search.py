"""Improving the routes within periods, by variable neighbourhood descent."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from travis.problems.production_routing.plan import Plan
from travis.solvers.kit.parts import Parts
from travis.solvers.kit.wording import variables
from travis.solvers.production_routing.published.steps import (
    cost_change,
    stop_if_interrupted,
)
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control
from travis.solvers.routing.moves import Kind, apply_move, best_move
from travis.solvers.routing.network import Network, Routes
from travis.solvers.routing.wording import MOVES, rewired


def improve_routes(
    solution: Solution,
    periods: Iterable[int],
    kinds: Sequence[Kind],
    control: Control,
    parts: Parts | None = None,
) -> Solution:
    """The solution with locally optimal routes in these periods."""
    improved = {}
    told = (solution, solution.plan) if parts else None
    for t in periods:
        improved[t] = solution.routes[t]
        for kind, routes in _descend(solution.network(t), solution.routes[t], kinds, control):
            improved[t] = routes
            if parts and told:
                told = _tell(parts, *told, t, kind, routes)
    return solution.with_routes(improved)


def _descend(
    network: Network, routes: Routes, kinds: Sequence[Kind], control: Control
) -> Iterator[tuple[Kind, Routes]]:
    """Make the best move of the first kind that gains anything, until none does."""
    check = partial(stop_if_interrupted, control)
    level = 0
    while routes and level < len(kinds):
        move = best_move(network, routes, kinds[level], check)
        if move and move.change < 0:
            routes = apply_move(routes, move)
            yield kinds[level], routes
            level = 0
        else:
            level += 1


def _tell(
    parts: Parts, before: Solution, plan: Plan, t: int, kind: Kind, routes: Routes
) -> tuple[Solution, Plan]:
    """Add a move, and return where it leads. Only its period of the plan is written anew."""
    after = before.with_routes({t: routes})
    stops = {stop.customer: stop for stop in plan.periods[t].stops}
    driven = tuple(tuple(stops[i] for i in route) for route in routes if route)
    plan = Plan(
        (*plan.periods[:t], plan.periods[t]._replace(routes=driven), *plan.periods[t + 1 :])
    )
    parts.add(
        "descend",
        f"In period {t + 1}, {MOVES[kind]}",
        cost_change(after, before),
        moved=rewired(before.routes[t], routes),
        variables=variables(period=t + 1),
        periods=(t + 1,),
        current=plan,
        current_value=after.cost,
    )
    return after, plan
