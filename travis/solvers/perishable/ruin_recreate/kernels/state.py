"""Where one worker's search stands between two iterations."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.structs import Struct
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution

# What an iteration does.
CONSTRUCT = 0
MOVE = 1
FILL = 2

# What became of a customer of the pool.
LEFT_OUT = 0
TAKEN_OUT = 1
PUT_IN = 2
PUT_BACK = 3
MOVED = 4


class Goal(Struct):
    """What counts as better, and as good enough."""

    target: float  # a value that meets the upper bound; infinite without one
    reached_after: int  # the iterations after which the best solution met it, or 0
    proven: bool  # the best solution met it before this worker began: nothing is left to fill
    travel_breaks_ties: bool  # of two equal values, the one with less travel is better
    rounding: float  # the share by which two equal values may differ
    best_version: int  # counts the changes to the best solution


class Annealing(Struct):
    """The cooling of the round in hand. `acceptance.calibrate` turns the shares into amounts."""

    begins: float  # the run's progress at which the round begins
    ends: float
    shortening: bool  # it anneals the travel time, and gives up no value
    first_share: float  # of a customer's value, or when shortening of a typical leg
    last_share: float  # likewise
    guidance: float  # the share of a customer's value that a typical leg is to cost
    first_temperature: float
    last_temperature: float
    temperature: float
    travel_price: float  # beyond the travel weight; it leads across solutions of equal value
    moves: int  # of the whole run
    accepted: int  # likewise


class Agenda(Struct):
    """What the next iteration does."""

    task: int  # CONSTRUCT, MOVE or FILL
    credit: int  # the effort that the iteration may still spend on constructing and filling
    queued: int  # the customers in the queue
    cursor: int  # how many of them have been tried
    at_a_loss: bool  # they are inserted even if they do not pay
    constructed: bool  # the round has its first solution


class Filling(Struct):
    """The filling in hand, and when the next one is due."""

    record: float  # the value of the last solution that was filled, before it was
    began: int  # the iteration
    customer: int  # the last one to have had its turn
    refusals: int  # turns in a row without an insertion
    rest_until: int  # the iteration before which no further filling begins
    ties_rest_until: int  # the same, for a solution that is only shorter
    done_once: bool  # until then, unfilled solutions are shown as the best


class Log(Struct):
    """What the last iteration did, for its step."""

    task: int  # CONSTRUCT, MOVE or FILL
    destroy_operator: int
    repair_operator: int
    gain: float  # in value
    extra_travel: float  # of the last move
    threshold: float  # what its gain in the annealed score had to exceed
    accepted: bool  # the move was, or somebody was inserted
    improved: bool  # there is a new best solution


class SearchState(NamedTuple):
    """One worker's solutions, and the records that steer it."""

    current: Solution
    candidate: Solution  # equals `current` between moves
    round_best: Solution
    filled: Solution  # a copy of a record solution, while it is being filled
    best: Solution  # the best that has been filled
    queue: np.ndarray  # the customers to construct from, in order
    fates: np.ndarray  # LEFT_OUT to MOVED, for each customer of the pool
    goal: Goal
    annealing: Annealing
    agenda: Agenda
    filling: Filling
    log: Log
