"""One suite for every solver in the catalogue, under each of its models."""

import time
from dataclasses import replace

import pytest

from tests.support import search
from travis.core.errors import Unsupported
from travis.core.numbers import INF
from travis.generator.catalogue import generate
from travis.problems.catalogue import MODELS, problem_with
from travis.problems.perishable.instance import Weights
from travis.solvers.catalogue import entries, find
from travis.solvers.protocol import Outcome
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import Recorder, replay

FAMILY = {model: family for family, models in MODELS.items() for model in models}
CASES = [
    (entry.name, model)
    for entry in entries()
    if entry.module and entry.name != "auto"
    for model in entry.models
]
every_solver = pytest.mark.parametrize(("solver", "model"), CASES)
ITERATIONS = 40
PATIENCE = 1.0
"""Seconds by which a limit or Stop may be overrun here, where tests share the machine.

The benchmarks are stricter.
"""


def instance_for(model, n, seed=1):
    tight = (
        {"rpl": 0.4, "rwtw": 0.1, "capacity": "150 200"} if FAMILY[model] == "perishable" else {}
    )
    return generate(FAMILY[model], {"n": n, "seed": seed, **tight})


def small(solver, model):
    return problem_with(model).sample() if solver == "mip" else instance_for(model, 9)


def finished(instance, model, solver, most=None, **limits):
    """Run to the end, and check every best plan that a step shows on the way."""
    problem, run, steps = problem_with(model), search(instance, model, solver, **limits), []
    while step := run.advance(most):
        assert step.move and isinstance(step.outcome, Outcome)
        if step.best is not None and not (steps and step.best is steps[-1].best):
            report = problem.check(instance, model, step.best)
            assert report.feasible, report.violations[0].message
            assert float(report.objective) == pytest.approx(step.best_value, rel=1e-6, abs=1e-4)
        steps.append(step)
    return run.solution(), steps


@pytest.mark.parametrize("model", FAMILY)
def test_auto_is_one_of_the_solvers_that_this_suite_runs(model):
    assert find("auto", model).method in [
        find(name, model).method for name, its in CASES if its == model
    ]


@every_solver
def test_its_plans_pass_the_checker_and_never_get_worse(solver, model):
    problem = problem_with(model)
    solution, steps = finished(small(solver, model), model, solver, most=3, iterations=ITERATIONS)
    assert solution.status in ("feasible", "optimal") and solution.iterations <= ITERATIONS
    values = [step.best_value for step in steps if step.best is not None]
    assert not any(
        problem.better(value, solution.objective) and abs(value - float(solution.objective)) > 1e-4
        for value in values
    )
    assert [step.iteration for step in steps] == sorted(step.iteration for step in steps)


@pytest.mark.parametrize(("solver", "model"), [case for case in CASES if case[0] != "mip"])
def test_a_seed_repeats_however_the_run_is_sliced(solver, model):
    instance, ends = small(solver, model), []
    for most in (1, 7, None):
        solution, steps = finished(instance, model, solver, most, iterations=ITERATIONS, seed=5)
        ends.append((solution.plan, solution.iterations, solution.bound, steps[-1].current))
    assert ends[0] == ends[1] == ends[2]


@pytest.mark.parametrize(("solver", "model"), [case for case in CASES if case[0] != "mip"])
def test_a_replay_agrees_with_the_record(solver, model):
    recorder = Recorder(
        Trace(search(small(solver, model), model, solver, iterations=300, seed=5).request),
        opening=0,
    )
    while recorder.advance():
        recorder.flush()
    known = recorder.trace.records[len(recorder.trace.records) // 2]
    assert replay(recorder.trace, known.iteration).key == (known.iteration, 0)


@pytest.mark.parametrize(("solver", "model"), [case for case in CASES if case[0] == "mip"])
def test_a_mip_proves_the_same_plan_however_the_run_is_sliced(solver, model):
    first, second = (
        finished(small(solver, model), model, solver, most, seed=5)[0] for most in (1, None)
    )
    assert (first.status, first.plan) == ("optimal", second.plan)


@every_solver
def test_the_time_limit_and_stop_hold(solver, model):
    finished(problem_with(model).sample(), model, solver, iterations=ITERATIONS)
    instance = instance_for(model, 20 if solver == "mip" else 60)
    assert search(instance, model, solver, time_limit=0.05).run().seconds < 0.05 + PATIENCE
    run = search(instance, model, solver, time_limit=100)
    run.advance(), run.advance()
    asked = time.perf_counter()
    run.stop()
    assert run.advance() is None and run.finished
    run.solution()
    assert time.perf_counter() - asked < PATIENCE


@every_solver
@pytest.mark.parametrize("n", [0, 1])
def test_it_ends_by_itself_with_no_customer_and_with_one(solver, model, n):
    sample = problem_with(model).sample()
    instance = replace(sample, sites=sample.sites[: n + 1])
    solution, _ = finished(instance, model, solver)
    assert solution.status in ("feasible", "optimal")
    if n == 0 or FAMILY[model] == "perishable":
        assert solution.objective == 4 * n


@every_solver
def test_it_copes_when_nobody_can_be_served(solver, model):
    sample = problem_with(model).sample()
    if FAMILY[model] == "perishable":
        solution, _ = finished(replace(sample, lifespan=1), model, solver, iterations=ITERATIONS)
        assert (solution.objective, solution.plan.tours) == (0, ())
    else:
        no_roads = {"matrix": [[INF] * len(sample.sites)] * len(sample.sites)}
        hopeless = replace(sample, **(no_roads if model == "vrplc" else {"capacity": 1}))
        solution, _ = finished(hopeless, model, solver, iterations=ITERATIONS)
        assert (
            solution.plan is None and solution.status in ("infeasible", "unknown") and solution.note
        )


@every_solver
@pytest.mark.parametrize("position", [(0, 0), (3, 4)], ids=["at the plant", "elsewhere"])
def test_it_copes_with_customers_at_one_position(solver, model, position):
    sample = problem_with(model).sample()
    sites = (
        sample.sites[0],
        *(site._replace(x=position[0], y=position[1]) for site in sample.sites[1:4]),
    )
    solution, _ = finished(
        replace(sample, sites=sites), model, solver, iterations=None if solver == "mip" else 100
    )
    assert solution.status in ("feasible", "optimal") and solution.objective > 0


@pytest.mark.parametrize(
    ("solver", "model"), [case for case in CASES if FAMILY[case[1]] == "perishable"]
)
@pytest.mark.parametrize("weight", ["travel", "fleet", "tardiness"])
def test_a_weight_is_honoured_or_refused_by_name(solver, model, weight):
    sample = problem_with(model).sample()
    instance = replace(sample, sites=sample.sites[:4], weights=Weights(**{weight: "0.25"}))
    try:
        solution, _ = finished(instance, model, solver, iterations=ITERATIONS)
    except Unsupported as refusal:
        assert weight in str(refusal)
    else:
        assert solution.objective >= 0
