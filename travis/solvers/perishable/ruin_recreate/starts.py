"""The starts of a race: rounds that each construct a solution in another way.

Moves cannot undo two early choices: with one tour and a short lifespan, the part of the day; with a
fleet cost, the vehicles (see `fleets`). So each start makes them differently.
"""

from typing import Literal

import numpy as np

from travis.solvers.perishable.ruin_recreate.fleets import Fleets
from travis.solvers.perishable.ruin_recreate.kernels.problem import (
    INF,
    NO_ROAD,
    PLANT,
    SearchProblem,
)
from travis.solvers.perishable.ruin_recreate.kernels.solution import Solution
from travis.solvers.perishable.ruin_recreate.setup import travel_from_plant
from travis.solvers.perishable.ruin_recreate.worker import Round

# Factors on the first temperature: of a fresh start, of one that keeps the leader's tours, and of
# the planner's own. A lone start has little time, and begins as cool as the planner's.
_FRESH_HEAT = 1.0
_VARIED_HEAT = 0.6
_GIVEN_HEAT = 0.4

_FLEETS_DRAWN_UNTIL = 0.15
"""The progress from which on a start varies the leader's fleet."""

_SMALL = 30
"""Up to this size, interleaving is cheap and any departure is worth a try."""

_PROMISING = 0.75
"""A departure is tried if it has this share of the most value that any has in play."""

_GOLDEN_RATIO = 0.6180339887498949
"""Its multiples, modulo 1, are spread evenly however many are taken."""

_LEAST_WEIGHT = 1e-9  # lets a customer without value count as in play
_NEVER = NO_ROAD / 10
_MOST_VEHICLES_NAMED = 4


class Starts:
    """The source of a race's starts.

    `base` holds the pinned tours, and `given` the planner's start, if there is one. With `alone`,
    each worker has time for one start only.
    """

    def __init__(
        self, problem: SearchProblem, base: Solution, given: Solution | None, seed: int, alone: bool
    ) -> None:
        self._problem = problem
        self._base = base
        self._given = given
        self._alone = alone
        self._count = 0
        self._rng = np.random.default_rng(seed % 2**64)
        self._phase = self._rng.random()
        vehicles = problem.data.vehicles
        has_choice = len(vehicles) > 1 and vehicles["cost"].any()
        self.fleets = Fleets(problem, self._rng) if has_choice else None

    def next(self, begins: float, ends: float, leader: Solution | None) -> Round:
        """A further start. `leader` is the best solution of the rounds so far."""
        problem = self._problem
        number = self._count
        self._count += 1
        customers = np.flatnonzero(~problem.pins["in_pinned_tour"])[1:]
        if self._given is not None and number == 0:
            queue = self._queue(customers)
            return Round("the given plan", self._given, begins, ends, _GIVEN_HEAT, queue)

        title = f"start {number + 1}"
        if not problem.switches.multi_trip and problem.data.lifespan < INF and len(customers):
            departure, customers = self._departure(customers, number)
            title += f", leaving near {departure / problem.data.time_scale:,.0f}"
        barred = None
        if self.fleets and not self._alone:
            if leader is None or begins < _FLEETS_DRAWN_UNTIL:
                barred = self.fleets.drawn(number)
                kept = None
            else:
                barred, kept = self.fleets.varied(leader)
            title += f", with {_vehicles(np.flatnonzero(~barred) + 1)}"
            if kept is not None:
                title += ", from the leading plan"
                queue = self._queue(customers)
                return Round(title, kept, begins, ends, _VARIED_HEAT, queue, barred=barred)

        # Every second, third and fourth start differs in one more way.
        return Round(
            title,
            self._base,
            begins,
            ends,
            heat=_GIVEN_HEAT if self._alone else _FRESH_HEAT,
            barred=barred,
            interleaved=len(problem.data.sites) <= _SMALL and number % 2 == 1,
            queue=self._queue(customers, by_window=number % 3 == 2),
            at_a_loss=number % 4 == 3,
        )

    def _queue(self, customers: np.ndarray, by_window: bool = False) -> np.ndarray:
        """The pinned first; then, with noise, by falling value or by window."""
        sites = self._problem.data.sites[customers]
        pinned = self._problem.pins["must_serve"][customers]
        noise = self._rng.random(len(customers))
        if by_window:
            key = sites["opens"] + noise * (sites["due"] - sites["opens"])
        else:
            key = -sites["value"] * (1 + noise)
        return customers[np.lexsort((key, ~pinned))]

    def _departure(self, customers: np.ndarray, number: int) -> tuple[float, np.ndarray]:
        """A departure for the only tour, and who is *in play*: can be served fresh from it.

        The first start takes the departure with the most value in play. The others are spread
        evenly over the promising ones.
        """
        data = self._problem.data
        sites = data.sites[customers]
        pinned = self._problem.pins["must_serve"][customers]
        first = sites["opens"] - data.lifespan
        last = sites["due"] - travel_from_plant(self._problem)[customers]
        times = np.unique(np.maximum(np.concatenate([first, last]), data.sites[PLANT].opens))
        times = times[times < _NEVER]
        if not len(times):
            return 0.0, customers

        weight = sites["value"] + pinned * sites["value"].sum() + _LEAST_WEIGHT
        entered = _total_up_to(first, weight, times, "right")
        in_play = entered - _total_up_to(last, weight, times, "left")
        if number == 0:
            departure = times[in_play.argmax()]
        else:
            share = _PROMISING if len(customers) > _SMALL else 0.0
            promising = times[in_play >= share * in_play.max()] if in_play.max() > 0 else times
            departure = promising[int((self._phase + number * _GOLDEN_RATIO) % 1 * len(promising))]
        return float(departure), customers[((first <= departure) & (departure <= last)) | pinned]


def _total_up_to(
    times: np.ndarray, weight: np.ndarray, moments: np.ndarray, side: Literal["left", "right"]
) -> np.ndarray:
    """For each moment, the weight of the times before it; with "right", also of those at it."""
    order = np.argsort(times)
    totals = np.concatenate([[0.0], weight[order].cumsum()])
    return totals[np.searchsorted(times[order], moments, side)]


def _vehicles(numbers: np.ndarray) -> str:
    if len(numbers) > _MOST_VEHICLES_NAMED:
        return f"{len(numbers)} vehicles"
    noun = "vehicles" if len(numbers) > 1 else "vehicle"
    return f"{noun} {', '.join(map(str, numbers))}"
