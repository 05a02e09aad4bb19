"""The delay test: the plan driven many times, with random travel and service times.

Production and loading go as planned. A vehicle leaves at its planned time, or once it is back and
loaded if that is later. On the road it waits for windows alone. A delivery before the Now line
keeps its time.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from travis.core.errors import InputError
from travis.core.numbers import INF, TOLERANCE, Number
from travis.core.options import Options, option
from travis.planner.terms import without_margins
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Plan, Schedule, Trip, tour_of
from travis.problems.speech import Speech

Times = NDArray[np.float64]
"""One time for each run."""
Factors = Callable[[], Times]
"""Gives the next leg's or service's factor in each run."""

PERCENTILE = 95


@dataclass(frozen=True)
class DelayOptions(Options):
    mean: float = option(
        1.0,
        "The mean of the factor on each leg and service time: 1.1 is 10% slower on average.",
        label="Mean factor",
        minimum=0.01,
        maximum=100,
    )
    spread: float = option(
        0.25,
        "The standard deviation of that factor: 0.25 is a quarter of the usual time, 0 no chance.",
        minimum=0,
        maximum=100,
    )
    runs: int = option(1000, "How often the day is driven.", minimum=1, maximum=100_000)
    seed: int = option(0, "The same seed gives the same delays.", minimum=0)


class StopRisk(NamedTuple):
    """The chances are shares of the runs."""

    customer: int
    vehicle: int
    tour: int  # as the schedule lists them, from 1
    planned: Number
    expires: Number  # at the true shelf life; infinite if it keeps
    percentile: float  # by when the delivery has started in `PERCENTILE` per cent of the runs
    late: float
    stale: float
    either: float


class Risks(NamedTuple):
    options: DelayOptions
    stops: tuple[StopRisk, ...]
    overtime: dict[int, float]  # each vehicle's chance to be back after its shift or closing time
    flawless: float  # the chance that no stop is late or stale


def lognormal(options: DelayOptions) -> Factors:
    """exp(N(μ, σ²)) has the mean exp(μ + σ²/2), and the variance mean² (exp(σ²) − 1)."""
    sigma = math.sqrt(math.log1p((options.spread / options.mean) ** 2))
    mu = math.log(options.mean) - sigma**2 / 2
    generator = np.random.default_rng(options.seed)
    return lambda: generator.lognormal(mu, sigma, options.runs)


def delay_test(
    instance: Instance, plan: Plan, options: DelayOptions, draw: Factors | None = None
) -> Risks:
    """Drive the plan's schedule, tour by tour in the order of departure, and all runs at once.

    Travel times and shelf lives are the true ones: the margins are what is being tested.
    """
    schedule = plan.schedule or Schedule()
    day = _Day(instance, schedule, plan.past, options.runs, draw or lognormal(options))
    trips = sorted(enumerate(schedule.trips, 1), key=lambda numbered: numbered[1].departure)
    stops = [risk for number, trip in trips if trip.stops for risk in day.drive(number, trip)]
    if not stops:
        raise InputError("the plan serves nobody, so there is nothing to drive; solve first")
    overtime = {
        k: _share(_after(back, min(instance.vehicle(k).closes, instance.closing_time)))
        for k, back in sorted(day.back.items())
    }
    return Risks(options, tuple(stops), overtime, _share(~day.flawed))


class _Day:
    def __init__(
        self, instance: Instance, schedule: Schedule, past: Past | None, runs: int, draw: Factors
    ) -> None:
        self.with_margins = instance
        self.instance = without_margins(instance)
        self.now = past.now if past else -INF
        self.begun = past.trip_of if past else {}
        self.runs = runs
        self.draw = draw
        self.made = schedule.ageing_from(instance.ages_by_batch)
        self.back: dict[int, Times] = {}
        self.flawed = np.zeros(runs, dtype=bool)

    def drive(self, number: int, trip: Trip) -> Iterator[StopRisk]:
        instance = self.instance
        vehicle = trip.vehicle
        clock = np.full(self.runs, float(trip.departure))
        if vehicle in self.back and trip.departure > self.now:
            clock = np.maximum(clock, self.back[vehicle] + float(instance.vehicle(vehicle).loading))
        here = 0
        reported = tour_of(trip) in self.begun
        for i, planned in trip.stops:
            site = instance.sites[i]
            if planned <= self.now:
                clock = np.full(self.runs, float(planned))
            else:
                if reported and planned > site.opens:  # the tour may have been reported late
                    clock = np.maximum(clock, float(planned - self.with_margins.travel(here, i)))
                reported = False
                clock = np.maximum(clock + self._leg(here, i), float(site.opens))
            expires = self.made.get(i, INF) + instance.lifespan_of(i)
            late = _after(clock, site.closes)
            stale = _after(clock, expires)
            self.flawed |= late | stale
            chances = map(_share, (late, stale, late | stale))
            yield StopRisk(i, vehicle, number, planned, expires, _percentile(clock), *chances)
            clock = clock + float(site.service) * self.draw()
            here = i
        self.back[vehicle] = clock + self._leg(here, 0)

    def _leg(self, i: int, j: int) -> Times:
        time = self.instance.travel(i, j)
        if time == INF:
            speech = Speech.of(self.instance)
            raise InputError(f"there is no road from {speech.customer(i)} to {speech.customer(j)}")
        return float(time) * self.draw()


def _after(times: Times, limit: Number) -> NDArray[np.bool_]:
    return times > float(limit + TOLERANCE)


def _share(runs: NDArray[np.bool_]) -> float:
    return int(np.count_nonzero(runs)) / len(runs)


def _percentile(times: Times) -> float:
    rank = math.ceil(len(times) * PERCENTILE / 100) - 1
    return float(np.partition(times, rank)[rank])
