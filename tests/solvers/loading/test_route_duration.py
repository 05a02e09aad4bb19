"""DISTANCE and its service times, from the file to the solvers."""

import json
from dataclasses import replace

import pytest

import travis
from tests.loading_cases import limited_instance, optimum
from tests.support import SHARED, needs_shared
from travis.core.numbers import INF
from travis.experiments import run_file
from travis.formats import solution_file
from travis.formats.catalogue import dumps, loads, render
from travis.problems.loading import editing
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Instance, Site
from travis.problems.loading.plan import Plan
from travis.solvers.loading.first_plan import curve_plan
from travis.solvers.protocol import Task
from travis.solvers.search import Limits, Request, Search
from travis.solvers.trace.record import Trace

SITES = (Site(0, 0, 0), Site(1, 30, 0, service=5), Site(1, 30, 40, service=5))
PAIR = Instance(SITES, 10, SHORTEST, route_duration=129)
TOGETHER = Plan(((1, 2),))  # 120 long, and 130 with its service times


def test_the_checker_counts_service_times_but_does_not_price_them():
    report = check(PAIR, TOGETHER)
    assert report.objective == 120
    assert [(v.rule, v.size, v.tour) for v in report.violations] == [("route-duration", 1, 1)]
    assert check(replace(PAIR, route_duration=130), TOGETHER).feasible


@pytest.mark.parametrize("seed", range(4))
def test_the_file_keeps_the_limit_and_the_service_times(seed):
    instance = limited_instance(seed, 5)
    for each in (instance, replace(instance, route_duration=INF), PAIR):
        assert loads(dumps(each)) == each


def test_the_file_has_the_published_keys_and_a_table_says_what_it_lacks():
    assert "DISTANCE : 129\nSERVICE_TIME : 5\n" in dumps(PAIR)
    assert "route's duration; the service time" in render(PAIR, "csv").notices[0]


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_the_solver_finds_the_optimum_of_enumeration(solver):
    binding = 0
    for seed in range(16):
        instance = limited_instance(seed, 5)
        best = optimum(instance)
        binding += best > optimum(replace(instance, route_duration=INF))
        found = travis.solve(instance, solver=solver, iterations=3000, seed=seed)
        if best == INF:
            assert found.plan is None
        else:
            assert float(found.objective) == pytest.approx(float(best)), seed
            assert solver == "auto" or found.status == "optimal"
    assert binding >= 8


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_a_customer_out_of_reach_is_a_proof(solver):
    found = travis.solve(replace(PAIR, route_duration=104), solver=solver, iterations=100)
    assert found.status == "infeasible"
    assert ("customer 2 takes at least 105" if solver == "auto" else "duration") in found.note


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_a_far_customer_may_be_reached_past_another(solver):
    matrix = ((0, 1, 50), (1, 0, 1), (1, 50, 0))
    instance = replace(PAIR, matrix=matrix, route_duration=13)
    assert travis.solve(instance, solver=solver, iterations=100).plan == TOGETHER


def test_a_start_that_is_too_long_is_mended():
    assert travis.solve(PAIR, start=TOGETHER, iterations=50).objective == 160


def test_the_quick_plan_of_a_large_instance_keeps_the_limit():
    sites = [Site(1, 7 * i % 50, 11 * i % 47, service=4) for i in range(1, 80)]
    instance = Instance((Site(0, 25, 25), *sites), route_duration=100)
    plan = curve_plan(instance)
    assert check(instance, plan).feasible
    assert len(plan.routes) < 30


def test_hand_edits_keep_within_the_limit():
    assert editing.reinserted(PAIR, Plan(((1,),)), [2]) == Plan(((1,), (2,)))
    assert (
        len(editing.reinserted(replace(PAIR, route_duration=130), Plan(((1,),)), [2]).routes) == 1
    )


@pytest.mark.parametrize("solver", ["savings", "scatter", "ants"])
def test_a_published_method_runs_and_its_plan_is_marked(solver, tmp_path):
    with pytest.warns(travis.Notice, match="route 1 takes 130, which is 1 over the limit"):
        found = travis.solve(PAIR, solver=solver, iterations=5)
    assert found.objective == 120
    assert "ignoring the limit of 129" in found.note
    for name in ("plan.json", "plan.sol"):
        solution_file.write(found, tmp_path / name, PAIR)
        saved = solution_file.read(tmp_path / name, PAIR)
        assert travis.check(PAIR, saved).feasible
        assert not travis.check(PAIR, saved, route_duration=129).feasible


def test_a_marked_run_opens_again():
    request = Request(Task(PAIR, "vrplc"), "savings", limits=Limits(iterations=5))
    trace = Trace(request)
    trace.solution = Search(request).run()
    assert run_file.loads(run_file.dumps(trace)).solution.note == trace.solution.note != ""


def test_without_a_limit_the_solution_file_is_as_before():
    found = travis.solve(replace(PAIR, route_duration=INF), solver="savings")
    assert not {"route_duration", "note"} & set(json.loads(solution_file.dumps(found)))


@needs_shared
def test_auto_reaches_the_best_known_value_of_cmt6():
    instance = travis.read(SHARED / "data" / "odd" / "CMT6.vrp", distance_rule="exact")
    found = travis.solve(replace(instance, costs=SHORTEST), iterations=100_000, seed=1)
    assert round(float(found.objective), 2) == 555.43
