"""The checker heeds the production order of a plan, under every model."""

import json
import random
from dataclasses import replace

import pytest

import travis
from tests.support import judge, needs_shared
from travis.core.numbers import INF
from travis.formats import solution_file
from travis.problems.perishable.problem import PROBLEM

SAME_ORDER = ("fixed", "fixed-shift", "svesp", "svmtp")
SITES = (
    travis.Site(0, 0, 0, 0, 0),
    *(travis.Site(demand, 0, 999, demand, 1) for demand in (2, 0, 3, 0)),
)
RELAXED = travis.Instance(SITES, rate=1)


@pytest.mark.parametrize("model", SAME_ORDER)
def test_orders_made_out_of_turn_break_the_model(model):
    plan = travis.Plan((travis.Tour(1, (1, 3)),), production=(3, 1))
    assert [
        (fault.rule, fault.customer) for fault in travis.check(RELAXED, plan, model).violations
    ] == [("model", 3)]
    assert travis.check(RELAXED, plan, "svdsp").feasible


@pytest.mark.parametrize("model", SAME_ORDER)
def test_orders_that_take_no_time_have_no_turn(model):
    plan = travis.Plan((travis.Tour(1, (1, 3)),), production=(3, 1))
    assert travis.check(replace(RELAXED, rate=INF), plan, model).feasible


@pytest.mark.parametrize("model", SAME_ORDER)
def test_a_changed_copy_is_not_checked_at_the_old_times(model):
    plan = PROBLEM.complete(RELAXED, model, travis.Plan((travis.Tour(1, (1, 3)),)))
    assert replace(plan).schedule == plan.schedule is not None
    assert not travis.check(RELAXED, replace(plan, production=(3, 1)), model).feasible
    shorter = replace(plan, tours=(travis.Tour(1, (3,)),), production=())
    assert travis.check(RELAXED, shorter, model).objective == 3


@pytest.mark.parametrize("vehicles", [(1, 1), (1, 2)])
@pytest.mark.parametrize("backwards", ["production", "trips"])
def test_a_schedule_is_checked_in_whatever_order_it_is_listed(vehicles, backwards):
    instance = replace(RELAXED, capacities=(9, 9))
    plan = PROBLEM.complete(
        instance, "mvmtp", travis.Plan(tuple(zip(vehicles, ((1,), (3,)), strict=True)))
    )
    first, second = plan.schedule.trips
    late = second._replace(stops=(second.stops[0]._replace(time=2000),))
    schedule = plan.schedule._replace(trips=(first, late))
    schedule = schedule._replace(**{backwards: getattr(schedule, backwards)[::-1]})
    listed = replace(plan, schedule=schedule)
    assert listed.schedule == schedule
    assert "window" in {fault.rule for fault in travis.check(instance, listed, "mvmtp").violations}


@needs_shared
def test_the_judge_agrees_on_several_tours_in_any_production_order(tmp_path):
    travis.write(RELAXED, path := tmp_path / "a.txt")
    verdicts = []
    for seed in range(12):
        rng = random.Random(seed)
        stops, cut = rng.sample(range(1, 5), 4), rng.randint(0, 3)
        production, at = stops.copy(), rng.randrange(3)
        production[at : at + 2] = production[at : at + 2][::-1]
        plan = travis.Plan(((1, stops[:cut]), (1, stops[cut:])), production)
        verdicts.append(travis.check(RELAXED, plan, "svmtp").feasible)
        assert verdicts[-1] == (set(production[at : at + 2]) == {2, 4})
        solution = travis.Solution("svmtp", PROBLEM.complete(RELAXED, "svmtp", plan), 5)
        assert verdicts[-1] == (
            judge(path, json.loads(solution_file.dumps(solution))).returncode == 0
        )
    assert set(verdicts) == {True, False}
