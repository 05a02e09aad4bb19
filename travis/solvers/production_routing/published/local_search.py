"""Improving the routes within periods, by variable neighbourhood descent."""

from collections.abc import Iterable, Sequence
from functools import partial

from travis.solvers.production_routing.published.steps import stop_if_interrupted
from travis.solvers.production_routing.solution import Solution
from travis.solvers.protocol import Control
from travis.solvers.routing.moves import Kind, apply_move, best_move
from travis.solvers.routing.network import Network, Routes


def improve_routes(
    solution: Solution, periods: Iterable[int], kinds: Sequence[Kind], control: Control
) -> Solution:
    """The solution with locally optimal routes in these periods."""
    routes = {t: _descend(solution.network(t), solution.routes[t], kinds, control) for t in periods}
    return solution.with_routes(routes)


def _descend(network: Network, routes: Routes, kinds: Sequence[Kind], control: Control) -> Routes:
    """Make the best move of the first kind that gains anything, until none does."""
    check = partial(stop_if_interrupted, control)
    level = 0
    while routes and level < len(kinds):
        move = best_move(network, routes, kinds[level], check)
        if move and move.change < 0:
            routes = apply_move(routes, move)
            level = 0
        else:
            level += 1
    return routes
