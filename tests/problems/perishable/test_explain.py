import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.problems.plans import MODELS, feasible_plan
from tests.support import EXAMPLE_1, random_instance
from travis.problems.perishable.checker import check
from travis.problems.perishable.editing import rearranged, without
from travis.problems.perishable.explain import blockers, insertions
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.remedies import remedies


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=20)
@given(seed=st.integers(0, 10**6))
def test_a_remedy_admits_the_customer_and_one_unit_less_does_not(model, seed):
    instance = random_instance(seed, 7, extras=seed % 3 == 0)
    plan = feasible_plan(random.Random(seed), instance, model)
    for customer in set(instance.customers) - set(plan.served):
        ways = insertions(instance, model, plan, customer)
        if ways[0].report.feasible:
            continue
        found = remedies(instance, model, ways, customer)
        assert found
        for remedy in found:
            assert check(remedy.instance, model, remedy.plan).feasible
            assert set(remedy.plan.served) == {*plan.served, customer}
            assert without(remedy.plan, {customer}).tours == plan.tours
            for eased in range(len(remedy.pulls)):
                less = instance
                for index, (lever, amount) in enumerate(remedy.pulls):
                    less = lever.pull(less, amount - lever.unit * (index == eased))
                plans = [way.plan for way in ways] if len(remedy.pulls) == 1 else [remedy.plan]
                assert not any(check(less, model, other).feasible for other in plans)


def one_customer(closes=100, **rest):
    return Instance((Site(0, 0, 0, 0, 0), Site(10, 0, closes, 30, 0)), **rest)


@pytest.mark.parametrize(
    ("instance", "rule", "size", "edit"),
    [
        (one_customer(closes=25), "window", 5, "extend its window by 5"),
        (one_customer(lifespan=16), "lifespan", 14, "extend the lifespan by 14"),
        (one_customer(capacities=(7,)), "capacity", 3, "enlarge vehicle 1 by 3"),
        (one_customer(closes=35, rate=1), "line", 5, "extend its window by 5"),
    ],
)
def test_each_blocker_is_named_with_its_size(instance, rule, size, edit):
    ways = insertions(instance, "mvmtp", Plan(), 1)
    assert [blocker[:2] for blocker in blockers(instance, "mvmtp", ways[0], 1)] == [(rule, size)]
    assert remedies(instance, "mvmtp", ways, 1)[0].text == edit


def test_two_blockers_get_one_edit_of_both():
    instance = one_customer(lifespan=16, capacities=(7,))
    [remedy] = remedies(instance, "mvmtp", insertions(instance, "mvmtp", Plan(), 1), 1)
    assert remedy.instance == replace(instance, lifespan=30, capacities=(10,))


def test_the_blocker_may_be_somebody_elses_window():
    ways = insertions(EXAMPLE_1, "fixed", Plan((Tour(1, (1, 2, 3, 5)),)), 4)
    assert (
        "customer 5 would miss its window by 3"
        in next(blockers(EXAMPLE_1, "fixed", ways[0], 4)).text
    )


@given(st.lists(st.integers(1, 5), max_size=6), st.integers(0, 99))
def test_rearranging_keeps_travel_times_with_their_customers(order, seed):
    instance = random_instance(seed, 5, matrix=True)
    new, old = rearranged(instance, order)[0], (0, *order)
    pairs = [(a, b) for a in range(len(old)) for b in range(len(old))]
    assert [new.travel(a, b) for a, b in pairs] == [
        instance.travel(old[a], old[b]) for a, b in pairs
    ]
