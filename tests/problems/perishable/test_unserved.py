"""The reasons that a readable plan gives for its unserved customers."""

from dataclasses import replace
from itertools import permutations

import pytest

import travis
from tests.problems.plans import MODELS
from tests.support import random_instance
from travis.problems.perishable import explain, unserved
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM

ONE = Instance((Site(0, 0, 0, 0, 0), Site(12, 0, 50, 30, 0, name="Inn")))


@pytest.mark.parametrize(
    ("model", "changes", "reason"),
    [
        (
            "mvmtp",
            {"capacities": (5, 10)},
            "its demand of 12 is above every capacity; the largest is 10",
        ),
        (
            "svmtp",
            {"capacities": (5, 20)},
            "its demand of 12 is above the capacity of vehicle 1, 5",
        ),
        ("svesp", {"capacities": (5,)}, "it would fit, and add 12 to the value"),
        ("svesp", {"lifespan": 29}, "the way there takes 30, longer than the lifespan of 29"),
        ("svesp", {"rate": 0.5}, "its order cannot arrive before 54, and its window closes at 50"),
        (
            "svesp",
            {"rate": 0.5, "weights": Weights(tardiness=5)},
            "serving it would lower the value by 8",
        ),
        (
            "svesp",
            {"sites": (Site(0, 0, 59, 0, 0), ONE.sites[1])},
            "no tour is back before 60, and the plant closes at 59",
        ),
        (
            "svesp",
            {"travel_times": {(0, 1): 51}},
            "at the best place tried, it would miss its window by 1",
        ),
    ],
)
def test_each_cause_is_named(model, changes, reason):
    assert PROBLEM.describe(replace(ONE, **changes), model, Plan()) == [
        "Nobody is served.",
        f"  1 (Inn): {reason}",
    ]


@pytest.mark.parametrize("model", MODELS)
def test_nobody_whom_some_plan_serves_is_called_hopeless(model):
    called = 0
    for seed in range(40):
        instance = replace(random_instance(seed, 3, extras=True, matrix=seed % 4 == 0), lifespan=9)
        routes = (route for size in (1, 2, 3) for route in permutations(instance.customers, size))
        plans = (Plan((Tour(vehicle, route),)) for route in routes for vehicle in (1, 2, 3))
        servable = {
            i
            for plan in plans
            if PROBLEM.check(instance, model, plan).feasible
            for i in plan.served
        }
        for i in instance.customers:
            (line,) = unserved.reasons(instance, model, Plan(), [i])
            if " would " not in line and "tried" not in line:
                called += 1
                assert i not in servable, (seed, line)
    assert called


def test_a_large_plan_gets_a_few_lines_for_a_few_checks(monkeypatch):
    sites = (
        Site(0, 0, 0, 0, 0),
        *(Site(1 + 9 * (i > 2900), 0, 10**6, i % 50, i // 50) for i in range(1, 3001)),
    )
    plan = Plan(tuple(Tour(1, range(first, first + 5)) for first in range(1, 2000, 5)))
    checks = []
    monkeypatch.setattr(
        explain, "check_from_now", lambda *given: checks.append(1) or travis.Report(0)
    )
    lines = unserved.reasons(Instance(sites, (5,)), "mvmtp", plan, range(2001, 3001))
    assert len(lines) == 8 and len(checks) <= 20
    assert lines[5] == "  and 95 more that no plan can serve" and "899 more" in lines[7]


def test_more_lines_do_not_multiply_the_checks(monkeypatch):
    sites = (Site(0, 0, 0, 0, 0), *(Site(1, 0, 10**6, i % 20, i // 20) for i in range(1, 411)))
    plan = Plan(tuple(Tour(1, range(first, first + 5)) for first in range(1, 400, 5)))

    def checks(lines):
        made = []
        monkeypatch.setattr(
            explain, "check_from_now", lambda *given: made.append(1) or travis.Report(0)
        )
        instance = Instance(sites, lines=(travis.Line(),) * lines)
        unserved.reasons(instance, "mvmtp", plan, range(401, 411))
        return len(made)

    assert 0 < checks(6) <= checks(1)
