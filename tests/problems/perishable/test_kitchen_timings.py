"""The timings under products, lines and shifts, against linear programmes."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

import travis
from tests.kitchens import random_kitchen, random_plan
from tests.problems.perishable.linear_programme import Programme
from tests.problems.plans import MODELS, feasible_plan
from tests.support import SHARED, needs_shared, random_instance
from travis import Instance, Line, Plan, Product, Site, Tour, Vehicle
from travis.problems.perishable.checker import check, check_schedule
from travis.problems.perishable.editing import conform
from travis.problems.perishable.timing import Timing

UNTIMED = {"required", "capacity", "tour-limit"}
"""Rules that no timing can mend."""


def faults(report):
    return [each for each in report.violations if each.rule not in UNTIMED]


def has_a_shape_to_time(instance, plan):
    lines = [{plan.line_of(i) for i in tour.customers} for tour in plan.tours]
    split = instance.ages_by_batch and any(len(used) > 1 for used in lines)
    return not split and all(instance.making_time(i, plan.line_of(i)) < 10**9 for i in plan.served)


def cases(seeds):
    for seed in seeds:
        instance = random_kitchen(seed, 7)
        plan = random_plan(random.Random(seed), instance, most=7)
        if has_a_shape_to_time(instance, plan):
            yield instance, plan, Timing(instance, "mvmtp", plan)


def times(schedule):
    ends = {("end", job.customer): float(job.end) for job in schedule.production}
    return ends | {("leave", k): float(trip.departure) for k, trip in enumerate(schedule.trips)}


def age_and_road(instance, schedule):
    ends = {job.customer: job.end for job in schedule.production}
    age = road = 0
    for trip in schedule.trips:
        batch_end = max(ends[i] for i, _ in trip.stops)
        age += sum(t - (batch_end if instance.ages_by_batch else ends[i]) for i, t in trip.stops)
        last, time = trip.stops[-1]
        road += time + instance.sites[last].service + instance.travel(last, 0) - trip.departure
    return float(age), float(road)


def compare_with_linear_programmes(seeds):
    """Returns how many of the plans were feasible."""
    feasible = 0
    for instance, plan, timing in cases(seeds):
        programme = Programme(instance, plan)
        earliest = programme.earliest()
        assert (earliest is None) == bool(faults(check(instance, "mvmtp", plan)))
        if earliest is None:
            continue
        feasible += 1
        programme.add_no_lateness(earliest)
        for ours, theirs in ((timing.earliest, earliest), (timing.latest, programme.latest())):
            mine = times(ours)
            if ours is timing.earliest and timing._outline.in_one_block:
                mine = {("leave", 0): mine["leave", 0]}
            assert mine == pytest.approx({name: theirs[name] for name in mine}, abs=1e-5)
        assert age_and_road(instance, timing.freshest) == pytest.approx(
            programme.freshest(), abs=1e-4
        )
    return feasible


def test_the_three_timings_equal_a_linear_programme_s():
    assert compare_with_linear_programmes(range(200)) > 50


@needs_shared
@pytest.mark.filterwarnings("ignore::travis.Notice")
def test_the_freshest_timing_of_a_busy_day_equals_a_linear_programme_s():
    instance = travis.read(SHARED / "data" / "kitchens" / "day-n090.txt")
    plan = travis.read_solution(SHARED / "data" / "kitchens" / "day-n090.json").plan
    timing = Timing(instance, "mvmtp", plan)
    ours = age_and_road(instance, timing.freshest)
    assert ours == pytest.approx(Programme(instance, plan).freshest(), abs=1e-4)
    assert ours[0] < age_and_road(instance, timing.earliest)[0]


def test_no_timing_changes_the_objective_or_adds_a_kind_of_violation():
    for instance, plan, timing in cases(range(300)):
        first = check(instance, "mvmtp", plan)
        low, high = timing.start_window
        middle = timing.starting_at(Decimal(low + high) / 2)
        assert min(job.start for job in middle.production) == Decimal(low + high) / 2
        for schedule in (timing.latest, timing.freshest, middle):
            report = check_schedule(instance, "mvmtp", schedule)
            assert report.objective == first.objective or faults(first)
            assert {v.rule for v in report.violations} <= {v.rule for v in first.violations}
        assert all(end.words for end in timing.binding)


@pytest.mark.parametrize("model", MODELS)
def test_the_freshest_timing_is_feasible_and_no_staler_under_each_model(model):
    for seed in range(12):
        instance = random_instance(seed, 7, extras=True, matrix=seed % 2)
        timing = Timing(instance, model, feasible_plan(random.Random(seed), instance, model))
        assert check_schedule(instance, model, timing.freshest).feasible
        ages = [age_and_road(instance, each)[0] for each in (timing.earliest, timing.latest)]
        assert age_and_road(instance, timing.freshest)[0] <= min(ages)
        assert (timing.binding is None) == (not timing.plan.tours)


@pytest.mark.parametrize("model", MODELS[:-1])
def test_the_other_models_time_the_same_rules(model):
    feasible = 0
    for seed in range(60):
        instance = random_kitchen(seed, 6)
        plan = conform(model, random_plan(random.Random(seed), instance, most=3))
        timing = Timing(instance, model, plan)
        assert timing.binding
        if not faults(check(instance, model, plan)):
            feasible += 1
            for schedule in (timing.latest, timing.freshest):
                assert not faults(check_schedule(instance, model, schedule))
    assert feasible


DAY = Instance((Site(0, 0, 0, 0, 0), Site(4, 0, 100, 3, 4), Site(2, 0, 200, 6, 8)), rate=1)
BOTH = Plan((Tour(1, (1, 2)),))


def with_second(instance=DAY, **changes):
    return replace(instance, sites=(*DAY.sites[:2], DAY.sites[2]._replace(**changes)))


@pytest.mark.parametrize(
    ("instance", "window", "early", "late"),
    [
        (DAY, (0, 89), "nothing is made before time 0", "the window of customer 1 closes at 100"),
        (
            replace(DAY, lines=(Line(opens=5, closes=30),)),
            (5, 24),
            "line 1 opens at 5",
            "line 1 closes at 30",
        ),
        (
            replace(DAY, lifespan=20, vehicles=(Vehicle(40, 90, loading=3),)),
            (24, 61),
            "order 1 would expire if made earlier, since the shift of vehicle 1 starts at 40",
            "the shift of vehicle 1 ends at 90",
        ),
        (
            with_second(replace(DAY, products=(Product(12),), ageing="batch"), opens=50, product=1),
            (32, 89),
            "order 2 would expire if made earlier, since the window of customer 2 opens at 50",
            "the window of customer 1 closes at 100",
        ),
        (
            with_second(replace(DAY, objective="makespan", ageing="batch"), release=10),
            (6, 6),
            "order 2 is released at 10",
            "tour 1 must be back by the makespan of 32",
        ),
    ],
)
def test_what_binds_each_end_of_the_start_window(instance, window, early, late):
    timing = Timing(instance, "mvmtp", BOTH)
    assert timing.start_window == window
    assert [end.words for end in timing.binding] == [early, late]


def test_the_freshest_timing_waits_at_no_door_that_it_need_not():
    timing = Timing(with_second(opens=90), "mvmtp", BOTH)
    assert [timing.earliest.trips[0].departure, timing.freshest.trips[0].departure] == [6, 80]
