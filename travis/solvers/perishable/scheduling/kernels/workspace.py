"""A worker's scratch space, its parameters and the prices of the move in hand."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.scheduling.kernels.problem import Index, Problem

MOST_PLACES = 64
"""The longest shortlist, which a replay fills."""


class Policy(Struct):
    """The options, and how the move in hand weighs a place."""

    most_removed: int
    longest_string: int
    offers: int
    usual_blink_rate: float
    blink_rate: float
    salt: np.uint64  # decides which places are overlooked
    wild: bool  # it overlooks many places, and tries some that seldom pay
    at_a_loss: bool  # a customer is inserted even if its prize does not cover its place
    travel_price: float  # beyond the true cost: a shorter route has room for more
    line_price: float  # likewise, of a line's time
    push_price: float  # of delaying other events; it only breaks ties
    overrun_price: float  # of delaying the last return, or a delivery that is late
    level: float  # the makespan, or 0: from here on a delay is an overrun
    width: int  # of the shortlist
    listed: int  # the places on it
    threshold: float  # a place must rank below this to get on it
    slot_count: int
    pooled: int
    removed: int  # the first so many of the pool were served before the move
    halt: int  # in a replay: the move stops before this turn of the pool, counted from 1
    t0: float
    t1: float
    t2: float
    t3: float
    t4: float
    t5: float
    t6: float
    t7: float
    t8: float
    t9: float


class Visit(Struct):
    """An event's state while times are propagated."""

    chain: int  # the arcs that led to its time, and the pivots among them; see `network`
    entry: Index  # not its own: the ring of waiting events runs through this column
    slots: Index  # of a job: the slots that lie before it on its line
    dirty: bool  # its time has yet to be passed on
    queued: bool


class Slot(Struct):
    """A place for a job on a line. The times are those of its completion."""

    line: Index
    previous: Index  # a job, or 0
    earliest: float
    latest: float
    undisturbed: float  # up to here it delays no other job
    tail: float
    cost: float  # of the line's time


class Place(Struct):
    """A place in a tour or a new tour, together with a slot."""

    rank: float  # its cost, with what breaks ties
    cost: float  # what it adds to the score
    tour: int  # 0 for a new one
    after: int  # a customer; for a new tour, the vehicle's previous departure; 0 for none
    vehicle: int
    line: int
    previous_job: int


class Workspace(NamedTuple):
    rng: np.ndarray
    policy: Policy
    pool: np.ndarray  # the customers to insert
    keys: np.ndarray  # by which they are sorted
    marks: np.ndarray  # by tour: the move has taken a string from it
    penalties: np.ndarray  # by customer: what its absence adds to the score
    visits: Structs[Visit]  # by event
    saved: np.ndarray  # the earliest times, while an insertion is on trial
    slots: Structs[Slot]  # entry 0 is for a customer who needs no new job
    shortlist: Structs[Place]


def new_workspace(problem: Problem, policy: Policy, rng: np.ndarray) -> Workspace:
    sites = len(problem.orders)
    return Workspace(
        rng=rng,
        policy=policy,
        pool=np.zeros(sites, np.uint32),
        keys=np.zeros(sites),
        marks=np.zeros(sites, bool),
        penalties=np.zeros(sites),
        visits=Visit.array(2 * sites),
        saved=np.zeros(2 * sites),
        slots=Slot.array(sites + len(problem.lines) + 1),
        shortlist=Place.array(MOST_PLACES),
    )


@inner_kernel(inline="always")
def chance(rng: np.ndarray, rate: float) -> bool:
    return uniform(rng) < rate
