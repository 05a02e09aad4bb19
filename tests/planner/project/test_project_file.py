"""A project holds a whole day, and a damaged one is refused by name."""

import json
from dataclasses import replace

import pytest

import travis
from tests.planner.weekdays import planned, workbook
from travis.core.errors import InputError
from travis.formats.base import DEFAULTS
from travis.planner.project import file
from travis.planner.project.contents import Day
from travis.planner.scenarios import Change, Scenario
from travis.problems.catalogue import MODELS, problem_named
from travis.problems.perishable.past.freezing import frozen
from travis.problems.pins import Pins


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    monday = planned(workbook(tmp_path_factory.mktemp("days") / "monday.xlsx"), speed=30)
    plan = frozen(monday.instance, monday.plan, monday.plan.schedule, 570)
    solution = replace(monday.solution, plan=plan, pins=Pins(frozenset({2}), plan.tours[:1]))
    scenarios = (Scenario('One "more" van', (Change("vehicles", 1),)),)
    project = replace(monday.project, scenarios=scenarios)
    return replace(monday, solution=solution, project=project, timing="fresh")


def damaged(day, path, change):
    data = json.loads(file.dumps(day))
    change(data)
    path.write_text(json.dumps(data))
    return path


def test_everything_comes_back(day, tmp_path):
    file.write(day, path := tmp_path / "monday.travis")
    again = file.read(path)
    assert (again.instance, again.plan, again.pins) == (day.instance, day.plan, day.pins)
    assert (again.project, again.timing, again.plan.past.now) == (day.project, "fresh", 570)
    assert again.project.origin.options.speed == 30
    assert file.dumps(again) == path.read_text()
    assert travis.read(path) == day.instance
    assert travis.check(day.instance, travis.read_solution(path)).feasible


@pytest.mark.parametrize("problem", MODELS)
def test_any_problem_may_be_kept_without_a_plan(problem, tmp_path):
    day = Day.unplanned(problem_named(problem).sample())
    file.write(day, tmp_path / "day.travis")
    again = file.read(tmp_path / "day.travis")
    assert (again.instance, again.model, again.plan) == (day.instance, day.model, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.update(format="travis-project/2"), "newer release of Travis"),
        (lambda data: data.pop("solution"), "solution is missing"),
        (lambda data: data["instance"].insert(3, 7), r"instance\[4\] must be text"),
        (lambda data: data["instance"].append("c 9 x"), "instance: .*line"),
        (lambda data: data["solution"]["pins"].update(customers=[77]), "77 is pinned"),
        (lambda data: data["scenarios"][0].pop("name"), r"scenarios\[1\].name is missing"),
        (lambda data: data["origin"]["options"].update(speed="fast"), "origin.options: Speed"),
    ],
)
def test_a_fault_is_named_with_its_place(day, tmp_path, change, cause):
    with pytest.raises(InputError, match=f"(?s)bad.travis: .*{cause}"):
        file.read(damaged(day, tmp_path / "bad.travis", change))


def test_a_file_that_is_cut_short_is_never_half_read(day, tmp_path):
    text = file.dumps(day)
    for length in range(0, len(text) - 2, len(text) // 40):
        (path := tmp_path / "cut.travis").write_text(text[:length])
        with pytest.raises(InputError, match=r"cut short|not a Travis project"):
            file.read(path)


@pytest.mark.parametrize(
    "outside", [{"matrix": "times.csv"}, {"roads": "town.osm.pbf"}, {"osrm": "http://127.0.0.1:1"}]
)
def test_a_mapping_never_leads_to_another_file_or_a_server(day, tmp_path, outside):
    path = damaged(day, tmp_path / "a.travis", lambda data: data["origin"].update(options=outside))
    assert file.read(path).project.origin.options == DEFAULTS
