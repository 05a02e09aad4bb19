"""`travis scenarios`, `fewest` and `delays`."""

import json

import pytest

import travis
from tests.planner.what_if.days import lunch

QUICK = "--iterations 300"


@pytest.fixture
def day(command):
    travis.write(lunch(), "day.txt")


def test_scenarios_are_compared_saved_adopted_and_tested_for_delays(command, day):
    more = ("--scenario", "A third van", "vehicles=+1", "--scenario", "vehicles=-1", "speed=50")
    text = command(f"scenarios day.txt {QUICK} -o day.travis", *more).out.splitlines()
    assert "As it is     " in text[1] and "26 trays" in text[1] and "3 of 4" in text[1]
    assert text[2].startswith("A third van") and "34 trays (+8)" in text[2]
    assert text[3].startswith("1 vehicle fewer; production 50% faster")

    assert len(json.loads(command("delays day.travis --json").out)["stops"]) == 3

    result = command(
        "scenarios day.travis --iterations 0 --json -o new.travis --adopt", "A third van"
    )
    rows = json.loads(result.out)["scenarios"]
    assert [row["figures"]["money"] for row in rows] == [293, 433, 153]
    assert len(travis.read("new.travis").capacities) == rows[1]["solution"]["vehicles"] == 3
    assert command("check new.travis new.travis").status == 0

    calm = json.loads(command("delays new.travis --spread 0 --json").out)
    assert calm["flawless"] == 1 and len(calm["stops"]) == 4
    slow = command("delays new.travis --mean 3 --spread 0").out
    assert "In 0% of 1,000 runs" in slow and "North <b>School  100%" in slow


def test_the_fewest_vehicles_say_whether_all_are_served(command, day):
    result = command(f"fewest day.txt {QUICK} --json")
    answer = json.loads(result.out)
    assert (result.status, answer["fleet"], answer["proved"]) == (0, [1, 2, 1], True)
    assert answer["scenario"]["figures"]["served"] == 4
    travis.write(lunch(capacities=(3, 3)), "tiny.txt")
    result = command("fewest tiny.txt")
    assert result.status == 1 and result.out.count("No fleet can serve") == 4


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("scenarios day.txt --scenario Mine vans=1", "--scenario Mine: 'vans' is no kind"),
        ("scenarios day.txt --scenario A lines=1 --scenario A lines=2", "two scenarios"),
        ("scenarios day.txt --adopt Other -o x.travis", "no scenario is 'Other'"),
        ("fewest day.txt --adopt", "--adopt needs -o"),
        ("fewest day.txt -o day.txt", "ends in .travis"),
        ("delays day.txt", "name a SOLUTION"),
        ("delays day.txt --spread -1", "at least 0"),
    ],
)
def test_bad_usage_names_its_cause(command, day, line, words):
    result = command(line)
    assert result.status == 2 and words in result.err
