"""What a search needs beside its routes: parameters, state, look-up tables and scratch space."""

import math
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.kit.neighbours import nearest
from travis.solvers.routing.network import Network

_NEAR = 64  # customers around a seed, whose routes may lose a string


class Tuning(NamedTuple):
    """The method's parameters. The first two are c̄ and Lmax in the paper."""

    removed: float = 10.0  # the mean number of customers that an iteration takes out
    string: float = 10.0  # the most that it takes out of one route
    new_route: float = 0.1  # the share of iterations that must open a route, under a load cost
    cross: float = 0.1  # the share that begins with an exchange of route ends
    feasible: float = 0.4  # the share that should end without an overload
    neighbours: int = 12  # how many near customers' routes a quick insertion tries


class SearchState(Struct):
    iteration: int
    best_cost: float  # infinite until some routes fit
    penalty: float  # the price of a unit of overload
    fair_penalty: float  # a customer's cost over its quantity: the scale of `penalty`
    fitting: int  # iterations without an overload since the penalty was last adapted
    temperature: float  # of the next iteration
    verdict: int  # on the last iteration
    change: float  # what it added to the penalised cost, before any undo
    allowed: float  # the greatest change that it would accept


class Workspace(NamedTuple):
    """Of one search on n customers and R routes."""

    tuning: Tuning
    state: SearchState
    rng: np.ndarray
    directed: bool  # whether a route's cost depends on its direction
    inbound: np.ndarray  # (n + 1, n + 1) the distances transposed, so that a scan reads one row
    near: np.ndarray  # (n + 1, k) each customer itself, then its nearest customers
    best: np.ndarray  # (n + R + 1,) the best routes, flat
    keys: np.ndarray  # (n,) by which the removed customers are sorted
    candidates: np.ndarray  # (R + 1,) the routes to try for a customer
    marks: np.ndarray  # (R + 1,) see `new_mark`

    @classmethod
    def of(cls, network: Network, routes: int, tuning: Tuning, rng: np.ndarray) -> "Workspace":
        distance = network.distance
        customers = len(distance) - 1
        symmetric = np.array_equal(distance, distance.T)
        return cls(
            tuning=tuning,
            state=SearchState.one(best_cost=math.inf),
            rng=rng,
            directed=network.load_cost > 0 or not symmetric,
            inbound=distance if symmetric else np.ascontiguousarray(distance.T),
            near=nearest(distance, _NEAR),
            best=np.zeros(customers + routes + 1, np.int64),
            keys=np.zeros(customers),
            candidates=np.zeros(routes + 1, np.uint32),
            marks=np.zeros(routes + 1, np.int64),
        )


@inner_kernel(inline="always")
def new_mark(marks: np.ndarray) -> int:
    """Begin an empty set of routes: route r is in it once `marks[r]` equals the result.

    The counter is the last entry, which is the "route" of the customers that are out. So that one
    is in every set from the start, and is skipped with no test of its own.
    """
    marks[-1] += 1
    return marks[-1]
