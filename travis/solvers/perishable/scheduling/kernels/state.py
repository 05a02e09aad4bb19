"""Where one worker's search stands between two iterations."""

from typing import NamedTuple

import numpy as np

from travis.solvers.jit.structs import Struct
from travis.solvers.perishable.scheduling.kernels.solution import Solution


class Annealing(Struct):
    """The cooling of the round in hand."""

    begins: float  # the run's progress at which the round begins
    ends: float
    first_share: float  # the options' temperatures, which `acceptance.calibrate` makes amounts of
    last_share: float
    guidance: float  # the share of a customer's prize that a typical leg is to cost
    presses_until: float  # the share of the round in which optional orders may be wanted
    temperature: float
    moves: int  # of the whole run
    accepted: int  # likewise


class Agenda(Struct):
    constructing: bool  # the round's first solution is not complete
    queued: int  # the customers in the queue
    cursor: int  # how many of them have been tried
    target: float  # the run ends once the best solution loses no more than this
    reached_after: int  # the iterations after which it did, or 0
    travel_breaks_ties: bool
    best_version: int  # counts the changes to the best solution


class Log(Struct):
    """What the last iteration did, for its step."""

    constructed: bool  # it was no move
    destroy_operator: int
    rewiring: int
    repair_operator: int
    path: int  # the first so many of the pool were laid as one path
    offered: int  # those of the pool who had their turn before the move was given up
    complete: bool  # it was neither given up nor broke a rule
    change: float  # in the score; infinite if a rule is broken
    allowance: float  # the greatest change that is accepted
    accepted: bool
    improved: bool  # there is a new best solution


class SearchState(NamedTuple):
    """One worker's solutions, and the records that steer it."""

    current: Solution  # as it was before the last iteration
    candidate: Solution  # what that iteration made of it
    round_best: Solution
    best: Solution
    queue: np.ndarray  # the customers to construct from, in order
    annealing: Annealing
    agenda: Agenda
    log: Log
