"""Among plans of equal value, `auto` prefers less travel."""

import random
from dataclasses import replace

import pytest

from tests.solvers.perishable.enumeration import plans
from tests.solvers.perishable.travel import rank, travel
from tests.support import random_instance, search, solve
from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.driver import shortening_iterations
from travis.solvers.protocol import Outcome, Pins

MODELS = ("svesp", "svdsp", "svmtp", "mvmtp")
WEIGHTS = (Weights(), Weights(), Weights(0, "0.05"), Weights(0, 0, "0.3"))
STOPS = [
    (49, 97, 7),
    (5, 33, 9),
    (62, 51, 5),
    (61, 45, 4),
    (64, 17, 5),
    (17, 96, 2),
    (79, 32, 9),
    (90, 77, 3),
    (39, 12, 2),
    (87, 42, 8),
]
LONG_ROUTES = Instance(
    (Site(0, 0, 0, 50, 50), *(Site(demand, 0, 764, x, y) for x, y, demand in STOPS)),
    capacities=(15,),
    lifespan=INF,
    rate=INF,
)
"""The first plan that serves everybody travels 519, and the shortest 498."""


def day(seed, n, closes):
    """Like orders, so that many plans tie, and two vehicles that must be back when the plant
    closes.
    """
    rng = random.Random(seed)
    customers = (Site(1, 0, closes, rng.randint(0, 100), rng.randint(0, 100)) for _ in range(n))
    sites = (Site(0, 0, closes, 50, 50), *customers)
    return Instance(sites, capacities=(12, 12), lifespan=INF, rate=INF)


def with_ties(seed, n):
    weights = WEIGHTS[seed % 4]
    instance = random_instance(seed, n, matrix=seed % 3 == 1, extras=seed % 2 == 0, weights=weights)
    customers = (site._replace(demand=4 + site.x % 2 * 4) for site in instance.sites[1:])
    return replace(instance, sites=(instance.sites[0], *customers))


def best_rank(instance, model, pinned=frozenset()):
    ranks = []
    for plan in plans(instance, model):
        if pinned <= set(plan.served) and (report := check(instance, model, plan)).feasible:
            ranks.append((round(float(report.objective), 7), -travel(instance, plan)))
    return max(ranks, default=None)


@pytest.mark.parametrize(
    "limits", [{}, {"time_limit": 3600}, {"iterations": 10**9}, {"threads": 2}], ids=str
)
def test_it_goes_on_from_the_bound_to_the_shortest_routes_and_ends_by_itself(limits):
    solution = solve(LONG_ROUTES, "mvmtp", **limits)
    assert (rank(LONG_ROUTES, solution), solution.status) == ((54, -498), "optimal")
    assert solution.iterations <= shortening_iterations(LONG_ROUTES.n) + 10


@pytest.mark.parametrize("model", MODELS)
def test_it_finds_the_least_travel_of_enumeration(model):
    for seed in range(16):
        instance = with_ties(seed, {"mvmtp": 3, "svesp": 5}.get(model, 4))
        pinned = frozenset({2} if seed % 5 == 4 else ())
        if expected := best_rank(instance, model, pinned):
            solution = solve(instance, model, pins=Pins(pinned), iterations=2000)
            assert rank(instance, solution) == expected, seed


@pytest.mark.parametrize("model", ["fixed", "fixed-shift"])
def test_a_fixed_order_has_the_least_travel_of_enumeration(model):
    shortened = 0
    for seed in range(40):
        instance = with_ties(seed, 7)
        pinned = frozenset({2} if seed % 5 == 4 else ())
        if expected := best_rank(instance, model, pinned):
            run = search(instance, model, pins=Pins(pinned))
            solution = run.run()
            assert (rank(instance, solution), solution.status) == (expected, "optimal"), seed
            shortened += "less travel" in run.last.reason
    assert shortened


@pytest.mark.parametrize(("closes", "status"), [(3000, "optimal"), (230, "feasible")])
def test_its_routes_are_as_short_as_under_a_tiny_travel_weight(closes, status):
    instance = day(1, 40, closes)
    weighted = solve(replace(instance, weights=Weights("0.0001")), "mvmtp", iterations=10_000)
    solution = solve(instance, "mvmtp", iterations=10_000)
    assert (solution.objective, solution.status) == (len(weighted.plan.served), status)
    assert travel(instance, solution.plan) <= 1.02 * travel(instance, weighted.plan)


def test_a_start_that_meets_the_bound_is_shortened_round_its_pinned_tour():
    routes = ((9, 2, 6), (3, 8, 1), (4, 10), (5, 7))
    start = Plan(tuple(Tour(1, route) for route in routes))
    assert travel(LONG_ROUTES, start) == 519
    assert travel(LONG_ROUTES, solve(LONG_ROUTES, "mvmtp", start=start).plan) == 498
    pinned = solve(LONG_ROUTES, "mvmtp", start=start, pins=Pins(tours=start.tours[3:])).plan
    assert start.tours[3] in pinned.tours and travel(LONG_ROUTES, pinned) == 498


@pytest.mark.parametrize("closes", [3000, 230])
def test_the_best_plan_never_gets_worse_and_a_shorter_one_is_announced(closes):
    instance = day(2, 20, closes)
    run = search(instance, "mvmtp", iterations=600)
    ranks = []
    sentences = []
    while step := run.advance(1):
        ranks.append((step.best_value, -travel(instance, step.best)))
        if step.outcome is Outcome.BEST:
            sentences.append(step.sentence)
    assert ranks == sorted(ranks)
    assert any("less travel" in sentence for sentence in sentences)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("closes", [480, 230])
def test_shortening_does_not_depend_on_the_slicing(closes, threads):
    ends = []
    for most in (1, 13, None):
        run = search(day(3, 30, closes), "mvmtp", iterations=400, threads=threads)
        while run.advance(most):
            pass
        ends.append((run.last.iteration, run.last.best, run.last.current))
    assert ends[0] == ends[1] == ends[2]


def test_a_timed_run_that_meets_the_bound_repeats_from_its_options():
    instance = day(4, 60, 3000)
    first = solve(instance, "mvmtp", time_limit=0.1, threads=2)
    again = solve(instance, "mvmtp", options=first.options, iterations=first.iterations, threads=2)
    assert (again.plan, again.status) == (first.plan, "optimal")


def test_without_shortening_it_ends_at_the_bound():
    solution = solve(LONG_ROUTES, "mvmtp", options={"shorten": False})
    assert (rank(LONG_ROUTES, solution), solution.iterations) == ((54, -519), 1)
