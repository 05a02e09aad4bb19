"""The checker under products, lines and shifts, against the independent judge."""

import importlib
import json
import random
import sys
from dataclasses import replace

import pytest

import travis
from tests.kitchens import random_kitchen, random_plan
from tests.support import SHARED, needs_shared
from travis.formats import solution_file
from travis.problems.base import Solution
from travis.problems.perishable.checker import check
from travis.problems.perishable.problem import PROBLEM
from travis.problems.perishable.timing import TIMINGS

pytestmark = [needs_shared, pytest.mark.filterwarnings("ignore::travis.Notice")]
DATA = SHARED / "data"


@pytest.fixture
def judge(monkeypatch):
    """The judge's own module, since a process for each plan would take minutes."""
    monkeypatch.syspath_prepend(SHARED / "tools")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return importlib.import_module("referee")


def as_data(instance, plan, timing="earliest"):
    plan = PROBLEM.timed(instance, "mvmtp", plan, timing)
    solution = Solution("mvmtp", plan, 0, settings=PROBLEM.settings(instance))
    return json.loads(solution_file.dumps(solution))


def damaged(rng, data):
    """A copy with one thing changed; it may or may not break a rule."""
    data = json.loads(json.dumps(data))
    tour = rng.choice(data["tours"])
    job = rng.choice(data["production"])
    step = rng.choice([-20, -3, -1, -0.01, 0.01, 1, 3, 20])
    match rng.randrange(10):
        case 0:
            tour["departure"] += step
        case 1:
            rng.choice(tour["stops"])["time"] += step
        case 2 | 3:
            job.update(start=job["start"] + step, end=job["end"] + step)
        case 4:
            tour["vehicle"] = rng.randint(1, 3)
        case 5:
            job["line"] = rng.randint(1, 3)
        case 6:
            tour["departure"] += step
            for stop in tour["stops"]:
                stop["time"] += step
        case 7:
            gone = tour["stops"].pop()["customer"]
            data["production"] = [each for each in data["production"] if each["customer"] != gone]
        case _:
            shift = job["end"] - rng.choice(data["production"])["start"]
            job.update(start=job["start"] - shift, end=job["end"] - shift)
    return data


def verdict(judge, theirs, instance, data):
    """Require the same verdict and objective of both. Returns the rules that the plan breaks."""
    report = check(instance, "mvmtp", PROBLEM.decode(data)[0])
    try:
        objective = judge.perishable.judge(theirs, data)
    except judge.Broken as reason:
        assert not report.feasible, reason
    else:
        assert report.violations == ()
        assert float(report.objective) == pytest.approx(float(objective), abs=1e-6)
    return {violation.rule for violation in report.violations}


def compare_on_reference(judge, path, damages):
    instance = travis.read(
        path.with_suffix(".vrp" if path.suffix == ".sol" else ".txt"), problem="perishable"
    )
    theirs = judge.perishable.read(path.with_suffix(".vrp" if path.suffix == ".sol" else ".txt"))
    plan = travis.read_solution(path, instance).plan
    stored = [json.loads(path.read_text())] if path.suffix == ".json" else []
    for data in (*stored, *(as_data(instance, plan, timing) for timing in TIMINGS)):
        assert verdict(judge, theirs, instance, data) == set()
    rng = random.Random(path.name)
    for _ in range(damages):
        verdict(judge, theirs, instance, damaged(rng, data))


@pytest.mark.parametrize(
    "pattern",
    [
        "kitchens/tiny-*.json",
        "kitchens/day-n0[36]0.json",
        "batches/i[15]_*.json",
        "*/*/C201R0.5.sol",
    ],
)
def test_the_judge_agrees_on_reference_plans_their_timings_and_damaged_ones(judge, pattern):
    paths = sorted(DATA.glob(pattern))
    assert paths
    for path in paths:
        compare_on_reference(judge, path, damages=8)


def compare_on_random_plans(judge, seeds, folder):
    """Returns each rule that was the only one broken in some plan."""
    alone = set()
    for seed in seeds:
        rng = random.Random(seed)
        instance = random_kitchen(seed, 3 if seed % 2 else 5)
        travis.write(instance, folder / "day.txt")
        theirs = judge.perishable.read(folder / "day.txt")
        for _ in range(4):
            data = as_data(instance, random_plan(rng, instance), rng.choice(TIMINGS))
            for each in (data, damaged(rng, data), damaged(rng, data)):
                broken = verdict(judge, theirs, instance, each)
                alone |= broken if len(broken) == 1 else set()
    return alone


def test_the_judge_agrees_on_random_plans_that_break_each_rule(judge, tmp_path):
    assert compare_on_random_plans(judge, range(100), tmp_path) >= {
        *("batch", "changeover", "lifespan", "line", "line-hours", "lines"),
        *("release", "required", "shift", "tour-limit", "window"),
    }


def test_a_solution_file_keeps_each_order_s_line(tmp_path):
    instance = travis.read(DATA / "kitchens" / "day-n060.txt")
    solution = travis.read_solution(DATA / "kitchens" / "day-n060.json")
    travis.write(solution, tmp_path / "copy.json")
    assert travis.read_solution(tmp_path / "copy.json").plan == solution.plan
    assert set(solution.plan.lines) == {1, 2}
    assert replace(solution.plan, lines=()).schedule is None
    assert travis.check(instance, solution).feasible
