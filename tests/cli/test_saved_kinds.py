"""Whatever Travis saves, every command that reads that kind opens, on each generator's defaults."""

import json
from pathlib import Path

import pytest

import travis
from tests.support import ROOT, judge, needs_shared
from travis.experiments import run_file
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document import opening
from travis.problems.catalogue import problem_of
from travis.solvers.catalogue import find

OWN = {"perishable": "a.txt", "loading": "a.vrp", "production-routing": "a.prp"}
pytestmark = pytest.mark.filterwarnings("ignore::travis.Notice")


def succeed(command, line):
    result = command(line)
    assert result.status == 0, f"{line}: {result.err}{result.out}"
    return result


@pytest.mark.parametrize("problem", OWN)
@pytest.mark.parametrize("kind", ["own", "csv", "tsv", "xlsx"])
def test_an_instance_and_its_solution(qapp, command, problem, kind):
    name = OWN[problem] if kind == "own" else f"a.{kind}"
    succeed(command, f"generate --problem {problem} -o {name}")
    read = name if kind == "own" else f"{name} --problem {problem}"
    succeed(command, f"solve {read} --iterations 1 -o plan.json")
    succeed(command, f"convert {read} -o b.txt")
    for line in (
        f"check {read} plan.json",
        "check b.txt plan.json",
        f"plot {read} plan.json -o a.svg",
    ):
        assert "other customers" not in succeed(command, line).err


@pytest.mark.parametrize(
    ("problem", "saved"), [*((problem, "plan.json") for problem in OWN), ("loading", "plan.sol")]
)
def test_a_solution_and_its_run(qapp, command, problem, saved):
    name = OWN[problem]
    succeed(command, f"generate --problem {problem} -o {name}")
    first = succeed(
        command, f"solve {name} --iterations 1 --json -o {saved} --save-run a.travisrun"
    )
    objective = pytest.approx(json.loads(first.out)["objective"])
    instance = travis.read(name)
    assert (
        json.loads(succeed(command, f"check {name} {saved} --json").out)["objective"] == objective
    )
    for chart in adapter_for(problem_of(instance)).charts:
        assert (
            "stated"
            not in succeed(command, f"plot {name} {saved} --view {chart.name} -o a.svg").err
        )
    again = command(f"solve {name} --start {saved} --iterations 1 --json")
    if find("auto", problem_of(instance).default_model).takes_start:
        value = json.loads(again.out)["objective"]
        assert value == objective or problem_of(instance).better(value, objective.expected)
    else:
        assert again.err == "travis: auto cannot begin from a given plan\n"
    state, _ = opening.with_solution(opening.instance(Path(name)).state, Path(saved))
    assert float(state.solution.objective) == objective
    trace = run_file.load("a.travisrun")
    assert (trace.request.task.instance, float(trace.solution.objective)) == (instance, objective)
    solution = travis.read_solution(saved, instance)
    assert travis.solve(instance, iterations=1, **solution.settings).settings == solution.settings


def test_a_stored_run_with_an_unlimited_fleet():
    trace = run_file.load(ROOT / "tests" / "stored" / "1.0" / "unlimited-fleet.travisrun")
    instance = trace.request.task.instance
    assert (instance.vehicles, instance.n, trace.request.solver) == (None, 4, "vns")
    assert travis.check(instance, trace.solution).feasible
    assert trace.step(trace.records[-1]).best == trace.solution.plan


@needs_shared
def test_the_judge_accepts_a_solution_with_pins(command):
    succeed(command, "generate --n 8 -o a.txt")
    served = json.loads(succeed(command, "solve a.txt --iterations 5 --json -o a.json").out)[
        "production"
    ]
    line = (
        "solve a.txt --iterations 5 --json --start a.json --pin-tour 1 --pin"
        f" {served[0]['customer']}"
    )
    assert judge("a.txt", succeed(command, line).out).returncode == 0
