import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.problems.plans import MODELS, feasible_plan, random_plan
from tests.support import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, random_instance
from travis.core.numbers import INF
from travis.problems.perishable.checker import check, check_schedule
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.timing import Timing


def start_window_by_linear_programme(instance, model, plan):
    """The rules as written, with a variable for each completion, delivery and departure."""
    names = [(kind, i) for kind in "ct" for i in plan.served] + [
        ("d", k) for k in range(len(plan.tours))
    ]
    rows, limits, made = [], [], instance.production_times

    def after(later, earlier, gap):
        if gap != -INF:
            rows.append([(name == earlier) - (name == later) for name in names])
            limits.append(-float(gap))

    previous, back = None, {}
    for i in plan.production:
        after(("c", i), previous, made[i])
        if model == "fixed" or (previous and len(plan.tours) == 1):
            after(previous, ("c", i), -made[i])
        previous = ("c", i)
    if (
        model != "fixed" and len(plan.tours) == 1
    ):  # Theorem 5: one tour leaves as its production ends
        after(previous, ("d", 0), 0)
    for k, (vehicle, stops) in enumerate(plan.tours):
        after(("d", k), None, instance.sites[0].opens)
        if vehicle in back:
            after(("d", k), *back[vehicle])
        if model == "svmtp" and k:
            after(("c", stops[0]), ("d", k - 1), made[stops[0]])
        event, here, service = ("d", k), 0, 0
        for i in stops:
            site = instance.sites[i]
            after(("d", k), ("c", i), 0)
            after(("t", i), event, service + instance.travel(here, i))
            after(("t", i), None, site.opens)
            after(None, ("t", i), -site.closes)
            after(("c", i), ("t", i), -instance.lifespan)
            event, here, service = ("t", i), i, site.service
        back[vehicle] = event, service + instance.travel(here, 0)
        after(None, event, back[vehicle][1] - instance.closing_time)
    first = np.array([name == ("c", plan.production[0]) for name in names], dtype=float)
    low, high = (linprog(sign * first, rows, limits) for sign in (1, -1))
    return (
        (low.fun - made[plan.production[0]], -high.fun - made[plan.production[0]])
        if low.success
        else None
    )


@pytest.mark.parametrize("model", MODELS)
@given(seed=st.integers(0, 10**6))
def test_feasibility_and_the_start_window_equal_a_linear_programme(model, seed):
    rng, instance = random.Random(seed), random_instance(seed, 7, extras=seed % 2)
    instance = replace(instance, capacities=(INF,) * len(instance.capacities))
    plan = random_plan(rng, instance, model)
    expected = start_window_by_linear_programme(instance, model, plan)
    assert check(instance, model, plan).feasible == (expected is not None)
    if expected:
        assert [
            float(time) for time in Timing(instance, model, plan).start_window
        ] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("model", MODELS)
@given(seed=st.integers(0, 10**6))
def test_the_latest_schedule_is_feasible_and_never_earlier(model, seed):
    instance = random_instance(seed, 7, extras=True, matrix=seed % 2)
    timing = Timing(instance, model, feasible_plan(random.Random(seed), instance, model))
    assert check_schedule(instance, model, timing.latest).violations == ()
    for early, late in zip(timing.earliest.trips, timing.latest.trips, strict=True):
        assert early.departure <= late.departure


def test_example_1_serves_customer_5_only_in_company():
    assert check(EXAMPLE_1, "fixed", Plan((Tour(1, (1, 2, 3, 5)),))).objective == 17
    assert check(EXAMPLE_1, "fixed", Plan((Tour(1, (1, 2, 3, 5)),))).feasible
    [violation] = check(EXAMPLE_1, "fixed", Plan((Tour(1, (5,)),))).violations
    assert (violation.rule, violation.size, violation.customer) == ("lifespan", 10, 5)


def test_example_2_needs_another_order_on_the_line():
    tours = (Tour(1, (2, 1)),)
    assert check(EXAMPLE_2, "svdsp", Plan(tours, (1, 2))).feasible
    assert not check(EXAMPLE_2, "svdsp", Plan(tours, (2, 1))).feasible


def test_example_3_needs_interleaving_once_customer_3_closes_at_5():
    tight = replace(EXAMPLE_3, sites=(*EXAMPLE_3.sites[:3], EXAMPLE_3.sites[3]._replace(closes=5)))
    tours = (Tour(1, (1, 2)), Tour(2, (3,)))
    orders = [(1, 2, 3), (3, 1, 2), (1, 3, 2)]
    assert [check(tight, "mvmtp", Plan(tours, order)).feasible for order in orders] == [
        False,
        False,
        True,
    ]


def test_numbers_are_exact_decimals():
    sites = (
        Site(0, 0, 0, 0, 0),
        Site(0.1, 0, 99, 1, 0),
        Site(0.2, 0, 99, 2, 0),
        Site(21, 0, 99, 3, 0),
    )
    instance = Instance(sites, capacities=(0.3,), rate=Decimal("0.7"))
    assert instance.production_times[3] == 30
    assert check(instance, "mvmtp", Plan((Tour(1, (1, 2)),))).feasible
