"""Sheets, projects and the next day on the command line."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from tests.planner.weekdays import FORMULA, ORDERS, planned, workbook
from travis.formats import catalogue, solution_file
from travis.planner.project import file
from travis.problems.perishable.problem import PROBLEM
from travis.problems.pins import Pins
from travis.problems.speech import clock_time


@pytest.fixture
def day(qapp, command):
    monday = planned(workbook(Path("monday.xlsx")))
    file.write(monday, "monday.travis")
    solution_file.write(monday.solution, "plan.json", monday.instance)
    return monday


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_a_pdf_has_the_solutions_times_and_the_users_text_as_it_is(day, command):
    assert command("sheets monday.xlsx plan.json -o day.pdf").status == 0
    text = subprocess.check_output(["pdftotext", "-raw", "day.pdf", "-"], text=True)
    van = "".join(text.split("\f")[3].split())
    times = [clock_time(stop.time) for stop in day.plan.schedule.trips[0].stops]
    assert all(word in van for word in ("Van1", "0043", "КафеБерёза", FORMULA, *times))


def test_sheets_of_a_broken_plan_are_written_with_status_1(day, command):
    result = command("sheets monday.travis --vehicles 1 -o day.xlsx")
    assert result.status == 1 and "vehicle 2" in result.err
    assert openpyxl.load_workbook("day.xlsx").sheetnames[0] == "To sort out"


def test_a_plan_that_serves_an_order_twice_says_so_on_its_sheets(day, command):
    data = json.loads(Path("plan.json").read_text())
    data["tours"][1]["stops"].append({"customer": 3, "time": 700})
    Path("twice.json").write_text(json.dumps(data))
    assert command("sheets monday.xlsx twice.json -o day.xlsx").status == 1
    said = [row[0] or "" for row in openpyxl.load_workbook("day.xlsx")["To sort out"].values]
    assert any("Ash Café is served 2 times" in text for text in said)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sheets monday.travis -o day.png", "must end in .pdf or .xlsx"),
        ("sheets monday.xlsx -o day.pdf", "name a SOLUTION"),
        ("sheets monday.xlsx plan.json -o monday.xlsx", "this is the instance"),
        ("sheets monday.travis --leave-out Fax -o day.pdf", "no column 'Fax'"),
        ("new-day monday.xlsx monday.xlsx -o next.travis", "not a Travis project"),
        ("new-day monday.travis monday.xlsx -o monday.travis", "would be lost"),
    ],
)
def test_refusals(day, command, line, cause):
    result = command(line)
    assert result.status == 2 and cause in result.err


def test_a_project_is_solved_in_place_under_its_pins_and_followed_by_a_new_day(day, command):
    pinned = replace(day.solution, pins=Pins(tours=day.plan.tours[:1]))
    file.write(replace(day, solution=pinned), "monday.travis")
    line = "solve monday.travis --travel-margin 5 --iterations 30 -o monday.travis"
    assert command(line).status == 0
    solved = file.read("monday.travis")
    assert (len(solved.plan.served), solved.pins) == (5, pinned.pins)
    assert day.plan.tours[0] in solved.plan.tours
    freshest = PROBLEM.timed(solved.instance, solved.model, solved.plan, "fresh").schedule
    assert sorted(job.start for job in solved.plan.schedule.production) == pytest.approx(
        sorted(job.start for job in freshest.production)
    )
    assert json.loads(command("check monday.travis --json").out)["feasible"]
    workbook("tuesday.xlsx", "Tue 5 Jan 2027", ORDERS[1:])
    assert command("new-day monday.travis tuesday.xlsx -o tuesday.travis").status == 0
    tuesday = file.read("tuesday.travis")
    assert (tuesday.instance.n, tuesday.instance.terms.travel_margin) == (4, 5)
    assert command("convert tuesday.travis").out.startswith("version 2")


def test_the_travel_weight_overrides_a_workbook_s_prices(command, tmp_path):
    workbook(tmp_path / "priced.xlsx")
    command("convert priced.xlsx --travel-weight 2 -o flat.txt")
    flat = catalogue.read("flat.txt").instance
    assert [flat.travel_cost(k) for k in (1, 2)] == [2, 2]
    command("convert priced.xlsx -o own.txt")
    assert "--travel-weight does not apply" in command("convert own.txt --travel-weight 2").err


def test_a_planner_hears_of_the_freshest_times_and_not_of_rounding(command, tmp_path):
    workbook(tmp_path / "priced.xlsx")
    command("convert priced.xlsx -o own.txt")
    notes = command("solve own.txt --iterations 50").err
    assert "--timing fresh" in notes and "rounding" not in notes
    assert "--timing fresh" not in command("solve own.txt --iterations 50 -o own.travis").err
