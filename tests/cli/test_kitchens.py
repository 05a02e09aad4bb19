"""Timings, directions and missing plans, as a user of the commands and of Python meets them."""

import json
from dataclasses import replace

import pytest

import travis
from travis import Instance, Outcome, Plan, Site, Step, Tour
from travis.experiments.campaign import expand
from travis.experiments.plan import read_plan
from travis.solvers.ladder import solve_all_models
from travis.solvers.search import Limits

PLANT = Site(0, 0, 0, 0, 0)
LUNCH = Instance((PLANT, Site(4, 90, 120, 3, 4)), rate=1, lifespan=100)
NEEDED = replace(LUNCH, sites=(PLANT, LUNCH.sites[1]._replace(required=True)), objective="cost")


@pytest.mark.parametrize(("timing", "leaves"), [("earliest", 4), ("latest", 115), ("fresh", 85)])
def test_solve_gives_the_times_that_are_asked_for(command, timing, leaves):
    travis.write(LUNCH, "lunch.txt")
    printed = command(f"solve lunch.txt --solver mip --timing {timing} -o plan.json")
    assert f"leaves at {leaves} " in printed.out
    assert travis.read_solution("plan.json").plan.schedule.trips[0].departure == leaves
    assert command("check lunch.txt plan.json").status == 0
    solution = travis.solve(LUNCH, solver="mip", timing=timing)
    assert solution.plan.schedule.trips[0].departure == leaves


def test_a_timing_that_does_not_exist_or_apply_is_refused():
    with pytest.raises(travis.InputError, match="one of earliest, latest, fresh, not 'soon'"):
        travis.solve(LUNCH, timing="soon")
    with pytest.raises(travis.InputError, match="a timing does not apply to "):
        travis.solve(travis.generate("loading", n=3), timing="fresh")


def test_a_required_order_that_cannot_be_served_is_proved_infeasible(command):
    travis.write(replace(NEEDED, lifespan=4), "day.txt")
    done = command("solve day.txt --solver mip --json")
    assert (done.status, json.loads(done.out)["status"]) == (1, "infeasible")


def solved_by(instance, **step):
    def given(task, options, control):
        yield Step(1, "Offer it", Outcome.ACCEPTED, **step)

    rules = [rule.name for rule in instance.rules]
    travis.register_solver("given", given, models=["mvmtp"], rules=rules)
    return travis.solve(instance, solver="given")


def test_the_empty_plan_stands_in_only_where_it_is_feasible(own_catalogue):
    assert solved_by(NEEDED).status == "unknown"
    assert solved_by(replace(LUNCH, objective="makespan")).status == "unknown"
    assert solved_by(replace(LUNCH, objective="cost")).objective == 4


def test_a_bound_on_a_makespan_lies_below_it(own_catalogue):
    instance = replace(LUNCH, objective="makespan")
    plan = Plan((Tour(1, (1,)),))
    statuses = [solved_by(instance, best=plan, bound=bound).status for bound in (94, 95)]
    assert statuses == ["feasible", "optimal"]
    with pytest.raises(travis.TravisError, match="claimed a bound of 96"):
        solved_by(instance, best=plan, bound=96)


def test_an_experiment_knows_the_direction_of_each_instance(tmp_path):
    travis.write(LUNCH, tmp_path / "a.txt")
    travis.write(NEEDED, tmp_path / "b.txt")
    (tmp_path / "plan.toml").write_text('solvers = ["mip"]\ntime_limit = 1\nfiles = ["*.txt"]\n')
    campaign = expand(read_plan(tmp_path / "plan.toml"))
    assert [case.maximises for case in campaign.cases] == [True, False]


def test_the_six_models_go_on_past_one_that_refuses_a_rule():
    solutions = solve_all_models(NEEDED, Limits(iterations=1))
    for model in ("fixed", "fixed-shift"):
        solution = next(solutions)
        assert (solution.model, solution.status) == (model, "unknown")
        assert "required orders" in solution.note
