"""Fields, tooltips and axes in an instance's own units."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.gui.adapters.scenes import drawn
from tests.problems.spoken_day import DAY, PLAN
from travis import Line, Site
from travis.core.errors import InputError
from travis.gui.adapters.fields import entered
from travis.gui.adapters.notation import spoken_attributes
from travis.gui.adapters.perishable import ADAPTER, insight
from travis.gui.document.state import Shown, State
from travis.gui.panels.verdict import verdict
from travis.gui.views.frame import fitted, grid
from travis.problems.base import Solution

STATE = State(DAY, "mvmtp", PLAN)
OPENS = spoken_attributes(Site, DAY)["opens"]


@settings(max_examples=50, derandomize=True)
@given(st.integers(0, 4 * 3 * 1440))
def test_a_time_that_is_shown_can_be_typed_again(quarters):
    minutes = Decimal(quarters) / 4
    assert entered(OPENS, OPENS.text(minutes)) == minutes


@pytest.mark.parametrize("text", ["10:30", "1030", "10.30", "10:30 am"])
def test_a_time_of_day_is_taken_as_people_write_it(text):
    assert entered(OPENS, text) == 630


def test_minutes_after_midnight_are_not_guessed():
    with pytest.raises(InputError, match="not a time of day"):
        entered(OPENS, "660")


def test_a_rate_is_per_hour_and_never_slower_than_typed():
    rate = spoken_attributes(Line, DAY)["rate"]
    kept = entered(rate, "50")
    assert (rate.label, rate.text(kept)) == ("Trays per hour", "50")
    assert replace(DAY, rate=kept, sites=(DAY.sites[0], Site(10, 0, 9, 0, 0))).making_time(1) == 12


@pytest.mark.parametrize("view", ["map", "orders", "windows", "gantt"])
def test_a_planners_charts_have_no_jargon_and_no_bare_minutes(view):
    scene = drawn(STATE, view)
    texts = [scene.note, scene.x.title]
    for layer in scene.layers:
        texts += (
            [layer.legend, *map(layer.tip, range(layer.count))] if layer.tip else [layer.legend]
        )
    said = "\n".join(texts)
    assert "Wants 9 trays of Soup between 11:00 and 11:45." in said
    assert "Notes: NUT FREE" in said
    assert not any(word in said for word in ("ESS", "LSS", "F:", "660", "lifespan", "demand"))


def test_the_time_axis_reads_by_the_clock():
    scene = drawn(STATE, "gantt")
    across, _ = grid(scene, fitted(scene, 600, 300), 36)
    assert (660, "11:00") in across


def test_a_low_gantt_chart_still_names_every_lane():
    scene = drawn(STATE, "gantt")

    def names(height):
        return [text.strip() for _, text in grid(scene, fitted(scene, 600, height), 36)[1]]

    assert names(300)[:2] == ["Oven: Soup", "Oven: Salad"]
    assert names(80) == names(55) == ["Oven", "Bench", "Van {}", "Bike"]


def test_no_verdict_has_a_bound_that_is_made_of_prizes():
    solution = Solution("mvmtp", PLAN, 1, bound=260.0, solver="auto")
    shown = Shown(replace(STATE, solution=solution, replaced=10**6), choices={"planning": False})
    assert verdict(shown, 260.0).text == "Feasible: found by auto, not proved optimal"


def test_in_a_large_plan_the_blocker_comes_before_the_remedies(monkeypatch):
    monkeypatch.setattr(insight, "MOST_AT_ONCE", 1)
    first, last = ADAPTER.insights(Shown(STATE), 3, lambda: False)
    assert first.lines[-1] == insight.SEEKING
    assert "30 min" in first.lines[-2]
    assert last.offers[0].label == "Extend its window by 30 min"
    assert len(list(ADAPTER.insights(Shown(STATE), 3, lambda: True))) == 1
