"""The search against slow, obvious twins: the checker, and enumeration."""

import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, permutations, product

import pytest

from tests.support import EXAMPLE_2, EXAMPLE_3, random_instance, search, solve
from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate import setup
from travis.solvers.protocol import Outcome

MODELS = ("svesp", "svdsp", "svmtp", "mvmtp")
WEIGHTS = (
    Weights(),
    Weights("0.1", "0.1"),
    Weights("0.05", 0, "0.3"),
    Weights(0, 0, 0),
    Weights(0, "0.3", 2),
)


def varied(seed, n):
    instance = random_instance(
        seed, n, matrix=seed % 3 == 1, extras=seed % 2 == 0, weights=WEIGHTS[seed % 5]
    )
    rng = random.Random(seed)
    return replace(
        instance, sites=tuple(site._replace(priority=rng.randint(0, 3)) for site in instance.sites)
    )


def worth(instance, model, plan):
    report = check(instance, model, plan)
    return float(report.objective) if report.feasible else -float("inf")


def insertions(instance, model, plan, customer):
    """Every plan with the customer at one more stop or on one more tour, and the other decisions as
    they are.
    """
    tours, fleet = list(plan.tours), len(instance.capacities) if model == "mvmtp" else 1
    routings = [
        [*tours[:k], Tour(vehicle, (*stops[:place], customer, *stops[place:])), *tours[k + 1 :]]
        for k, (vehicle, stops) in enumerate(tours)
        for place in range(len(stops) + 1)
    ]
    if not traits(model).single_tour or not tours:
        places = product(range(len(tours) + 1), range(1, fleet + 1))
        routings += [[*tours[:k], Tour(vehicle, (customer,)), *tours[k:]] for k, vehicle in places]
    made = plan.production
    orders = (
        [(*made[:k], customer, *made[k:]) for k in range(len(made) + 1)]
        if traits(model).free_production
        else [()]
    )
    return (Plan(tuple(routing), order) for routing in routings for order in orders)


def all_plans(instance, model):
    fleet = range(1, len(instance.capacities) + 1 if model == "mvmtp" else 2)
    for size in range(1, instance.n + 1):
        for route in permutations(instance.customers, size):
            for count in range(1 if traits(model).single_tour else size):
                for cuts in combinations(range(1, size), count):
                    parts = [route[a:b] for a, b in zip((0, *cuts), (*cuts, size), strict=True)]
                    orders = permutations(route) if traits(model).free_production else [()]
                    for order, vehicles in product(orders, product(fleet, repeat=len(parts))):
                        yield Plan(tuple(map(Tour, vehicles, parts)), order)


@pytest.mark.parametrize("model", MODELS)
def test_every_plan_shown_is_feasible_and_worth_what_the_step_says(model):
    for seed in range(30):
        instance, run = varied(seed, 12), search(varied(seed, 12), model, seed=seed, iterations=200)
        while step := run.advance(20):
            assert worth(instance, model, step.current) == pytest.approx(
                step.current_value, abs=1e-6
            ), seed
            assert worth(instance, model, step.best) == pytest.approx(step.best_value, abs=1e-6), (
                seed
            )


@pytest.mark.parametrize("model", MODELS)
def test_it_finds_the_optimum_of_enumeration(model):
    for seed in range(20):
        instance = varied(seed, {"mvmtp": 3, "svesp": 5}.get(model, 4))
        optimum = max(0, *(worth(instance, model, plan) for plan in all_plans(instance, model)))
        assert float(solve(instance, model, iterations=2000).objective) == pytest.approx(
            optimum, abs=1e-6
        ), seed


@pytest.mark.parametrize("model", MODELS)
def test_no_plain_insertion_improves_the_result_however_short_the_run(model):
    for seed in range(30):
        instance = varied(seed, 8 if model == "mvmtp" else 10)
        solution = solve(instance, model, seed=seed, iterations=(1, 7, 60)[seed % 3])
        for customer in set(instance.customers) - set(solution.plan.served):
            best = max(
                worth(instance, model, plan)
                for plan in insertions(instance, model, solution.plan, customer)
            )
            assert best <= float(solution.objective) + 1e-6, (seed, customer)


def test_the_empty_plan_is_filled_when_the_first_plan_built_is_a_loss():
    sites = (Site(0, 0, 0, 0, 0), Site(9, 0, 99, 1, 0), Site(20, 0, 99, 0, 1))
    instance = Instance(sites, capacities=(1000, 10), weights=Weights(0, "0.5"))
    assert solve(instance, "mvmtp", iterations=1).objective == 4


