"""However awkward the numbers, a MIP's bound holds, and a search that ends without a proof says
why.
"""

import pytest

import travis
from tests.loading_cases import optimum as loading_optimum
from tests.solvers.mip import awkward
from tests.solvers.perishable.enumeration import optimum as perishable_optimum
from tests.support import EXAMPLE_1, SHARED, needs_shared, solve
from travis.problems.catalogue import problem_of
from travis.problems.loading.instance import Costs, Instance, Site
from travis.solvers.mip import highs
from travis.solvers.mip.proof import Precision

pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")


def honest(instance, model, optimum, seed):
    """The solution, once its claims have been held against the optimum."""
    solution = solve(instance, model, "mip", seed=seed)
    sign = 1 if problem_of(instance).maximises else -1
    assert solution.status in ("optimal", "feasible"), seed
    if solution.bound is not None:
        assert sign * (float(optimum) - solution.bound) <= 1e-4 + 1e-12 * abs(float(optimum)), seed
    assert bool(solution.note) == (solution.status == "feasible"), seed
    return solution


@needs_shared
@pytest.mark.parametrize(
    ("name", "seed", "objective", "status"),
    [
        ("mip-false-optimal.vrp", 0, pytest.approx(1_852_000_231.95, abs=1e-3), "feasible"),
        ("mip-bad-bound.vrp", 5302, pytest.approx(569_309_984.49, abs=0.01), "feasible"),
        ("mip-gives-up.vrp", 5438, 300, "optimal"),
    ],
)
def test_instances_that_misled_highs(name, seed, objective, status):
    instance = travis.read(SHARED / "data" / "faults" / name)
    solution = honest(instance, "vrplc", loading_optimum(instance), seed)
    assert (float(solution.objective), solution.status) == (objective, status)


def test_loading_against_enumeration():
    cases = {seed: awkward.loading_instance(seed) for seed in range(60)}
    statuses = [
        honest(case, "vrplc", loading_optimum(case), seed).status for seed, case in cases.items()
    ]
    assert statuses.count("optimal") >= 30


@pytest.mark.parametrize("model", awkward.PERISHABLE_SIZES)
def test_perishable_against_enumeration(model):
    cases = {seed: awkward.perishable_instance(seed, model) for seed in range(12)}
    statuses = [
        honest(case, model, perishable_optimum(case, model), seed).status
        for seed, case in cases.items()
    ]
    assert statuses.count("optimal") >= 6


def test_production_routing_against_enumeration():
    cases = {seed: awkward.production_routing_instance(seed) for seed in (*range(12), 58, 1036)}
    solutions = [
        honest(case, "pidrp", awkward.production_routing_optimum(case), seed)
        for seed, case in cases.items()
    ]
    assert sum(solution.status == "optimal" for solution in solutions) >= 4


def test_an_overload_within_the_tolerance_is_cut_off():
    sites = (Site(0, 0, 0), *[Site(500_000_001, 1, 0)] * 3, Site(499_999_999, 1, 0))
    solution = solve(Instance(sites, 10**9, Costs(0, 0, 100)), "vrplc", "mip")
    assert (solution.objective, solution.status) == (300, "optimal")
    assert sorted(map(len, solution.plan.routes)) == [1, 1, 2]


def test_demands_too_small_to_take_room_still_decide_the_order():
    light = [
        Site(demand, x, y)
        for demand, x, y in ((2, 9, 1), (1, -3, 8), (3, 4, -7), (1, -6, -2), (2, 7, 6))
    ]
    instance = Instance(
        (Site(0, 0, 0), Site(700_000_000, 0, 1), *light), 10**9, Costs(0, 1, 1000), "round"
    )
    assert solve(instance, "vrplc", "mip").objective == loading_optimum(instance)


def test_a_breakdown_of_highs_leaves_the_plan_and_the_reason(monkeypatch):
    def breakdown(run):
        raise highs.Breakdown("HiGHS failed: solve error")

    monkeypatch.setattr(highs.BranchAndCut, "_outcome", breakdown)
    solution = solve(EXAMPLE_1, "fixed", "mip")
    assert (solution.objective, solution.status) == (
        17,
        "feasible",
    ) and "solve error" in solution.note


def test_a_claim_meets_a_value_only_if_no_better_plan_fits_between():
    assert Precision(1, 100).proven(5000.000001, 5000) == 5000
    assert Precision(1, 100).proven(4999.99, 5000) == float("inf")
    assert Precision(1e8, 1e9).proven(1e10 + 1, 1e10) > 1e10 + 1
    assert Precision(0.1, 1e15).proven(1e9, 1e9) > 1e9 + 100
    assert Precision(1, 100, grain=1).proven(17.9, 17) == 17
    assert Precision(1, 100, grain=1).proven(17.9999999, 17) == 18
