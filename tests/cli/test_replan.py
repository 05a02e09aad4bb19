"""`solve --now` and the events' flags."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import travis
from tests.planner.replan.days import LUNCH, lunch
from travis.problems.base import Solution
from travis.problems.perishable.problem import PROBLEM

REPLAN = "solve day.txt --start plan.json --iterations 300"


@pytest.fixture(autouse=True)
def files(command):
    day = lunch()
    plan = PROBLEM.timed(day, "mvmtp", LUNCH, "fresh")
    travis.write(day, "day.txt")
    travis.write(Solution("mvmtp", plan, 120, customers=PROBLEM.identities(day)), "plan.json")


def test_a_time_is_minutes_or_a_clock_time_and_the_old_times_stay(command):
    one, other = (json.loads(command(f"{REPLAN} --json --now {t}").out) for t in ("570", "09:30"))
    old = json.loads(Path("plan.json").read_text())
    assert one["tours"] == other["tours"] and one["production"] == old["production"]
    early = json.loads(command(f"{REPLAN} --json --now 570 --timing earliest").out)
    assert early["production"][:2] == old["production"][:2] != early["production"][1:]
    assert early["production"][2]["start"] < old["production"][2]["start"]


def test_the_events_and_a_second_replan_of_the_project(command):
    rush = "name=Deli, x=3, y=4, demand=5, closes=11:00"
    sites = tuple(site._replace(prize=None) for site in lunch().sites)
    travis.write(replace(lunch(), sites=sites), "day.txt")
    flags = "--serve-most --now 9:30 --cancel A-2 -o day.travis --vehicle-out"
    first = command(f"{REPLAN} {flags}", "Van 1@10:00", "--add-order", rush)
    assert first.status == 0, first.err
    for words in ("No longer goes to Café: cancelled", "New: Deli at", "Takes over <b>Home"):
        assert words in first.out
    second = command("solve day.travis --iterations 300 --now 9:40 --late", "Van 1=45")
    assert second.status == 1 and "the past breaks a rule: School is served" in second.err
    assert "The order for Café, begun on Oven at 09:25: cancelled" in second.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("solve day.txt --now 570", "add --start"),
        (f"{REPLAN} --cancel 1", "--cancel is an event of the day"),
        (f"{REPLAN} --now soon", "--now: 'soon' is not"),
        (f"{REPLAN} --now 600 --cancel School", "--cancel: the order for School was delivered"),
        (f"{REPLAN} --now 570 --line-out Grill", "there is no line 'Grill'; choose from Oven"),
        (f"{REPLAN} --now 570 --late 2=10", "--late: that tour has not begun"),
        (f"{REPLAN} --now 570 --late 9=10", "there is no tour 9"),
        (f"{REPLAN} --now 570 --solver mip", "cannot keep the past"),
    ],
)
def test_bad_usage_names_its_cause(command, flags, cause):
    result = command(flags)
    assert result.status == 2 and cause in result.err


def test_only_an_order_that_has_not_begun_is_held_back(command):
    refused = command(f"{REPLAN} --now 570 --hold-back A-2")
    assert refused.status == 2 and "--hold-back: the order for Café has been begun" in refused.err
    assert "to <b>Home: held back." in command(f"{REPLAN} --now 570 --hold-back A-3").out
