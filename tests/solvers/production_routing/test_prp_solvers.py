"""What all solvers of production routing promise."""

import math
from dataclasses import replace

import pytest

from tests.production_routing_cases import (
    BACKWARD,
    EXAMPLE,
    PRP,
    possible,
    random_instance,
)
from tests.support import judge, needs_shared, search, solve
from travis.core.errors import Unsupported
from travis.formats import solution_file
from travis.formats.catalogue import read
from travis.generator.catalogue import generate
from travis.problems.production_routing.checker import check
from travis.problems.production_routing.instance import Instance, Site
from travis.problems.production_routing.obstacles import obstacle
from travis.solvers.mip import lp
from travis.solvers.production_routing import mip
from travis.solvers.production_routing.lot_sizing import add_lot_sizing
from travis.solvers.production_routing.problem_data import problem_data
from travis.solvers.protocol import Task

SOLVERS = ("auto", "scatter", "vns", "mip")


@pytest.mark.parametrize("seed", range(24))
def test_auto_and_mip_agree_and_the_papers_methods_stay_feasible(seed):
    instance = random_instance(seed, n=2 + seed % 2, periods=1 + seed % 3)
    optimum = solve(instance, "pidrp", "mip")
    assert optimum.status in ("optimal", "infeasible")
    for solver, iterations in (("auto", 4000), ("scatter", 15), ("vns", 15)):
        found = solve(instance, "pidrp", solver, iterations=iterations)
        assert (found.plan is None) == (optimum.plan is None)
        if found.plan is not None:
            gap = float(found.objective - optimum.objective)
            assert -1e-6 < gap < (1e-6 if solver == "auto" else math.inf)


def test_the_simple_bounds_never_rule_out_a_feasible_instance():
    ruled_out = 0
    for seed in range(150):
        instance = random_instance(seed)
        instance = replace(instance, capacity=min(instance.capacity, 7), vehicles=1 + seed % 2)
        if obstacle(instance) and not any(
            site.initial - site.demands[0] > site.storage for site in instance.sites[1:]
        ):
            data, model = problem_data(instance), lp.Model("relaxed")
            lots = add_lot_sizing(model, data, range(data.periods))
            for t in range(data.periods):
                model.add(
                    lp.total(lots.delivery[i, t] for i in instance.customers)
                    <= data.vehicles * data.capacity
                )
            assert lp.solve(model).values is None
            ruled_out += 1
    assert ruled_out > 20


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_impossible_instance_gets_its_period_and_reason(solver):
    solution = solve(replace(BACKWARD, production_capacity=11), "pidrp", solver)
    assert (solution.status, solution.note[:9]) == ("infeasible", "period 1:")


@pytest.mark.parametrize("solver", SOLVERS)
def test_without_customers_or_needs_only_the_stock_costs(solver):
    plant = Site(0, 0, 2, initial=5)
    for sites in ((plant,), (plant, Site(900, 0, demands=(0, 0, 0)))):
        assert (
            solve(Instance(sites, 3, setup_cost=9), "pidrp", solver, iterations=50).objective == 30
        )


@pytest.mark.parametrize(("solver", "iterations"), [("auto", 400), ("scatter", 20), ("vns", 40)])
def test_every_step_reports_the_cost_that_the_checker_finds(solver, iterations):
    for instance in possible(3, n=9):
        run, plans = search(instance, "pidrp", solver, iterations=iterations), 0
        while step := run.advance(3):
            if step.current and (report := check(instance, step.current)).feasible:
                assert step.current_value == pytest.approx(float(report.objective))
                plans += 1
            assert step.best is None or check(instance, step.best).feasible
        assert plans > 5


def test_auto_does_not_depend_on_slicing_and_a_timed_run_can_be_repeated():
    instance = read(EXAMPLE).instance
    timed = solve(instance, "pidrp", time_limit=0.2)
    again = search(instance, "pidrp", options=timed.options, iterations=timed.iterations)
    while again.advance(97):
        pass
    assert again.solution().plan == timed.plan


def test_the_mip_is_exported_and_refuses_a_large_instance(tmp_path):
    mip.export(Task(BACKWARD, "pidrp"), tmp_path / "model.lp")
    assert "drive_0_4_2" in (tmp_path / "model.lp").read_text()
    with pytest.raises(Unsupported, match="variables and constraints"):
        solve(generate("production_routing", {"n": 200, "periods": 20}), "pidrp", "mip")


@needs_shared
def test_auto_beats_both_papers_in_a_second_and_the_judge_agrees():
    path = PRP / "boudia" / "B_050_instance1.prp"
    solution = solve(read(path).instance, "pidrp", iterations=20_000, options={"choices": 40})
    assert solution.objective < 355_000
    assert judge(path, solution_file.dumps(solution)).returncode == 0
