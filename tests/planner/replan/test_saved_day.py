"""A day that has begun, across edits, saving and reopening."""

import json
from dataclasses import replace

import pytest

from tests.planner.replan.days import LUNCH, NOW, begun, lunch, replanned
from travis.core.errors import InputError
from travis.gui.adapters.perishable import edits, terms
from travis.gui.document.state import State
from travis.planner.project import file
from travis.planner.project.contents import Day
from travis.planner.replan import changes, events
from travis.planner.sheets.perishable import sheets
from travis.planner.terms import with_margins
from travis.problems.base import Solution
from travis.problems.perishable.checker import check
from travis.problems.perishable.past.freezing import frozen
from travis.problems.perishable.problem import PROBLEM

STATE = State(lunch(), "mvmtp", begun(lunch()))


def told(instance, plan):
    plan = PROBLEM.complete(instance, "mvmtp", plan)
    return dict(changes.changes(instance, plan, plan.schedule))


def printed(instance, plan):
    plan = PROBLEM.complete(instance, "mvmtp", plan)
    return {sheet.title: set(sheet.texts()) for sheet in sheets(instance, "mvmtp", plan, (), ())}


def saved(instance, plan, folder):
    path = folder / "day.travis"
    file.write(Day(instance, Solution("mvmtp", plan, None)), path)
    return path


def test_a_reopened_day_tells_and_prints_the_same_changes(tmp_path):
    state = edits.rearrange(STATE, [1, 2])
    instance = events.vehicle_out(state.instance, state.plan.past, 2, NOW)
    plan = replanned(instance, state.plan).plan
    again = file.read(saved(instance, plan, tmp_path)).plan
    assert told(instance, again) == told(instance, plan)
    assert told(instance, again)["Van 2"] == ("Hands Café to Van 3.",)
    assert printed(instance, again) == printed(instance, plan)
    assert "Cancelled: <b>Home." in printed(instance, again)["Van 1"]


def test_strangers_in_a_file_s_agreed_plan_are_passed_over(tmp_path):
    path = saved(STATE.instance, STATE.plan, tmp_path)
    data = json.loads(path.read_text())
    stranger = {"vehicle": 9, "departure": 0, "stops": [{"customer": 99, "time": 1}]}
    agreed = {key: data["solution"][key] for key in ("production", "tours")}
    data["solution"]["agreed"] = agreed | {"tours": [*agreed["tours"], stranger]}
    path.write_text(json.dumps(data))
    assert not told(STATE.instance, file.read(path).plan)


def test_a_cancelled_order_stays_on_the_sheets_as_time_goes_on():
    state = edits.rearrange(STATE, [1, 2])
    plan = PROBLEM.complete(state.instance, "mvmtp", state.plan)
    later = frozen(state.instance, plan, plan.schedule, NOW + 30)
    assert "<b>Home" in printed(state.instance, later)["To sort out"]


def test_an_order_that_is_held_back_is_not_called_cancelled(tmp_path):
    state = terms.held_back(STATE, {3})
    plan = file.read(saved(state.instance, state.plan, tmp_path)).plan
    assert told(state.instance, plan) == {"Van 1": ("No longer goes to <b>Home: held back.",)}
    texts = set().union(*printed(state.instance, plan).values())
    assert "Held back" in texts and not any("Cancelled" in text for text in texts)


def test_a_delivered_order_cannot_be_deleted():
    state = replace(STATE, plan=begun(lunch(), now=620))
    with pytest.raises(InputError, match="the order for School was delivered at 09:35"):
        edits.rearrange(state, [2, 3])


def test_a_margin_that_came_after_a_tour_is_named_as_the_cause():
    first = check(with_margins(lunch(), travel=10), "mvmtp", STATE.plan).violations[0]
    assert first.message == "School is served 2 min too soon to keep the margin on travel"


@pytest.mark.parametrize("now", [None, NOW])
def test_tours_keep_their_numbers_when_the_day_is_reopened(tmp_path, now):
    plan = replace(LUNCH, tours=tuple(LUNCH.tours[k] for k in (1, 0, 2)))
    plan = replace(begun(lunch(), plan), schedule=None) if now else plan
    again = file.read(saved(lunch(), plan, tmp_path)).plan
    assert again.tours == plan.tours
    assert [trip.vehicle for trip in again.schedule.trips] == [2, 1, 1]
