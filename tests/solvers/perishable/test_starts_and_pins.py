"""The search with the planner: starts, pins, and the six models side by side."""

import random
from dataclasses import replace

import pytest

from tests.solvers.perishable.travel import rank
from tests.support import EXAMPLE_2, EXAMPLE_3, random_instance, search, solve
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.ladder import solve_all_models
from travis.solvers.protocol import Pins
from travis.solvers.search import Limits

MODELS = ("svesp", "svdsp", "svmtp", "mvmtp")
RIVALS = Instance(
    (Site(0, 0, 0, 0, 0), Site(9, 10, 10, 10, 0), Site(1, 10, 10, -10, 0), Site(5, 0, 3, 0, 9))
)
"""One vehicle can serve 1 or 2, and nobody can reach 3 in time."""


@pytest.mark.parametrize("model", MODELS)
def test_a_valid_start_is_kept_unless_another_plan_is_better(model):
    for seed in range(12):
        instance = random_instance(seed, 14, matrix=seed % 3 == 0, extras=seed % 2 == 0)
        good = solve(instance, model, iterations=1500)
        for iterations in (0, 1, 50):
            again = solve(instance, model, start=good.plan, iterations=iterations, seed=seed + 1)
            assert rank(instance, again) > rank(instance, good) or again.plan == good.plan, seed


def test_a_time_limit_that_ends_during_the_set_up_still_gives_a_plan_and_keeps_a_valid_start():
    assert solve(EXAMPLE_2, "svdsp", time_limit=0).objective >= 4
    start = solve(EXAMPLE_2, "svdsp").plan
    assert solve(EXAMPLE_2, "svdsp", start=start, time_limit=0).plan == start


def test_a_pin_is_met_whatever_it_costs():
    solution = solve(replace(RIVALS, weights=Weights(10**11)), "svesp", pins=Pins(frozenset({2})))
    assert solution.objective == 1 - 20 * 10**11


def test_the_search_goes_on_from_an_interleaved_start():
    start = solve(EXAMPLE_3, "mvmtp").plan
    larger = replace(EXAMPLE_3, sites=(*EXAMPLE_3.sites, Site(1, 50, 60, 0, 1)))
    assert solve(larger, "mvmtp", start=start, iterations=1).objective == 4


@pytest.mark.parametrize("model", MODELS)
def test_a_start_broken_by_an_edit_keeps_its_other_stops(model):
    instance = random_instance(7, 14)
    plan = solve(instance, model, iterations=1500).plan
    sites, lost = list(instance.sites), plan.served[1]
    sites[lost] = sites[lost]._replace(x=500)
    repaired = solve(replace(instance, sites=tuple(sites)), model, start=plan, iterations=1).plan
    assert set(plan.served) - set(repaired.served) == {lost}


@pytest.mark.parametrize("model", MODELS)
def test_any_start_is_repaired(model):
    for seed in range(25):
        rng, instance = (
            random.Random(seed),
            random_instance(seed, 10, matrix=seed % 2 == 0, extras=True),
        )
        tours = tuple(
            Tour(rng.randint(0, 5), tuple(rng.choices(range(1, 11), k=4))) for _ in range(3)
        )
        start = Plan(tours, tuple(rng.choices(range(1, 11), k=rng.randint(0, 12))))
        solution = solve(instance, model, start=start, iterations=2000)
        assert solution.objective >= solve(instance, model, iterations=1).objective, seed


def test_a_start_or_a_pin_of_another_instance_is_refused():
    with pytest.raises(InputError, match="customer 9"):
        solve(EXAMPLE_2, "svesp", start=Plan((Tour(1, (9,)),)))
    with pytest.raises(InputError, match="customer 9 is pinned"):
        solve(EXAMPLE_2, "svesp", pins=Pins(frozenset({9})))


