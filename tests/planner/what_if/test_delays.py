"""The delay test, against closed forms and against a twin that drives one run at a time."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from tests.kitchens import random_kitchen
from tests.planner.what_if.days import some_feasible_plan
from travis.core.errors import InputError
from travis.planner.terms import with_margins
from travis.planner.what_if.answers import chance
from travis.planner.what_if.delays import DelayOptions, delay_test, lognormal
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Past, Plan, Schedule, Stop, Tour, Trip
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.resources import Vehicle

PLANT = Site(0, 0, 0, 0, 0)
MANY = 40_000
ERROR = 4 * 0.5 / math.sqrt(MANY)


def risks(instance, *tours, timing="earliest", **options):
    plan = PROBLEM.timed(instance, "mvmtp", Plan(tours), timing)
    return delay_test(instance, plan, DelayOptions(**options))


def beyond(factor, mean, spread):
    """The chance that a lognormal variable with this mean and deviation exceeds the factor."""
    variance = math.log(1 + spread**2 / mean**2)
    return 1 - NormalDist(math.log(mean) - variance / 2, variance**0.5).cdf(math.log(factor))


def test_the_factors_have_the_mean_and_the_spread_asked_for():
    factors = lognormal(DelayOptions(1.2, 0.4, 100_000))()
    assert (factors.mean(), factors.std()) == pytest.approx((1.2, 0.4), abs=0.006)


def test_one_leg_has_the_closed_form_at_the_true_times_whatever_the_margins():
    day = Instance((PLANT, Site(1, 0, 26, 20, 0)), lifespan=30)
    for planned in (day, with_margins(day, travel=10, shelf=5)):
        (stop,) = risks(planned, Tour(1, (1,)), mean=1.1, spread=0.3, runs=MANY).stops
        assert stop.late == pytest.approx(beyond(26 / 20, 1.1, 0.3), abs=ERROR)
        assert stop.stale == pytest.approx(beyond(30 / 20, 1.1, 0.3), abs=ERROR)
        assert beyond(stop.percentile / 20, 1.1, 0.3) == pytest.approx(0.05, abs=ERROR)


def test_a_long_service_delays_the_next_tour_of_that_vehicle_only():
    sites = (PLANT, Site(1, 0, 99, 0, 0, service=40), Site(1, 0, 60, 0, 0), Site(1, 0, 60, 0, 0))
    day = Instance(sites, (5, 5), vehicles=(Vehicle(loading=5, closes=70),) * 2)
    found = risks(day, Tour(1, (1,)), Tour(1, (2,)), Tour(2, (3,)), runs=MANY)
    late = {stop.customer: stop.late for stop in found.stops}
    assert late == {1: 0, 2: pytest.approx(beyond(50 / 40, 1, 0.25), abs=ERROR), 3: 0}
    assert found.overtime == {1: pytest.approx(beyond(60 / 40, 1, 0.25), abs=ERROR), 2: 0}
    assert found.flawless == pytest.approx(1 - late[2])


def one_run(instance, schedule, factors):
    """The customers who are late, and those whose goods are stale."""
    ends = {job.customer: job.end for job in schedule.production}
    back = {}
    late, stale = set(), set()
    for vehicle, departure, stops in sorted(schedule.trips, key=lambda trip: trip.departure):
        time = float(departure)
        if vehicle in back:
            time = max(time, back[vehicle] + float(instance.vehicle(vehicle).loading))
        here = 0
        for i, _ in stops:
            site = instance.sites[i]
            time += float(instance.travel(here, i)) * next(factors)
            time = max(time, float(site.opens))
            made = max(ends[j] for j, _ in stops) if instance.ageing == "batch" else ends[i]
            if time > float(site.closes) + 1e-6:
                late.add(i)
            if time - float(made) > float(instance.lifespan_of(i)) + 1e-6:
                stale.add(i)
            time += float(site.service) * next(factors)
            here = i
        back[vehicle] = time + float(instance.travel(here, 0)) * next(factors)
    return late, stale


def test_all_runs_at_once_equal_the_twin_run_by_run():
    uncertain = 0
    for seed in range(40):
        day = random_kitchen(seed, 6, "value")
        plan = some_feasible_plan(random.Random(seed), day)
        if not plan.tours:
            continue
        plan = PROBLEM.timed(day, "mvmtp", plan, PROBLEM.timings[seed % 3])
        factors = np.random.default_rng(seed).lognormal(0.2, 0.8, (20, 16))
        found = delay_test(day, plan, DelayOptions(runs=16), iter(factors).__next__)
        runs = [one_run(day, plan.schedule, iter(column)) for column in factors.T]
        for stop in found.stops:
            assert stop.late == sum(stop.customer in late for late, _ in runs) / 16
            assert stop.stale == sum(stop.customer in stale for _, stale in runs) / 16
            uncertain += 0 < stop.late < 1 and 0 < stop.stale < 1
        assert found.flawless == runs.count((set(), set())) / 16
        calm = delay_test(day, plan, DelayOptions(spread=0, runs=1))
        assert [stop.percentile for stop in calm.stops] == pytest.approx(
            [float(stop.planned) for stop in calm.stops]
        )
    assert uncertain > 10


def test_the_seed_decides_the_result():
    day = Instance((PLANT, Site(1, 0, 21, 20, 0)))
    first, again, other = (risks(day, Tour(1, (1,)), seed=seed).stops for seed in (3, 3, 4))
    assert first == again != other


def test_what_was_delivered_is_certain_and_a_reported_delay_stays():
    day = Instance((PLANT, Site(1, 0, 20, 20, 0), Site(1, 0, 60, 30, 0)))
    trip = Trip(1, 0, (Stop(1, 20), Stop(2, 58)))
    jobs = PROBLEM.complete(day, "mvmtp", Plan((Tour(1, (1, 2)),))).schedule.production
    plan = replace(Plan.of(Schedule(jobs, (trip,))), past=Past(25, jobs, (trip,)))
    done, ahead = delay_test(day, plan, DelayOptions(runs=MANY)).stops
    assert (done.late, ahead.late) == (0, pytest.approx(beyond(12 / 10, 1, 0.25), abs=ERROR))


def test_a_tour_that_has_left_waits_for_no_earlier_one():
    day = Instance((PLANT, Site(1, 0, 20, 20, 0), Site(1, 0, 50, 10, 0)))
    plan = PROBLEM.complete(day, "mvmtp", Plan((Tour(1, (1,)), Tour(1, (2,)))))
    plan = replace(plan, past=Past(45, *plan.schedule))
    _, ahead = delay_test(day, plan, DelayOptions(runs=MANY)).stops
    assert ahead.late == pytest.approx(beyond(1, 1, 0.25), abs=ERROR)


def test_an_empty_plan_is_refused():
    with pytest.raises(InputError, match="solve first"):
        risks(Instance((PLANT, Site(1, 0, 21, 20, 0))))


def test_only_certainty_reads_as_certain():
    assert list(map(chance, (0, 0.001, 0.5, 0.999, 1))) == ["0%", "<1%", "50%", ">99%", "100%"]
