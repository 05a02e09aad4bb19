import json
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.production_routing_cases import (
    AFTER_FORWARD,
    BACKWARD,
    BEFORE_BACKWARD,
    BEFORE_FORWARD,
    FORWARD,
    PRP,
    plan_of,
    with_site,
)
from tests.support import needs_shared
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.formats.catalogue import read
from travis.problems.production_routing import edits
from travis.problems.production_routing.checker import check, stocks
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.obstacles import obstacle
from travis.problems.production_routing.plan import Plan
from travis.problems.production_routing.problem import PROBLEM

SITES = (Site(0, 0, 1, 6, 2), Site(3, 4, 2, 5, 1, (3, 4)), Site(0, 4, 0, 9, 0, (2, 2)))
SMALL = Instance(
    SITES,
    2,
    capacity=8,
    vehicles=1,
    setup_cost=100,
    unit_cost=3,
    production_capacity=12,
    distance_cost=2,
)
GOOD = plan_of((8, {1: 3, 2: 4}), (0, {1: 3}))


def test_the_cost_is_split_and_the_initial_stock_is_not_charged():
    report = check(SMALL, GOOD)
    assert report.feasible
    assert report.parts == {
        "setups": 100,
        "production": 24,
        "holding": 3 + 2,
        "travel": 2 * (12 + 10),
    }
    assert report.objective == 173
    assert stocks(SMALL, GOOD) == [[3, 0], [1, 0], [2, 0]]


@pytest.mark.parametrize(
    ("changes", "plan", "expected"),
    [
        ({}, plan_of((8, {1: 3, 2: 4}), (0, {1: 2})), ("stock-out", 1, 1, 2)),
        ({}, plan_of((7, {1: 3, 2: 4}), (0, {1: 3})), ("stock-out", 1, 0, 2)),
        ({}, plan_of((12, {1: 3, 2: 4}), (0, {1: 3})), ("storage", 1, 0, 1)),
        ({"capacity": 5}, GOOD, ("capacity", 2, None, 1)),
        ({"production_capacity": 5}, GOOD, ("production capacity", 3, 0, 1)),
        ({"first_production": 2}, GOOD, ("first production", 8, 0, 1)),
        ({}, plan_of((8, {1: 3}, {2: 4}), (0, {1: 3})), ("fleet", 1, None, 1)),
        ({"vehicles": 2}, plan_of((8, {1: 3, 2: 1}, {2: 3}), (0, {1: 3})), ("one visit", 1, 2, 1)),
        ({}, plan_of((8, {1: 3, 2: 5}), (0, {1: 3, 2: -1})), ("quantity", 1, 2, 2)),
        ({}, plan_of((9, {1: 3, 2: 4}), (-1, {1: 3})), ("production", 1, 0, 2)),
    ],
)
def test_each_broken_rule_is_reported_with_its_size_and_place(changes, plan, expected):
    found = check(replace(SMALL, **changes), plan).violations
    assert [(fault.rule, fault.size, fault.customer, fault.period) for fault in found] == [expected]


def test_decimals_fit_exactly():
    sites = (
        Site(0, 0),
        Site(1, 0, storage=0, demands=(0.1,)),
        Site(2, 0, storage=0, demands=(0.2,)),
    )
    plan = plan_of((Decimal("0.3"), {1: Decimal("0.1"), 2: Decimal("0.2")}))
    assert check(Instance(sites, 1, capacity=0.3), plan).feasible


@pytest.mark.parametrize(
    ("plan", "words"), [(Plan.idle(3), "3 periods"), (plan_of((0, {7: 1}), (0,)), "customer 7")]
)
def test_a_plan_of_another_instance_is_refused(plan, words):
    with pytest.raises(InputError, match=words):
        check(SMALL, plan)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"periods": 3}, "customer 1: it has 2 demands"),
        ({"vehicles": 0}, "number of vehicles"),
        ({"setup_cost": INF}, "setup cost"),
        ({"first_production": 1.5}, "whole number"),
        (
            {"sites": (SITES[0], Site(0, 0, demands=(1, -2)))},
            "customer 1: the demand in period 2 is negative",
        ),
    ],
)
def test_a_bad_instance_names_the_place(changes, words):
    with pytest.raises(InputError, match=words):
        replace(SMALL, **changes)


