"""The command line on a day with units."""

import json
from dataclasses import replace

import travis
from tests.problems.spoken_day import CAFE, DAY, PLAN, with_site
from travis.cli.solve import readable
from travis.problems.base import Solution
from travis.problems.perishable.problem import PROBLEM
from travis.solvers.protocol import Task

TIMED = PROBLEM.timed(DAY, "mvmtp", PLAN, "fresh")
OBJECTIVE = PROBLEM.check(DAY, "mvmtp", TIMED).objective
SOLUTION = Solution("mvmtp", TIMED, OBJECTIVE, bound=1.0, settings=PROBLEM.settings(DAY))


def test_the_readable_plan_has_names_times_and_money_but_no_prize_or_bound():
    text = readable(Task(DAY, "mvmtp"), SOLUTION)
    assert text.startswith("cost £260.00 · 15 of 19 trays delivered")
    assert "Tour 1: Van {} loads from 10:20 and leaves at 10:30 with 15 trays" in text
    row = next(line for line in text.splitlines() if "School" in line)
    assert row.split()[:4] == ["School", "9", "Soup", "Oven"]
    assert "11:00–11:45" in row
    assert "Unserved: Bakery" in text
    assert not any(word in text for word in (f"{OBJECTIVE:,}", "bound", "gap", "mvmtp"))


def test_check_speaks_and_its_json_stays_numbers(command):
    travis.write(with_site(DAY, 2, closes=702), "day.txt")
    travis.write(replace(SOLUTION, objective=None), "plan.json")
    assert command("check day.txt plan.json").out.splitlines() == [
        "1 violation",
        "delivered: 15 of 19 trays",
        "cost: £260.00",
        "  travel: £120.00",
        "  vehicles: £140.00",
        f"window: {CAFE} is served 3 min after its window closes",
    ]
    data = json.loads(command("check day.txt plan.json --json").out)
    assert data["objective"] > 260
    assert data["violations"][0]["size"] == 3


def test_a_figure_has_clock_times_and_names(command, tmp_path):
    travis.write(DAY, "day.txt")
    travis.write(SOLUTION, "plan.json")
    assert command("plot day.txt plan.json --view gantt --moment 10:45 -o a.svg").status == 0
    drawn = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "11:00" in drawn and "Van {}" in drawn
    assert "ESS" not in drawn
