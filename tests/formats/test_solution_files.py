"""The solution file, and the plan as a table."""

import csv
import json
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

from tests.support import judge, needs_shared
from travis.core.errors import InputError
from travis.formats import catalogue, solution_file
from travis.formats.text import clock
from travis.problems.base import Solution
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM

SITES = (
    Site(0, 0, 0, 0, 0),
    Site(4, 20, 45, 3, 4, 2, name="=1+1"),
    Site(Decimal("2.5"), 0, 60, 3, 0, name="<b>x</b>"),
    Site(6, 30, 50, -5, 6, name="@home"),
)
INSTANCE = Instance(SITES, capacities=(8,), lifespan=30, rate=1)
BARE = Plan((Tour(1, (1, 2)),))
PLAN = PROBLEM.complete(INSTANCE, "mvmtp", BARE)
SOLUTION = Solution(
    "mvmtp",
    PLAN,
    Decimal("6.5"),
    "feasible",
    12.5,
    PROBLEM.settings(INSTANCE),
    "auto",
    {"heat": 0.5},
    7,
    2,
    99,
    1.25,
    "ü",
)


def test_a_solution_survives_its_file(tmp_path):
    solution_file.write(replace(SOLUTION, plan=BARE), path := tmp_path / "plan.json", INSTANCE)
    read = solution_file.read(path, INSTANCE)
    assert (read, read.plan.schedule) == (SOLUTION, PLAN.schedule)
    path.write_bytes(
        path.read_text().replace("\n", "\r\n").replace("mvmtp", "MVMTP").encode("utf-16")
    )
    assert solution_file.is_solution(path)
    assert solution_file.read(path) == SOLUTION


def test_a_solution_without_a_plan_survives_too():
    empty = replace(SOLUTION, plan=None, objective=None, bound=None, status="unknown")
    assert solution_file.loads(solution_file.dumps(replace(empty, bound=float("inf")))) == empty


@needs_shared
def test_the_judge_reads_both_files(tmp_path):
    catalogue.write(INSTANCE, path := tmp_path / "instance.txt")
    verdict = judge(path, solution_file.dumps(SOLUTION))
    assert (verdict.returncode, float(verdict.stdout)) == (0, 6.5)
    assert not solution_file.is_solution(path)


def changed(**keys):
    return json.dumps(solution_file.encode(SOLUTION) | keys)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("n 3\nV 1\n", "line 1: this is not a solution file"),
        (
            solution_file.dumps(SOLUTION)[:70],
            "line 4: the JSON cannot be read: the file is cut short",
        ),
        ('{"model": "mvmtp",\n}', "trailing comma"),
        ('{"model": "mvmtp", "model": "svesp"}', "'model' is given twice"),
        ("[" * 100_000, "nested too deeply"),
        ("[1]", "must be an object"),
        (changed(format="travis-solution/2", model="new"), "from a newer release of Travis"),
        (changed(format="other/1"), "the format is 'other/1'"),
        (changed(model="tsp"), "unknown model 'tsp'"),
        (changed(status="great"), "status must be one of"),
        (changed(objective=float("nan")), "objective: 'NaN' is not a number"),
        (changed(distance_rule="near"), "the distance rule must be one of"),
        (changed(tours=[{"vehicle": 1, "stops": []}]), r"tours\[1\].departure is missing"),
        (
            changed(production=[{"customer": 9, "start": 0, "end": 1}]),
            "a solution for another instance",
        ),
        ("Route #1: 1 2\n", "a VRPLIB solution, which does not say when orders are made"),
    ],
    ids=range(16),
)
def test_a_broken_solution_names_the_cause(tmp_path, text, message):
    (path := tmp_path / "plan.json").write_text(text)
    with pytest.raises(InputError, match=f"plan.json: .*{message}"):
        solution_file.read(path, INSTANCE)


def plan_rows(path, instance=INSTANCE):
    solution_file.write(SOLUTION, path, instance)
    with path.open() as file:
        return list(csv.DictReader(file))


def test_the_plan_table_has_what_the_plant_and_the_driver_need(tmp_path):
    first, second, back, left = plan_rows(tmp_path / "plan.csv")
    keys = (
        "production start",
        "production end",
        "departure",
        "arrival",
        "delivery",
        "load on arrival",
        "lifespan left",
    )
    assert [first[key] for key in keys] == ["0", "4", "7", "12", "20", "6.5", "14"]
    assert [second[key] for key in keys] == ["4", "7", "7", "26", "26", "2.5", "11"]
    assert (back["status"], back["arrival"], left["status"], left["customer"]) == (
        "return",
        "29",
        "unserved",
        "3",
    )
    assert [row["name"] for row in (first, second, left)] == ["'=1+1", "<b>x</b>", "'@home"]


def test_times_that_came_from_a_clock_go_back_to_one(tmp_path):
    first = plan_rows(tmp_path / "plan.csv", replace(INSTANCE, notes=clock.NOTE))[0]
    assert (first["delivery"], first["age"], clock.show(1515)) == ("00:20", "16", "01:15 (day 2)")


def test_names_are_text_in_a_workbook(tmp_path):
    solution_file.write(SOLUTION, tmp_path / "plan.xlsx", INSTANCE)
    catalogue.write(INSTANCE, tmp_path / "sites.xlsx")
    for name in ("plan.xlsx", "sites.xlsx"):
        cells = {
            cell.value: cell.data_type
            for row in openpyxl.load_workbook(tmp_path / name).active
            for cell in row
        }
        assert (cells["=1+1"], cells["<b>x</b>"], cells[2.5]) == ("s", "s", "n")


@pytest.mark.parametrize(
    ("name", "message"), [("a.csv", "needs the instance"), ("a.sol", "cannot hold perishable")]
)
def test_what_cannot_be_written_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        solution_file.write(SOLUTION, tmp_path / name)