def test_a_plan_survives_the_solution_file():
    settings = PROBLEM.settings(replace(SMALL, vehicles=None))
    assert PROBLEM.decode(json.loads(json.dumps(PROBLEM.encode(GOOD, settings)))) == (
        GOOD,
        settings,
    )


@needs_shared
def test_the_checker_reproduces_the_published_plans():
    paths = sorted((PRP / "solutions").glob("*.json"))
    assert len(paths) == 15
    for path in paths:
        data = json.loads(path.read_text())
        report = check(
            read(PRP / "archetti" / f"{path.stem}.prp").instance, PROBLEM.decode(data)[0]
        )
        assert (report.objective, report.violations) == (data["objective"], ())


def saving(instance, before, after):
    reports = check(instance, before), check(instance, after)
    assert all(report.feasible for report in reports)
    return float(reports[0].objective - reports[1].objective)


def test_the_worked_backward_transfer_saves_what_is_printed():
    after = edits.refit_production(
        BACKWARD, edits.move_delivery(BACKWARD, BEFORE_BACKWARD, 4, 2, 1)
    )
    assert after == plan_of((14, {1: 4, 5: 4}, {4: 6}), (10, {1: 4, 5: 4, 3: 2}))
    assert saving(BACKWARD, BEFORE_BACKWARD, after) == pytest.approx(5.6619, abs=5e-5)


def test_the_worked_forward_transfer_saves_the_corrected_amount():
    assert float(check(FORWARD, BEFORE_FORWARD).objective) == pytest.approx(240.3398, abs=1e-4)
    assert float(check(FORWARD, AFTER_FORWARD).parts["travel"]) == pytest.approx(54.7092, abs=2e-4)
    assert saving(FORWARD, BEFORE_FORWARD, AFTER_FORWARD) == pytest.approx(92.6306, abs=2e-4)


def test_a_postponed_delivery_shows_as_a_stock_out():
    moved = edits.move_delivery(replace(SMALL, capacity=20), GOOD, 2, 1, 2)
    assert moved.deliveries() == {(1, 1): 3, (1, 2): 3, (2, 2): 4}
    assert ("stock-out", 2, 1) in [
        (f.rule, f.customer, f.period) for f in check(SMALL, moved).violations
    ]


def test_a_delivery_that_outgrows_its_vehicle_moves_to_another():
    grown = edits.set_delivery(replace(SMALL, vehicles=2), GOOD, 2, 1, 7)
    assert grown.periods[0] == plan_of((8, {1: 3}, {2: 7})).periods[0]


@pytest.mark.parametrize(
    ("instance", "period", "words"),
    [
        (replace(SMALL, first_production=2), 1, "before period 2"),
        (replace(SMALL, production_capacity=3), 2, "at most 3 a period"),
        (replace(SMALL, capacity=4), 2, "the fleet carries 4"),
        (
            with_site(replace(SMALL, vehicles=None), 2, Site(0, 4, 0, 1, 0, (2, 10))),
            2,
            "customer 2 is 1 short",
        ),
        (with_site(SMALL, 1, Site(3, 4, 2, 5, 9, (3, 4))), 1, "customer 1 has 6 left"),
        (with_site(SMALL, 0, Site(0, 0, 1, 6, 15)), 1, "the plant keeps at least 7"),
    ],
)
def test_an_impossible_instance_gets_its_period_and_reason(instance, period, words):
    found = obstacle(instance)
    assert found.period == period
    assert words in found.message
    assert obstacle(SMALL) is None
