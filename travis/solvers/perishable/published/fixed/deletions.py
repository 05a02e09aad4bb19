"""The deletions of Armstrong, Gao and Lei's greedy heuristic (thesis section 2.3)."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from travis.solvers.jit.compiler import inner_kernel, kernel
from travis.solvers.jit.structs import Struct
from travis.solvers.perishable.model.pacing import SLICE
from travis.solvers.perishable.model.problem_data import EPS, ProblemData
from travis.solvers.perishable.model.selection import worth

_MISSING_ROAD = 1e18
"""A finite travel time, so that a selection with fewer missing roads is less tardy."""

LAST_CLOSING = _MISSING_ROAD / 2
"""Whoever takes a missing road is late, even for a window that never closes."""

_NO_PLACE = -1


class Deletion(NamedTuple):
    """What an iteration leaves."""

    removed: tuple[int, ...]
    selection: np.ndarray
    supplied: float  # p(σ): the demand that it delivers on time and fresh
    tardiness: float  # summed over the windows and the lifespans
    value: float  # −∞ while it is infeasible


class _Scan(Struct):
    """The search for the best two places to delete. They may be the same."""

    place: int  # the next pair to try is this place and the one `apart` behind it
    apart: int
    best_first: int
    best_second: int
    supplied: float  # without the best pair
    tardiness: float


def deletions(data: ProblemData) -> Iterator[Deletion | None]:
    """From the full selection to the first feasible one. None stands for a slice of work."""
    selection = np.arange(1, len(data.sites))
    removed: tuple[int, ...] = ()
    while True:
        value = worth(data, selection, len(selection))
        supplied, tardiness = supplied_without(data, selection, _NO_PLACE, _NO_PLACE)
        yield Deletion(removed, selection, supplied, tardiness, value)
        if value > -math.inf:
            return
        places = yield from _best_places(data, selection)
        removed = tuple(selection[places].tolist())
        selection = np.delete(selection, places)


def _best_places(data: ProblemData, selection: np.ndarray) -> Generator[None, None, list[int]]:
    scan = _Scan.one(supplied=-math.inf, tardiness=math.inf)
    while not _try_pairs(data, selection, scan):
        yield
    return sorted({int(scan.best_first), int(scan.best_second)})


@kernel(allocates=False)
def _try_pairs(data: ProblemData, selection: np.ndarray, scan: _Scan) -> bool:
    """Try pairs of places for a slice of work, single places first. Say whether all are tried."""
    for _ in range(max(1, SLICE // len(selection))):
        supplied, tardiness = supplied_without(data, selection, scan.place, scan.place + scan.apart)
        less_tardy = supplied > scan.supplied - EPS and tardiness < scan.tardiness - EPS
        if supplied > scan.supplied + EPS or less_tardy:
            scan.supplied = supplied
            scan.tardiness = tardiness
            scan.best_first = scan.place
            scan.best_second = scan.place + scan.apart
        scan.place += 1
        if scan.place + scan.apart == len(selection):
            scan.place = 0
            scan.apart += 1
        if scan.apart == len(selection):
            return True
    return False


@kernel(allocates=False)
def supplied_without(
    data: ProblemData, selection: np.ndarray, one: int, other: int
) -> tuple[float, float]:
    """p(σ) without two places, and the summed tardiness.

    With shifts, σ is delayed as far as helps freshness and makes nobody else late.
    """
    production = 0.0
    for place in range(len(selection)):
        if place != one and place != other:
            production += data.sites[selection[place]].production
    departure = max(data.sites[0].opens, production)
    start = 0.0 if data.starts_at_zero else departure - production
    supplied, tardiness, delay = _drive(data, selection, one, other, start, departure)
    if not data.starts_at_zero and delay > 0:
        departure += delay
        start = departure - production
        supplied, tardiness, _ = _drive(data, selection, one, other, start, departure)
    return supplied, tardiness


@inner_kernel
def _drive(
    data: ProblemData, selection: np.ndarray, one: int, other: int, start: float, departure: float
) -> tuple[float, float, float]:
    """Time σ without two places. Return p(σ), the tardiness, and the delay that would help."""
    sites = data.sites
    clock = departure
    made = start
    here = 0
    waited = 0.0
    last_supplied = 0.0
    supplied = 0.0
    tardiness = 0.0
    possible_delay = math.inf  # it makes no punctual delivery late
    useful_delay = 0.0  # only a delay that waiting absorbs makes an order fresher
    for place in range(len(selection)):
        if place == one or place == other:  # noqa: SIM109 (a tuple is slower in a kernel)
            continue
        customer = selection[place]
        site = sites[customer]
        arrival = clock + sites[here].service + min(data.travel[here, customer], _MISSING_ROAD)
        clock = max(arrival, site.opens)
        made += site.production
        waited += clock - arrival
        late = clock - min(site.closes, LAST_CLOSING)
        spoilt = max(0.0, clock - made - data.lifespan)
        if late <= EPS:
            possible_delay = min(possible_delay, waited - late)
            useful_delay = max(useful_delay, min(spoilt, waited))
        last_supplied = site.value if late <= EPS and spoilt <= EPS else 0.0
        supplied += last_supplied
        tardiness = tardiness + max(0.0, late) + spoilt
        here = customer
    back = clock + sites[here].service + min(data.travel[here, 0], _MISSING_ROAD)
    late = back - min(sites[0].closes, LAST_CLOSING)
    if late > EPS:  # a late return counts against the last delivery
        supplied -= last_supplied
        tardiness += late
    else:
        possible_delay = min(possible_delay, waited - late)
    return supplied, tardiness, min(possible_delay, useful_delay)
