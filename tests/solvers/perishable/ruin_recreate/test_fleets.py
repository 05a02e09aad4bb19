"""How ruin and recreate chooses its vehicles when they cost something."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from tests.support import SHARED, needs_shared, random_instance, solve
from travis.formats.catalogue import read
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.ruin_recreate.fleets import Fleets
from travis.solvers.perishable.ruin_recreate.plans import plan_of, solution_of
from travis.solvers.perishable.ruin_recreate.setup import search_problem
from travis.solvers.protocol import Pins

SITES = (
    Site(0, 0, 0, 0, 0),
    *(Site(demand, 0, 100, k, 1) for k, demand in enumerate((30, 8, 8, 25))),
)
MIXED = Instance(SITES, capacities=(40, 40, 40, 10), weights=Weights(0, "0.1"))
TWO_DAYS = Plan((Tour(1, (1,)), Tour(2, (2,)), Tour(2, (3,))))


def laid(instance, plan, pins=None):
    problem = search_problem(instance, "mvmtp", pins or Pins())
    solution = solution_of(problem, plan)
    assert solution is not None
    return problem, solution, Fleets(problem, np.random.default_rng(0))


def test_the_fleets_next_to_the_leaders_are_each_tried_once_before_any_twice():
    _, leader, fleets = laid(MIXED, TWO_DAYS)
    tried = [
        sorted(np.array(MIXED.capacities)[~fleets.varied(leader)[0]].tolist()) for _ in range(4)
    ]
    assert sorted(tried) == [[10, 40], [10, 40, 40], [40], [40, 40, 40]]


def test_the_least_profitable_vehicle_is_emptied_and_the_others_keep_their_tours():
    problem, leader, fleets = laid(MIXED, TWO_DAYS)
    barred, kept = fleets.varied(leader)
    assert (barred.tolist(), plan_of(problem, kept).tours) == (
        [False, True, True, True],
        (Tour(1, (1,)),),
    )


def test_a_pinned_tour_keeps_its_vehicle():
    problem, leader, fleets = laid(MIXED, TWO_DAYS, Pins(tours=(Tour(2, (2,)),)))
    assert not any(fleets.varied(leader)[0][1] for _ in range(10))
    assert Tour(2, (2,)) in plan_of(problem, fleets.shrunk(leader)).tours


def test_shrinking_finds_the_cheapest_vehicles_for_the_same_days():
    gains = 0
    for seed in range(15):
        free = replace(random_instance(seed, 8), capacities=(60, 25, 40, 12))
        instance, plan = (
            replace(free, weights=Weights(0, "0.1")),
            solve(free, "mvmtp", iterations=50).plan,
        )
        renamed = (
            [Tour(order[vehicle - 1], stops) for vehicle, stops in plan.tours]
            for order in permutations(range(1, 5))
        )
        reports = [
            check(instance, "mvmtp", Plan(tuple(tours), plan.production)) for tours in renamed
        ]
        problem, solution, fleets = laid(instance, plan)
        found = check(instance, "mvmtp", plan_of(problem, fleets.shrunk(solution)))
        assert found.feasible
        assert found.objective == max(report.objective for report in reports if report.feasible)
        gains += found.objective > reports[0].objective
    assert gains > 3


@needs_shared
@pytest.mark.parametrize("seed", range(3))
def test_a_busy_vehicle_that_does_not_pay_is_given_up(seed):
    instance = replace(
        read(SHARED / "data" / "solomon" / "R201.txt").instance, weights=Weights("0.1", "0.1")
    )
    plan = solve(instance, "mvmtp", iterations=10_000, seed=seed, options={"starts": 6}).plan
    assert len({tour.vehicle for tour in plan.tours}) == 3
