"""Every sentence of the rules of replanning, on random kitchens with all their rules."""

import random
from dataclasses import replace

import pytest

import travis
from tests.planner.replan import days
from tests.support import judge, needs_shared, random_instance, search, solve
from travis.formats import solution_file
from travis.planner.replan.start import start_at
from travis.problems.perishable.checker import avoidable, check, of_the_past
from travis.problems.perishable.timing import TIMINGS, Timing

SEEDS = range(30)
BATCH_THAT_NEEDS_ITS_LAST_ORDER = 490


@pytest.mark.parametrize("seed", SEEDS)
def test_after_events_the_past_is_kept_and_the_rest_breaks_no_rule(seed):
    case = days.random_case(seed)
    days.assert_past_is_kept(case)
    plan = solution_file.decode(case.new).plan
    report = check(case.instance, "mvmtp", plan)
    assert {fault.rule for fault in report.violations} <= {"required"}
    assert case.new["status"] == ("feasible" if report.feasible else "unknown")


def test_an_order_is_wasted_only_if_no_place_is_left_for_it():
    cases = [days.random_case(seed) for seed in (*SEEDS, BATCH_THAT_NEEDS_ITS_LAST_ORDER)]
    assert sum(len(case.new["waste"]) for case in cases) >= 3
    assert [job for case in cases for job in days.needless_waste(case)] == []


@pytest.mark.parametrize("seed", range(12))
def test_with_no_event_nothing_is_wasted_or_made_worse(seed):
    case = days.random_case(seed, with_events=False)
    days.assert_past_is_kept(case)
    assert (case.new["status"], case.new["waste"]) == ("feasible", [])
    sign = 1 if case.instance.maximises else -1
    assert sign * (case.new["objective"] - case.old["objective"]) > -1e-6


@pytest.mark.parametrize("seed", range(12))
def test_every_timing_keeps_the_past_and_the_old_plan_feasible(seed):
    instance, old = days.planned_day(seed)
    start = start_at(instance, old, days.some_moment(random.Random(seed), old))
    assert check(instance, "mvmtp", start).feasible
    for name in TIMINGS:
        schedule = Timing(instance, "mvmtp", start).named(name)
        assert set(start.past.jobs) <= set(schedule.production)
        assert set(start.past.trips) <= set(schedule.trips)
        timed = replace(start, schedule=schedule)
        assert timed.schedule is schedule and check(instance, "mvmtp", timed).feasible


@pytest.mark.parametrize("seed", range(8))
def test_a_past_that_breaks_a_rule_is_reported_and_the_rest_is_planned(seed):
    instance, old = days.planned_day(seed)
    trip = old.plan.schedule.trips[0]
    now = int(trip.departure) + 1
    capacities = list(instance.capacities)
    capacities[trip.vehicle - 1] = 0
    instance = replace(instance, capacities=tuple(capacities))
    solution = days.replanned(instance, start_at(instance, old, now))
    report = check(instance, "mvmtp", solution.plan)
    assert {fault.rule for fault in of_the_past(instance, "mvmtp", solution.plan, report)} == {
        "capacity"
    }
    assert solution.status == "unknown" and "overloads" in solution.note
    assert not avoidable(instance, "mvmtp", solution.plan, report)


@pytest.mark.parametrize("model", ["fixed", "fixed-shift", "svesp", "svdsp", "svmtp", "mvmtp"])
def test_every_model_keeps_its_past(model):
    for seed in range(3):
        rng = random.Random(seed)
        instance = random_instance(seed, 7)
        old = solve(instance, model, iterations=200)
        now = days.some_moment(rng, old)
        rush = travis.Site(4, now, now + 60, 1, 1)
        later = replace(instance, sites=(*instance.sites, rush))
        solution = days.replanned(later, start_at(later, old, now), model)
        files = days.as_file(old), days.as_file(solution)
        numbers = {i: i for i in instance.customers}
        days.assert_past_is_kept(days.Case(later, *files, now, numbers, solution))
        assert solution.status == "feasible" and solution.objective >= old.objective


@needs_shared
def test_the_judge_accepts_a_replan_with_waste(tmp_path):
    case = next(
        case
        for case in map(days.random_case, range(100))
        if case.new["waste"] and case.new["status"] == "feasible"
    )
    travis.write(case.instance, tmp_path / "day.txt")
    verdict = judge(tmp_path / "day.txt", case.new)
    assert verdict.returncode == 0, verdict.stdout + verdict.stderr


@pytest.mark.parametrize("seed", range(3))
def test_stepping_gives_the_same_replan_and_stopping_at_once_a_sound_one(seed):
    instance, old = days.planned_day(seed)
    now = days.some_moment(random.Random(seed), old)
    instance, _ = days.after_events(random.Random(seed), instance, old, now)
    start = start_at(instance, old, now)
    stepped = search(instance, "mvmtp", start=start, iterations=60)
    while stepped.advance(most=1):
        pass
    assert stepped.solution().plan == days.replanned(instance, start, iterations=60).plan
    at_once = days.replanned(instance, start, iterations=0).plan
    assert not avoidable(instance, "mvmtp", at_once, check(instance, "mvmtp", at_once))
    assert at_once.past.trips == start.past.trips
