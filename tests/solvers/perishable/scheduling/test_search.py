"""`auto` with products, lines and shifts: against enumeration, and as a run."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

import travis
from tests.kitchens import optimum, random_kitchen, random_plan
from tests.solvers.perishable.busy_day import PLANT, busy_day
from tests.support import SHARED, needs_shared, search, solve
from travis.core.errors import Unsupported
from travis.core.numbers import INF
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.solvers.catalogue import find
from travis.solvers.driving import search_thread
from travis.solvers.jit import warmup
from travis.solvers.perishable.ruin_recreate import reporter
from travis.solvers.protocol import Outcome, Pins


def objective(solution):
    return None if solution.plan is None else float(solution.objective)


def steps_of(run, most):
    return list(iter(lambda: run.advance(most), None))


VARIANTS = {
    "orders": busy_day(24, 1),
    "batches": busy_day(20, 2, ageing="batch", objective="value"),
    "soft windows": busy_day(20, 3, weights=Weights(1, 0, Decimal("0.5"))),
    "makespan": busy_day(12, 4, objective="makespan", rate=3),
    "no production": busy_day(24, 5, rate=INF, lines=()),
    "a matrix": busy_day(20, 6, travel_times={(1, 2): INF, (0, 3): 60, (4, 5): 0}),
}
every_variant = pytest.mark.parametrize("instance", VARIANTS.values(), ids=VARIANTS)


@pytest.mark.parametrize(("n", "seeds"), [(1, range(20)), (3, range(250, 350)), (4, range(16))])
def test_it_equals_enumeration(n, seeds):
    for seed in seeds:
        instance = random_kitchen(seed, n)
        found = solve(instance, "mvmtp", iterations=1500 * n, seed=seed)
        assert objective(found) == pytest.approx(optimum(instance), abs=1e-6), seed


def test_it_equals_enumeration_with_a_pinned_customer():
    for seed in range(25):
        instance = random_kitchen(seed, 3)
        found = solve(instance, "mvmtp", pins=Pins(frozenset({2})), iterations=4000)
        assert objective(found) == pytest.approx(optimum(instance, {2}), abs=1e-6), seed


@needs_shared
@pytest.mark.parametrize(("name", "best"), [("tiny-03", 436), ("tiny-05", 216), ("tiny-08", 632)])
def test_it_meets_optima_that_were_proved_elsewhere(name, best):
    instance = travis.read(SHARED / "data" / "kitchens" / f"{name}.txt")
    assert solve(instance, "mvmtp").objective == best


def test_it_gives_each_product_a_line_when_changeovers_leave_no_other_way():
    orders = [Site(5, 0, 32, 1, 0, product=1 + k % 2) for k in range(12)]
    lines = (Line(changeover=4), Line(changeover=4))
    instance = Instance((PLANT, *orders), rate=1, products=(Product(), Product()), lines=lines)
    plan = solve(instance, "mvmtp", iterations=3000).plan
    made = sorted(sorted(plan.sequence(line)) for line in (1, 2))
    assert made == [[1, 3, 5, 7, 9, 11], [2, 4, 6, 8, 10, 12]]


def test_it_reaches_a_required_customer_by_way_of_others():
    sites = (PLANT, *(Site(1, 0, 50, 0, 0, prize=0, required=k == 2) for k in (1, 2, 3)))
    arcs = {(i, j): INF for i in range(4) for j in range(4) if i != j}
    arcs |= {(0, 1): 1, (1, 2): 1, (2, 3): 1, (3, 0): 1}
    solution = solve(Instance(sites, travel_times=arcs), "mvmtp", iterations=2000)
    assert solution.plan.tours == (Tour(1, (1, 2, 3)),)


@every_variant
def test_each_plan_of_a_step_is_worth_what_the_step_says(instance):
    steps = steps_of(search(instance, "mvmtp", iterations=150, seed=2), 3)
    priced = [(step.current, step.current_value) for step in steps]
    priced += [(step.best, step.best_value) for step in steps if step.outcome is Outcome.BEST]
    priced = [(plan, value) for plan, value in priced if value is not None]
    assert len(priced) > 20
    for plan, value in priced:
        report = check(instance, "mvmtp", plan)
        assert report.feasible, report.violations[0].message
        assert float(report.objective) == pytest.approx(value)


@every_variant
@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_repeats_however_the_run_is_sliced(instance, threads):
    ends = []
    for most in (7, None):
        options = {"starts": 2}
        run = search(instance, "mvmtp", options=options, iterations=300, seed=5, threads=threads)
        ends.append((steps_of(run, most)[-1].current, run.solution().plan))
    assert ends[0] == ends[1]


def test_a_timed_run_repeats_from_its_record():
    timed = solve(VARIANTS["orders"], "mvmtp", time_limit=0.1, seed=3)
    again = solve(
        VARIANTS["orders"], "mvmtp", options=timed.options, iterations=timed.iterations, seed=3
    )
    assert again.plan == timed.plan


@every_variant
def test_the_search_goes_on_from_a_valid_start(instance):
    good = solve(instance, "mvmtp", iterations=2000, seed=1)
    run = search(instance, "mvmtp", start=good.plan, iterations=1, seed=9)
    first = run.advance()
    assert first.best_value == pytest.approx(float(good.objective))
    kept = [
        tuple(i for i in tour.customers if i in good.plan.served) for tour in first.current.tours
    ]
    assert sorted(filter(None, kept)) == sorted(tour.customers for tour in good.plan.tours)


def test_a_broken_start_keeps_what_holds():
    instance = VARIANTS["orders"]
    good = solve(instance, "mvmtp", iterations=2000, seed=1).plan
    last = good.tours[-1].customers[-1]
    sites = list(instance.sites)
    sites[last] = sites[last]._replace(opens=0, closes=1)
    first = search(replace(instance, sites=tuple(sites)), "mvmtp", start=good).advance()
    assert last not in first.current.served
    assert len(set(first.current.tours) & set(good.tours)) >= len(good.tours) - 2


def test_any_start_leads_to_a_checked_optimum():
    for seed in range(25):
        instance = random_kitchen(seed, 3)
        start = random_plan(random.Random(seed), instance)
        found = solve(instance, "mvmtp", start=start, iterations=4000)
        assert objective(found) == pytest.approx(optimum(instance), abs=1e-6), seed


@every_variant
def test_pinned_tours_stay_as_they_are(instance):
    tours = solve(instance, "mvmtp", iterations=100, seed=7).plan.tours[:2]
    solution = solve(instance, "mvmtp", pins=Pins(tours=tours), iterations=1500)
    assert set(tours) <= set(solution.plan.tours)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"capacities": (4,)}, "needs more than a vehicle holds"),
        ({"lifespan": 9}, "further from the plant than the lifespan allows"),
        ({"vehicles": (Vehicle(opens=95),)}, "cannot be reached before its window closes"),
        ({"vehicles": (Vehicle(closes=35),)}, "before the shifts end"),
    ],
)
def test_a_required_order_that_nothing_can_serve_is_a_proof(changes, reason):
    instance = Instance((PLANT, Site(5, 30, 100, 10, 0, required=True)), rate=1, **changes)
    solution = solve(instance, "mvmtp")
    assert solution.status == "infeasible"
    assert solution.note.startswith("required customer 1") and reason in solution.note


def test_required_orders_that_exclude_each_other_give_no_plan_and_no_proof():
    sites = (PLANT, Site(1, 10, 10, 10, 0, required=True), Site(1, 10, 10, -10, 0, required=True))
    solution = solve(Instance(sites), "mvmtp", iterations=200)
    assert (solution.status, solution.plan) == ("unknown", None)
    assert "the best lacks customer " in solution.note


def test_a_plan_that_meets_a_bound_is_shortened_and_ends_the_run(monkeypatch):
    instance = busy_day(10, 1, objective="value", weights=Weights(), vehicles=())
    monkeypatch.setattr(reporter, "upper_bound", lambda *_: 2000.0)
    solution = solve(instance, "mvmtp", iterations=10**7)
    assert solution.status == "optimal"
    assert 10_000 <= solution.iterations < 11_000


def test_time_stamps_change_nothing():
    instance = replace(VARIANTS["orders"], lines=(Line(changeover=Decimal("0.1")),), vehicles=())
    later = 1_700_000_000
    plant, *orders = instance.sites
    moved = (each._replace(opens=each.opens + later, closes=each.closes + later) for each in orders)
    stamped = replace(instance, sites=(plant._replace(opens=later), *moved), distance_rule="exact")
    assert len(solve(stamped, "mvmtp", iterations=500).plan.served) == instance.n


@pytest.mark.parametrize("model", ["svesp", "svdsp", "svmtp"])
def test_the_other_models_refuse_by_name(model):
    with pytest.raises(Unsupported, match="changeovers"):
        solve(VARIANTS["orders"], model)


def test_only_later_rules_wait_for_their_own_compilation(monkeypatch):
    asked = []
    monkeypatch.setattr(warmup, "warm", lambda *arguments: asked.append(arguments[-1]))
    for instance in (travis.generate(n=5, seed=1), VARIANTS["orders"]):
        search_thread.warm_up(search(instance, "mvmtp").request, None)
    assert asked == [False, True]
    entry = find("auto", "mvmtp")
    assert warmup._stamp(entry, "mvmtp", True) != warmup._stamp(entry, "mvmtp", False)


def test_the_empty_plan_is_the_best_where_nothing_pays():
    instance = Instance(
        (PLANT, Site(1, 0, 99, 9, 0, prize=5)), weights=Weights(1), objective="cost"
    )
    solution = solve(instance, "mvmtp", iterations=50)
    assert (solution.plan, solution.objective) == (Plan(), 5)
