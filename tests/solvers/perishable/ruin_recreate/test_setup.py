"""A run's set-up: a bound that is withheld, and an instance that takes long to prepare."""

import math
import threading
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.support import EXAMPLE_3, random_instance, search, solve
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.kit.setup import PROMPT
from travis.solvers.perishable.ruin_recreate import reporter, solver
from travis.solvers.protocol import Outcome, Pins

MODELS = ("svesp", "svdsp", "svmtp", "mvmtp")
LARGE = Instance((Site(0, 0, 0, 0, 0), *(Site(1, 0, 20, k, 1) for k in range(PROMPT + 1))))


def withhold_the_bound(monkeypatch):
    monkeypatch.setattr(reporter, "upper_bound", lambda instance, model: math.inf)


@pytest.mark.parametrize("model", MODELS)
def test_a_run_that_does_not_meet_its_bound_is_the_same_without_it(model, monkeypatch):
    instance = random_instance(3, 20, weights=Weights("0.1"))
    bounded = solve(instance, model, iterations=300)
    withhold_the_bound(monkeypatch)
    run = search(instance, model, iterations=300)
    steps = list(iter(lambda: run.advance(1), None))
    assert all(step.bound is None for step in steps)
    assert any(step.outcome is Outcome.BEST for step in steps)
    assert run.solution().plan == bounded.plan
    assert run.solution().objective > 0


@pytest.mark.parametrize(
    "given", [{}, {"start": Plan((Tour(1, (1,)),))}, {"pins": Pins(frozenset({2}))}]
)
def test_without_a_bound_a_run_ends_by_itself_and_claims_no_optimum(given, monkeypatch):
    withhold_the_bound(monkeypatch)
    solution = solve(EXAMPLE_3, "mvmtp", **given)
    assert (solution.objective, solution.status, solution.bound) == (3, "feasible", None)
    assert solution.iterations == solver.natural_iterations(3)


def test_a_run_that_is_stopped_in_its_set_up_keeps_its_start(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(solver, "search_problem", lambda *_: release.wait())
    run = search(LARGE, "svesp", start=Plan((Tour(1, (2, 3)),)))
    try:
        assert [run.advance().move for _ in range(3)] == ["Set up"] * 3
        run.stop()
        assert run.advance() is None
    finally:
        release.set()
    assert run.solution().plan.served == (2, 3)


def test_a_time_limit_that_the_set_up_uses_up_still_gives_a_plan():
    solution = solve(LARGE, "svesp", time_limit=0)
    assert solution.iterations == 1
    assert solution.objective > 0


def test_pins_are_checked_even_if_no_iteration_is_allowed():
    solution = solve(LARGE, "svesp", pins=Pins(frozenset({PROMPT})), iterations=0)
    assert solution.status == "infeasible"


def test_a_gain_below_the_tolerance_for_times_still_counts():
    sites = (Site(0, 0, 0, 0, 0), Site(1, 0, 20, 1, 0), Site(Decimal("1e-8"), 0, 20, 2, 0))
    instance = replace(LARGE, sites=sites)
    assert sorted(solve(instance, "svesp", iterations=1).plan.served) == [1, 2]
