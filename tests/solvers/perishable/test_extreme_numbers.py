"""Huge and tiny numbers give a right answer or a refusal, never a false proof."""

from dataclasses import replace
from decimal import Decimal

import pytest

import travis
from tests.support import EXAMPLE_1, random_instance, search, solve
from travis.core.errors import Unsupported
from travis.formats import solution_file
from travis.problems.loading.instance import Costs
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.model.problem_data import problem_data

TINY = Decimal("1e-8")


def delayed(instance, by):
    plant, *customers = instance.sites
    customers = [
        site._replace(opens=site.opens + by, closes=site.closes + by) for site in customers
    ]
    lifespan = instance.lifespan + Decimal("0.123456789")
    return replace(instance, sites=(plant, *customers), distance_rule="exact", lifespan=lifespan)


@pytest.mark.parametrize(
    ("model", "solver"),
    [("fixed-shift", "auto"), ("fixed-shift", "branch-and-bound"), ("svmtp", "mip")],
)
@pytest.mark.parametrize("seed", range(6))
def test_time_stamps_with_unrounded_distances_have_the_optimum_of_small_times(seed, model, solver):
    instance = random_instance(seed, 5)
    late = delayed(instance, 4_000_000_000)
    small, stamped = solve(delayed(instance, 1000), model, solver), solve(late, model, solver)
    assert (stamped.status, stamped.objective) == ("optimal", small.objective)
    assert travis.check(late, solution_file.loads(solution_file.dumps(stamped))).feasible


def test_times_that_no_solution_file_could_hold_are_refused():
    instance = delayed(random_instance(1, 5), 900_000_000_000)
    with pytest.raises(Unsupported, match="15 digits"):
        solve(instance, "fixed-shift")
    assert (
        solve(replace(instance, distance_rule="ceil", lifespan=40), "fixed-shift").status
        == "optimal"
    )


def test_a_huge_closing_time_is_no_reason_to_refuse():
    sites = (Site(0, 0, 10**12, 0, 0), Site(3, 0, 10**12, 1, 1))
    assert solve(Instance(sites, distance_rule="exact"), "fixed-shift").objective == 3


@pytest.mark.parametrize("solver", ["auto", "tabu", "mip"])
def test_values_within_the_solvers_tolerance_get_no_proof(solver):
    sites = tuple(site._replace(demand=site.demand * TINY) for site in EXAMPLE_1.sites)
    solution = solve(replace(EXAMPLE_1, sites=sites, rate=TINY), "fixed", solver, iterations=50)
    assert (solution.status, solution.bound) == ("feasible", None) and "too small" in solution.note


def test_the_smallest_overload_is_a_violation():
    instance = Instance((Site(0, 0, 0, 0, 0), Site(1 + TINY, 0, 9, 1, 1)), capacities=(1,))
    (fault,) = travis.check(instance, Plan((Tour(1, (1,)),)), "svmtp").violations
    assert (fault.rule, fault.size) == ("capacity", TINY)


def test_digits_that_a_float_lacks_neither_overload_a_vehicle_nor_shut_an_order_out():
    heavy = 1 + Decimal("1e-20")
    sites = (Site(0, 0, 0, 0, 0), Site(heavy, 0, 9, 1, 1), Site(1, 0, 9, 1, 1), Site(1, 0, 9, 1, 1))
    data = problem_data(Instance(sites, capacities=(heavy, 2, heavy + 2)), "mvmtp")
    load = data.sites["load"]
    capacity = data.vehicles["capacity"]
    assert load[1] <= capacity[0] and load.sum() <= capacity[2]
    assert load[2] + load[3] <= capacity[1] < load[1] + load[2]


def test_the_loading_mip_finds_the_same_routes_when_every_cost_is_huge():
    instance = travis.generate("loading", n=6, seed=2)
    sites = tuple(site._replace(x=site.x * 10**9, y=site.y * 10**9) for site in instance.sites)
    small = solve(replace(instance, costs=Costs(1, 1, 0), distance_rule="exact"), "vrplc", "mip")
    huge = solve(
        replace(instance, sites=sites, costs=Costs(10**9, 10**9, 0), distance_rule="exact"),
        "vrplc",
        "mip",
    )
    assert huge.status == "optimal" and float(huge.objective) == pytest.approx(
        float(small.objective) * 1e18, rel=1e-12
    )


@pytest.mark.parametrize("solver", ["auto", "branch-and-bound", "tabu"])
def test_a_large_fixed_order_instance_has_a_plan_at_its_first_step_and_keeps_it(solver):
    run = search(travis.generate(n=450, seed=1), "fixed-shift", solver, iterations=1)
    values = [step.best_value for step in run]
    assert values[0] > 0 and values == sorted(values) and run.solution().objective == values[-1]


def enlarged(seed, factor, but=None):
    """A production-routing instance with its quantities in a smaller unit.

    Customer `but` keeps its own.
    """
    instance = replace(
        travis.generate("pidrp", n=3, periods=3, seed=seed), distance_rule="round", setup_cost=300
    )
    sites = tuple(
        site._replace(
            holding=Decimal(site.holding) / factor, demands=tuple(d * factor for d in site.demands)
        )
        if i != but
        else site
        for i, site in enumerate(instance.sites)
    )
    return replace(instance, sites=sites, capacity=instance.capacity * factor)


@pytest.mark.parametrize("factor", [10**4, 10**9])
@pytest.mark.parametrize("seed", range(6))
def test_the_production_routing_mip_proves_the_same_optimum_in_any_unit(seed, factor):
    small, huge = (solve(enlarged(seed, by), "pidrp", "mip") for by in (1, factor))
    assert (huge.status, huge.objective) == ("optimal", small.objective)


def test_a_mip_whose_quantities_no_unit_suits_gives_a_plan_and_no_bound():
    solution = solve(enlarged(4, 10**9, but=1), "pidrp", "mip", time_limit=0.5)
    assert (solution.status, solution.bound) == ("feasible", None)
