"""What one worker's moves work with: random numbers, settings and scratch arrays."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.ruin_recreate.kernels.problem import SearchProblem

# The kinds of insertion position.
BETWEEN_STOPS = 0
ENDS_TOUR = 1  # the vehicle then returns to the plant; the later stops become its next tour
STARTS_TOUR = 2  # the vehicle returns to the plant first; the later stops follow the customer

PATIENCE = 4
"""The failed full checks after which a move gives a customer up."""

_NEIGHBOURS = 48
"""The customers, nearest first, among whom a ruin spreads from its seed."""

_FIRST_DETOUR_WEIGHT = 1e-6
"""Until there is a solution to measure it against, a detour only breaks ties."""


class Parameters(Struct):
    """The options that a move reads."""

    most_removed: int  # customers
    longest_string: int  # consecutive stops
    offers: int  # unserved customers to try near each end of the ruin, and at random
    blink_rate: float  # the chance that a position is overlooked


class Policy(Struct):
    """How to insert, in the iteration in hand."""

    detour_weight: float  # what a unit of detour adds to a position's score
    waiting_weight: float  # the share of waiting that counts as detour
    blink_rate: float  # the chance that a position is overlooked
    patience: int  # failed full checks before a customer is given up
    thorough: bool  # overlook no position and no vehicle
    forced: bool  # insert at a loss too
    free_fleet: bool  # count every vehicle as paid for


class Counts(Struct):
    """How full the scratch arrays are, and how much work they have seen."""

    pooled: int  # customers in the pool
    removed: int  # the first so many of them were taken out by the ruin
    positions: int  # of the customer in hand
    slots: int  # likewise
    effort: int  # a count of scans and full checks, which stands in for time
    halt: int  # in a replay: the move stops before this turn of the pool, counted from 1


class Shortlist(Struct):
    """The state of the search for a customer's best few positions."""

    most: int  # positions to keep
    worst: int  # the index of the worst one, once there are `most`
    cutoff: float  # its score, which a further position must beat


class Position(Struct):
    """An insertion position that has passed the filters."""

    vehicle: int
    tour: int  # 0 for the first tour of an idle vehicle
    before: int  # the customer after whom it lies, or 0
    kind: int  # BETWEEN_STOPS, ENDS_TOUR or STARTS_TOUR
    cost: float  # of the vehicle, the travel and the estimated lateness
    score: float  # the cost and the weighted detour; the lowest is tried first
    earliest_completion: float  # of the order, lest it expire
    latest_departure: float  # of the tour
    repriced: bool  # the score comes from a full check


class Slot(Struct):
    """A place in an interleaved production order that has room for the order in hand."""

    place: int  # its index in the production order
    earliest_start: float  # when the order before it is complete
    latest_end: float  # when the order after it must start
    score: float  # its distance from where the position would have it; the lowest is tried first


class Workspace(NamedTuple):
    """One worker's own. The *pool* is the customers whom a move tries to insert."""

    rng: np.ndarray
    parameters: Parameters
    policy: Policy
    counts: Counts
    shortlist: Shortlist
    positions: Structs[Position]
    slots: Structs[Slot]
    pool: np.ndarray
    in_pool: np.ndarray  # by customer
    keys: np.ndarray  # by which the pool, or a row of neighbours, is being sorted
    neighbours: np.ndarray  # a row for each customer, filled when it is first needed


def new_workspace(problem: SearchProblem, parameters: Parameters, rng: np.ndarray) -> Workspace:
    size = len(problem.data.sites)
    # Three kinds after each stop, one more before each tour, and one for each idle vehicle.
    most_positions = 4 * size + len(problem.data.vehicles)
    return Workspace(
        rng=rng,
        parameters=parameters,
        policy=Policy.one(detour_weight=_FIRST_DETOUR_WEIGHT),
        counts=Counts.one(),
        shortlist=Shortlist.one(),
        positions=Position.array(most_positions),
        slots=Slot.array(size + 1),
        pool=np.zeros(size, np.int64),
        in_pool=np.zeros(size, np.bool_),
        keys=np.zeros(size + _NEIGHBOURS),
        neighbours=np.zeros((size, min(_NEIGHBOURS, size - 1)), np.int32),
    )


@inner_kernel(inline="always")
def roulette(rng: np.ndarray, shares: tuple[float, ...]) -> int:
    """Roulette-wheel selection of an operator: index k with the chance `shares[k]`."""
    left = uniform(rng)
    index = 0
    while index < len(shares) - 1 and left >= shares[index]:
        left -= shares[index]
        index += 1
    return index