def test_a_step_names_exactly_the_customers_that_came_and_went():
    run, before, seen = (
        search(random_instance(3, 25), "svmtp", options={"starts": 1}, iterations=300),
        None,
        set(),
    )
    while step := run.advance(1):
        if before and step.move.startswith("Take out"):
            was, now = set(before.current.served), set(step.current.served)
            if step.outcome is Outcome.REJECTED:
                assert step.current == before.current
            elif step.iteration < 265:
                assert (set(step.inserted), set(step.removed)) == (now - was, was - now)
            seen.add(step.outcome)
        before = step
    assert seen == {Outcome.BEST, Outcome.ACCEPTED, Outcome.REJECTED}


def test_a_free_production_order_gains_on_example_2():
    assert [solve(EXAMPLE_2, model).objective for model in MODELS] == [4, 5, 4, 5]


def test_example_3_is_served_in_full_by_interleaving():
    solution = solve(EXAMPLE_3, "mvmtp")
    assert (solution.objective, solution.status) == (3, "optimal")


def test_a_tour_leaves_early_to_free_a_busy_line():
    sites = (Site(0, 0, 0, 0, 0), Site(2, 0, 10, 1, 0), Site(2, 0, 10, -1, 0))
    assert solve(Instance(sites, capacities=(2, 2), lifespan=1, rate=1), "mvmtp").objective == 4


def test_a_vehicle_that_no_single_customer_pays_for_is_hired():
    sites = (Site(0, 0, 0, 0, 0), *(Site(10, 0, 100, k, 1) for k in range(8)))
    assert (
        solve(Instance(sites, capacities=(100,), weights=Weights(0, "0.5")), "mvmtp").objective
        == 30
    )


@pytest.mark.parametrize("model", MODELS)
def test_a_one_way_ring_is_driven_although_nobody_on_it_can_be_served_alone(model):
    sites = (Site(0, 0, 0, 0, 0), *(Site(1, 0, 100, k, 1) for k in range(5)))
    roads = {(i, j): 1 if j == (i + 1) % 6 else INF for i, j in permutations(range(6), 2)}
    assert solve(Instance(sites, travel_times=roads), model).plan.served == (1, 2, 3, 4, 5)


@pytest.mark.parametrize("rule", ["ceil", "round", "floor", "trunc1", "trunc2", "exact"])
def test_distances_computed_on_the_way_give_the_same_run_as_the_table(rule, monkeypatch):
    instance = replace(random_instance(5, 30, weights=Weights("0.1")), distance_rule=rule)
    sites = tuple(
        site._replace(x=site.x * Decimal("0.3"), y=site.y * Decimal("0.4"))
        for site in instance.sites
    )
    instance = replace(instance, sites=sites)
    tabulated = solve(instance, "svmtp", iterations=1)
    monkeypatch.setattr(setup, "MOST_TABULATED", 0)
    assert solve(instance, "svmtp", iterations=1).objective == tabulated.objective
    run = search(instance, "mvmtp", iterations=300)
    while step := run.advance(50):
        assert worth(instance, "mvmtp", step.current) == pytest.approx(step.current_value, abs=1e-9)


def test_a_distance_that_floating_point_cannot_round_safely_is_not_underestimated(monkeypatch):
    monkeypatch.setattr(setup, "MOST_TABULATED", 0)
    sites = (
        Site(0, 0, 0, 0, 0),
        Site(5, 0, 1, 1, Decimal("1e-9")),
        Site(3, 0, 9, Decimal("2.5"), 0),
    )
    assert solve(Instance(sites), "svesp").plan.served == (2,)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_timed_run_repeats_from_its_recorded_options(threads):
    instance = random_instance(8, 60, weights=Weights("0.1", "0.1"))
    first = solve(instance, "mvmtp", time_limit=0.15, threads=threads, seed=4)
    again = search(
        instance,
        "mvmtp",
        options=first.options,
        iterations=first.iterations,
        threads=threads,
        seed=4,
    )
    while again.advance(777):
        pass
    assert again.solution().plan == first.plan


def test_threads_that_meet_the_bound_end_alike_however_the_run_is_sliced():
    instance = replace(random_instance(2, 9), rate=INF, lifespan=INF, capacities=(20, 20))
    ends = []
    for most in (1, 1000):
        run = search(instance, "mvmtp", threads=3, iterations=5000)
        while run.advance(most):
            pass
        ends.append(run.solution())
    assert ends[0].status == "optimal"
    assert (ends[0].plan, ends[0].iterations) == (ends[1].plan, ends[1].iterations)
