"""Explanations, remedies and edits of a plan under products, lines and shifts."""

import random
from dataclasses import replace

import pytest

from tests.kitchens import random_kitchen, random_plan
from travis import Instance, Line, Plan, Product, Site, Tour, Vehicle
from travis.problems.perishable import editing
from travis.problems.perishable.checker import check
from travis.problems.perishable.explain import blockers, blocking, insertions, tried
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.remedies import remedies
from travis.problems.perishable.unserved import reasons

PLANT = Site(0, 0, 0, 0, 0)
NEAR = Site(10, 0, 200, 5, 0)
FIRST = Plan((Tour(1, (1,)),))


def day(first=NEAR, closes=100, release=0, **rest):
    """Customer 2 is 30 away, and its order of product 1 takes 10 to make."""
    second = Site(10, 0, closes, 30, 0, product=1, release=release)
    return Instance((PLANT, first, second), **{"rate": 1, "products": (Product(),), **rest})


@pytest.mark.parametrize(
    ("instance", "plan", "rule", "size", "edit"),
    [
        (
            day(products=(Product(16),)),
            Plan(),
            "lifespan",
            14,
            "extend the lifespan of product 1 by 14",
        ),
        (day(release=70), Plan(), "release", 10, "release its order 10 earlier"),
        (day(lines=(Line(closes=7),)), Plan(), "line-hours", 3, "close the line 3 later"),
        (day(lines=(Line(opens=65),)), Plan(), "line", 5, "open the line 5 earlier"),
        (day(lines=(Line(rate=0.125),)), Plan(), "line", 10, "raise the rate of the line by 0.02"),
        (
            day(vehicles=(Vehicle(closes=61),)),
            Plan(),
            "line",
            9,
            "end the shift of vehicle 1 9 later",
        ),
        (
            day(vehicles=(Vehicle(closes=50),)),
            Plan(),
            "shift",
            20,
            "end the shift of vehicle 1 20 later",
        ),
        (
            day(vehicles=(Vehicle(opens=72),)),
            Plan(),
            "shift",
            2,
            "start the shift of vehicle 1 2 earlier",
        ),
        (
            day(lifespan=33, vehicles=(Vehicle(loading=5),)),
            Plan(),
            "lifespan",
            2,
            "shorten the loading of vehicle 1 by 2",
        ),
        (
            day(capacities=(10,), vehicles=(Vehicle(tours=1),)),
            FIRST,
            "tour-limit",
            1,
            "raise the tour limit of vehicle 1 by 1",
        ),
        (
            day(NEAR._replace(closes=15), lines=(Line(changeover=54),)),
            FIRST,
            "changeover",
            4,
            "shorten the changeover of the line by 4",
        ),
    ],
)
def test_each_rule_is_named_as_a_blocker_and_has_a_remedy(instance, plan, rule, size, edit):
    ways = insertions(instance, "mvmtp", plan, 2)
    assert [blocker[:2] for blocker in blockers(instance, "mvmtp", ways[0], 2)] == [(rule, size)]
    assert edit in [remedy.text for remedy in remedies(instance, "mvmtp", ways, 2)]


def test_a_blocked_customer_has_a_remedy_that_admits_it():
    blocked = 0
    for seed in range(25):
        instance = random_kitchen(seed, 6)
        rng = random.Random(seed)
        plans = (random_plan(rng, instance, most=3) for _ in range(30))
        sound = (plan for plan in plans if not blocking(check(instance, "mvmtp", plan)))
        plan = next(sound, Plan())
        for customer in set(instance.customers) - set(plan.served):
            ways = insertions(instance, "mvmtp", plan, customer)
            assert all(way.plan.line_of(i) == plan.line_of(i) for way in ways for i in plan.served)
            if ways[0].fits:
                continue
            blocked += 1
            found = remedies(instance, "mvmtp", ways, customer)
            assert found
            for remedy in found:
                assert not blocking(check(remedy.instance, "mvmtp", remedy.plan))
                assert set(remedy.plan.served) == {*plan.served, customer}
    assert blocked > 10


def test_an_order_goes_to_the_line_that_can_make_it():
    instance = day(lines=(Line(rates={1: 0}), Line()))
    assert {way.plan.line_of(2) for way in insertions(instance, "mvmtp", FIRST, 2)} == {2}


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        ("value", "serving it would lower the value by 40"),
        ("cost", "serving it would add 40 to the cost"),
        ("makespan", "it would fit, and add 60 to the makespan"),
    ],
)
def test_a_reason_speaks_in_the_objective_s_terms(objective, words):
    instance = day(objective=objective, weights=replace(day().weights, travel=1))
    assert reasons(instance, "mvmtp", FIRST, [2]) == [f"  2: {words}"]


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (day(lines=(Line(closes=9),)), "no line can complete its order before that line closes"),
        (day(release=61), "its order cannot arrive before 101, and its window closes at 100"),
        (
            day(vehicles=(Vehicle(closes=69),)),
            "no tour is back before 70, and the last shift ends at 69",
        ),
        (
            day(products=(Product(31),), vehicles=(Vehicle(loading=2),)),
            "loading and the way there take 32, longer than the lifespan of 31",
        ),
    ],
)
def test_what_rules_an_order_out_whatever_the_plan(instance, words):
    assert reasons(instance, "mvmtp", Plan(), [2]) == [f"  2: {words}"]


SPREAD = Plan((Tour(1, (1, 2)), Tour(2, (3, 4))), (1, 3, 2, 4), lines=(1, 2, 1, 2))


def test_edits_keep_each_order_on_its_line():
    assert editing.without(SPREAD, {1}).sequence(2) == (3, 4)
    assert editing.conform("svesp", SPREAD).sequence(2) == (3, 4)
    assert editing.with_tour(SPREAD, 0, Tour(2, (2, 1))).lines == SPREAD.lines
    assert editing.renumbered(SPREAD, {2: 1, 4: 2}).lines == (1, 2)
    assert editing.produced_at(SPREAD, 4, 0).sequence(2) == (4, 3)
    assert editing.produced_at(SPREAD, 4, 2, line=1).sequence(1) == (1, 4, 2)


@pytest.mark.parametrize(("ageing", "moved"), [("order", {1, 3, 4}), ("batch", {1, 2, 3, 4})])
def test_an_order_moves_to_another_line_and_a_batch_moves_whole(ageing, moved):
    instance = Instance((PLANT, *[NEAR] * 4), (20, 20), rate=1, lines=(Line(),) * 2, ageing=ageing)
    best = tried(instance, "mvmtp", editing.on_line(instance, "mvmtp", SPREAD, 1, 2))[0]
    assert best.fits
    assert set(best.plan.sequence(2)) == moved


BATCH = day(
    lines=(Line(), Line()), vehicles=(Vehicle(loading=3, name="Blue"),), ageing="batch", lifespan=50
)
ON_LINE_2 = Plan((Tour(1, (1, 2)),), lines=(2, 2))


def test_the_printed_plan_shows_loading_products_lines_and_a_batch_s_age():
    _, _, heading, titles, first, _ = PROBLEM.describe(BATCH, "mvmtp", ON_LINE_2)
    assert heading == "Tour 1: vehicle 1 (Blue) loads from 20 and leaves at 23 with 20"
    row = dict(zip(titles.split(), first.split(), strict=True))
    assert (row["product"], row["line"], row["made"], row["age"]) == ("0", "2", "0–10", "8")