@pytest.mark.parametrize("model", MODELS)
def test_a_pinned_customer_is_served_at_a_loss_and_against_a_better_start(model):
    instance, start = replace(RIVALS, weights=Weights("0.1")), Plan((Tour(1, (1,)),))
    solution = solve(instance, model, start=start, pins=Pins(frozenset({2})))
    assert (solution.plan.served, solution.objective) == ((2,), -1)


@pytest.mark.parametrize("model", MODELS)
def test_pins_that_some_plan_meets_are_met(model):
    for seed in range(12):
        instance = random_instance(seed, 14, extras=seed % 2 == 0, weights=Weights("0.2"))
        other = solve(replace(instance, weights=Weights()), model, iterations=1, seed=seed).plan
        pins = Pins(frozenset(other.served[::2]), other.tours[1:3])
        plan = solve(instance, model, pins=pins, iterations=1500).plan
        assert pins.customers <= set(plan.served) and set(pins.tours) <= set(plan.tours), seed


def test_the_rest_is_solved_round_a_pinned_tour():
    sites = (
        Site(0, 0, 0, 0, 0),
        Site(1, 0, 9, 1, 0),
        Site(1, 20, 29, 1, 0),
        Site(1, 20, 29, 2, 0),
        Site(1, 40, 49, 1, 0),
    )
    plan = solve(Instance(sites), "svmtp", pins=Pins(tours=(Tour(1, (3, 2)),))).plan
    assert [tour.customers for tour in plan.tours] == [(1,), (3, 2), (4,)]


@pytest.mark.parametrize(
    ("pins", "status", "words"),
    [
        (
            Pins(frozenset({3})),
            "infeasible",
            "pinned customer 3 cannot be reached before its window closes",
        ),
        (Pins(frozenset({1, 2})), "unknown", "pinned customer 2 together with the other pins"),
        (Pins(tours=(Tour(1, (1, 2)),)), "unknown", "the pinned tour to customers 1, 2"),
        (Pins(tours=(Tour(2, (1,)),)), "infeasible", "uses vehicle 2"),
        (
            Pins(tours=(Tour(1, (1,)), Tour(1, (1, 2)))),
            "infeasible",
            "customer 1 cannot be served twice",
        ),
    ],
)
def test_pins_that_cannot_be_met_are_named(pins, status, words):
    solution = solve(RIVALS, "mvmtp", pins=pins, iterations=300)
    assert (solution.plan, solution.status) == (None, status)
    assert words in solution.note


def test_a_pin_reached_only_by_way_of_another_customer_is_not_called_hopeless():
    instance = replace(RIVALS, travel_times={(0, 3): INF, (3, 0): 1, (0, 1): 1, (1, 3): 1})
    sites = (instance.sites[0], Site(9, 0, 10, 10, 0), *instance.sites[2:])
    assert (
        3 in solve(replace(instance, sites=sites), "svesp", pins=Pins(frozenset({3}))).plan.served
    )


def test_the_first_step_already_holds_the_valid_start():
    instance = random_instance(1, 14)
    good = solve(instance, "mvmtp", iterations=1500)
    assert search(instance, "mvmtp", start=good.plan).advance().best_value >= good.objective


def test_no_model_shows_less_than_a_plan_that_it_could_use():
    for seed in range(10):
        instance = random_instance(seed, 12, extras=seed % 2 == 0, matrix=seed % 3 == 0)
        rungs = list(solve_all_models(instance, Limits(iterations=2, seed=seed), lambda: False))
        assert [rung.model for rung in rungs] == ["fixed", "fixed-shift", *MODELS]
        for place, rung in enumerate(rungs):
            for earlier in rungs[:place]:
                report = check(instance, rung.model, replace(earlier.plan, schedule=None))
                assert not report.feasible or report.objective <= rung.objective, (seed, rung.model)


def test_the_ladder_stops_when_asked():
    rungs = []
    for rung in solve_all_models(EXAMPLE_2, Limits(iterations=5), lambda: len(rungs) == 3):
        rungs.append(rung)
    assert len(rungs) == 3
