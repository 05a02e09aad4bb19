import random
import re
from dataclasses import replace

import pytest

from tests.solvers.perishable.enumeration import optimum, single_steps, varied_instance
from tests.support import EXAMPLE_1, FIXED_ORDER, random_instance, search, solve
from travis.core.errors import InputError
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.labelling import bisection, completion_bounds, passes
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.protocol import Pins


@pytest.mark.parametrize("model", FIXED_ORDER)
def test_every_step_brackets_the_enumerated_optimum(model):
    for seed in range(80):
        instance = varied_instance(seed, seed % 8)
        best, run = optimum(instance, model), search(instance, model)
        for step in single_steps(run):
            assert step.best_value - 1e-6 <= best <= step.bound + 1e-6, seed
        assert (float(run.solution().objective), run.solution().status) == (
            pytest.approx(best),
            "optimal",
        ), seed


@pytest.mark.parametrize("model", FIXED_ORDER)
@pytest.mark.parametrize("cramped", [False, True])
def test_equals_branch_and_bound(model, cramped, monkeypatch):
    if cramped:
        monkeypatch.setattr(completion_bounds, "_MOST_CELLS", 100)
        monkeypatch.setattr(bisection, "_FIRST_BEAM", 1)
        monkeypatch.setattr(passes, "SLICE", 500)
    for seed in range(60):
        instance = varied_instance(seed, 18)
        ours, theirs = solve(instance, model), solve(instance, model, "branch-and-bound")
        assert (float(ours.objective), ours.status) == (
            pytest.approx(float(theirs.objective)),
            "optimal",
        ), seed


def test_without_memory_it_keeps_a_valid_bound_and_claims_no_false_proof():
    unproved = 0
    for seed in range(25):
        instance = replace(random_instance(seed, 40), lifespan=40)
        best, starved = (
            solve(instance, "fixed-shift").objective,
            solve(instance, "fixed-shift", options={"memory": 0}),
        )
        assert starved.objective <= best <= starved.bound
        unproved += starved.status != "optimal"
    assert unproved


def test_a_run_does_not_depend_on_its_slices(monkeypatch):
    instance = random_instance(5, 60)
    whole = solve(instance, "fixed-shift")
    monkeypatch.setattr(passes, "SLICE", 100)
    run = search(instance, "fixed-shift")
    assert len(single_steps(run)) > 2 * whole.iterations > 4
    assert (run.solution().plan, run.iteration) == (whole.plan, whole.iterations)


def test_wide_windows_do_not_make_it_try_every_departure():
    rng = random.Random(1)
    rows = (
        Site(rng.randint(1, 9), 1000 * i, 10**9, rng.randint(-20, 20), rng.randint(-20, 20))
        for i in range(25)
    )
    instance = Instance((Site(0, 0, 0, 0, 0), *rows), lifespan=120, rate=1, distance_rule="exact")
    assert solve(instance, "fixed-shift", iterations=300).status == "optimal"


@pytest.mark.parametrize("model", FIXED_ORDER)
def test_pins_are_served_or_a_minimal_conflict_is_named(model):
    conflicts = 0
    for seed in range(40):
        instance = varied_instance(seed, 6)
        pins = frozenset(random.Random(seed).sample(instance.customers, 1 + seed % 3))
        best, solution = optimum(instance, model, pins), solve(instance, model, pins=Pins(pins))
        if best is not None:
            assert (float(solution.objective), solution.status) == (
                pytest.approx(best),
                "optimal",
            ), seed
            assert pins <= set(solution.plan.served)
            continue
        conflicts += 1
        named = frozenset(map(int, re.findall(r"\d+", solution.note)))
        assert solution.status == "infeasible"
        assert named <= pins
        assert optimum(instance, model, named) is None
        assert all(optimum(instance, model, named - {pin}) is not None for pin in named)
    assert 5 < conflicts < 35


def test_a_pin_that_cannot_be_served_alone_is_served_in_company():
    assert solve(EXAMPLE_1, "fixed", pins=Pins(frozenset({5}))).objective == 17


def test_a_pinned_tour_stays_or_is_named():
    assert solve(EXAMPLE_1, "fixed", pins=Pins(tours=(Tour(1, (1, 2)),))).plan.served == (1, 2)
    assert (
        "through 2, 1 cannot be kept"
        in solve(EXAMPLE_1, "fixed", pins=Pins(tours=(Tour(1, (2, 1)),))).note
    )
    assert (
        "customers 3 are not on"
        in solve(EXAMPLE_1, "fixed", pins=Pins(frozenset({3}), (Tour(1, (1, 2)),))).note
    )
    with pytest.raises(InputError, match="customer 9 is pinned"):
        solve(EXAMPLE_1, "fixed", pins=Pins(frozenset({9})))


def test_a_start_stays_unless_another_plan_is_better():
    twins = Instance((Site(0, 0, 0, 0, 0), Site(3, 10, 10, 5, 0), Site(3, 10, 10, -5, 0)))
    for customer in (1, 2):
        solution = solve(twins, "fixed-shift", start=plan_of([customer]))
        assert (solution.plan.served, solution.status) == ((customer,), "optimal")
    assert solve(EXAMPLE_1, "fixed", start=plan_of([1, 2]), iterations=0).objective == 7
    assert solve(EXAMPLE_1, "fixed", start=plan_of([1, 2])).objective == 17


def test_a_broken_start_is_repaired():
    start = Plan((Tour(2, (5, 4, 77)), Tour(1, (3, 2, 1))))
    first = search(EXAMPLE_1, "fixed", start=start).advance()
    assert (first.move, first.best.served, first.removed) == (
        "Repair the given plan",
        (1, 2, 3, 4),
        (5,),
    )
    assert solve(replace(EXAMPLE_1, lifespan=0), "fixed", start=start).objective == 0


def test_a_large_instance_is_prepared_in_steps():
    run = search(random_instance(0, 450), "fixed-shift")
    steps = list(run)
    assert steps[0].bound is None and steps[0].best.served
    assert run.solution().status == "optimal"
