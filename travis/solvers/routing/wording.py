"""What steps say of the local search's moves."""

from itertools import pairwise

from travis.solvers.routing.moves import Kind
from travis.solvers.routing.network import Routes

MOVES = {
    Kind.RELOCATE: "move a customer to another route",
    Kind.SWAP: "swap two customers of different routes",
    Kind.TAILS: "let two routes exchange their ends (2-opt*)",
    Kind.REVERSE: "drive a stretch of a route backwards (2-opt)",
    Kind.EXCHANGE: "swap two customers of one route",
    Kind.SHIFT: "move a customer within its route",
    Kind.SHIFT_PAIR: "move two successive customers within their route",
}


def rewired(before: Routes, after: Routes) -> tuple[int, ...]:
    """The customers at the ends of the legs that only one of the two drives, in any direction."""
    return tuple(sorted({site for leg in _legs(before) ^ _legs(after) for site in leg if site}))


def _legs(routes: Routes) -> set[frozenset[int]]:
    return {frozenset(leg) for route in routes for leg in pairwise((0, *route, 0))}
