"""A worker's scratch space, its parameters and the prices of the move in hand."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.jit.structs import Struct, Structs
from travis.solvers.kit.rng import uniform
from travis.solvers.perishable.scheduling.kernels.problem import Index, Problem
from travis.solvers.perishable.scheduling.kernels.urgency import MOMENTS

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
    leg_cost: float  # what a typical leg adds to the score
    penalty: float  # of the absence of an order that is wanted; see `penalties`
    wanted_from: float  # an order with a greater prize is wanted, as a required one is
    travel_price: float  # beyond the true cost: a shorter route has room for more
    line_price: float  # likewise, of a line's time
    fleet_price: float  # of `Totals.spread`: it drains the vehicles that have little to do
    push_price: float  # of delaying other events; it only breaks ties
    disorder_price: float  # of making an order out of turn; likewise
    slack_price: float  # of leaving no slack; likewise
    mean_window: float  # the scale of slack
    overrun_price: float  # of delaying the last return, or a delivery that is late
    level: float  # the makespan, or 0: from here on a delay is an overrun
    width: int  # of the shortlist
    listed: int  # the places on it
    threshold: float  # a place must rank below this to get on it
    slot_count: int
    pooled: int
    for_unserved: bool  # the ruin began at an unserved customer
    halt: int  # in a replay: the move stops before this turn of the pool, counted from 1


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
    needed_before: float  # when the job before it is needed, by `shortlist.needed`
    needed_after: float  # and the job after it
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
    weights: np.ndarray  # by customer, on the penalty of its absence
    urgency: np.ndarray  # the price of a line's time through the day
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
        weights=np.ones(sites),
        urgency=np.zeros(MOMENTS + 1),
        visits=Visit.array(2 * sites),
        saved=np.zeros(2 * sites),
        slots=Slot.array(sites + len(problem.lines) + 1),
        shortlist=Place.array(MOST_PLACES),
    )


@inner_kernel(inline="always")
def chance(rng: np.ndarray, rate: float) -> bool:
    return uniform(rng) < rate
