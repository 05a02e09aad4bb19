"""Sweeping a parameter."""

from decimal import Decimal

import pytest
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, click, enter, painted, press, settle, view_pane
from tests.gui.shell.test_first_minutes import PATIENCE, example
from travis.core.errors import InputError
from travis.gui.adapters.base import Dial
from travis.gui.sweep import chart
from travis.gui.sweep.solving import UNCHANGED, Point
from travis.gui.sweep.values import read_values, suggested
from travis.problems.loading.checker import bills


def swept(window, qtbot, parameter, values, *curves):
    pane = window.sweep
    view_pane(window, "sweep")
    pane.form.parameter.setCurrentText(parameter)
    pane.form.seconds.setValue(0.1)
    for curve in curves:
        next(entry for text, entry in pane.form.curves.items() if curve in text).trigger()
    enter(pane.form.values, values)
    qtbot.waitUntil(lambda: not pane.worker.busy, timeout=PATIENCE)
    settle()
    return [[point for point in pane.points if point.curve == name] for name in pane.sweep.curves]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0 to 0.3 by 0.1", "0 0.1 0.2 0.3"),
        ("40 to 95 by 20", "40 60 80"),
        ("3, 1; 0,5  1", "0.5 1 3"),
    ],
)
def test_values_are_exact_and_rise(text, values):
    assert read_values(text) == list(map(Decimal, values.split()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "give a range"),
        ("1 to 5", "give a range"),
        ("5 to 1 by 1", "must rise"),
        ("1 to 5 by 0", "must rise"),
        ("0 to 1e9 by 0.001", "at most 100"),
        ("1 inf", "no place for inf"),
        ("1 x", "'x' is not a number"),
    ],
)
def test_bad_values_are_refused(text, words):
    with pytest.raises(InputError, match=words):
        read_values(text)


@pytest.mark.parametrize("value", [0.00123, 0.385, 1, 2, 4.5, 7, 120, 98765])
def test_the_suggested_values_surround_the_present_one(value):
    values = read_values(suggested(Dial("", "", value, print)))
    assert values[0] <= value < values[-1] and 5 <= len(values) <= 13


def test_a_longer_lifespan_never_loses_and_a_click_opens_the_point(window, qtbot):
    before = window.document.state
    unchanged, single, fleet = swept(window, qtbot, "Lifespan", "-1 30 70 120", "svesp", UNCHANGED)
    assert [bool(point.state) for point in unchanged] == [False, False, False, True]
    assert "No plan at -1" in window.sweep.error.text()
    for curve in (single, fleet):
        assert curve[1].objective < curve[2].objective <= curve[3].objective
    assert fleet[3].objective >= unchanged[3].objective == Decimal("993.9")
    assert window.document.state is before
    plot = window.sweep.plot
    at = (70, float(single[2].objective))
    assert painted(plot, "series1", at) > 5
    click(plot, at)
    shown = window.document.shown
    assert (shown.instance.lifespan, shown.model) == (70, "svesp")
    assert shown.report.feasible and shown.report.objective == single[2].objective
    press(window, "Ctrl+Z")
    assert window.document.state is before
    assert window.workspace.figures()["Sweep"].figure().y.title == "Value"


def test_a_level_curve_looks_level(window):
    sweep = window.sweep.form.sweep()
    worths = zip(sweep.values, (2574, 2576, 2573), strict=False)
    points = [Point(sweep.curves[0], value, sweep.state, worth) for value, worth in worths]
    _, low, _, high = chart.scene(sweep, points, "Value", None).bounds
    assert low < 2520 and high > 2630


def test_the_shortest_routes_fall_behind_as_the_load_costs_more(window, qtbot):
    """Figure 9 of Tang, Zhang and Pan."""
    example(window, "loading cost")
    shortest, aware = swept(window, qtbot, "Load cost", "0 0.1 1")
    savings = [a.objective - b.objective for a, b in zip(shortest, aware, strict=True)]
    assert 0 <= savings[0] < savings[2] and savings[1] >= 0
    lengths = [sum(bill.length for bill in bills(p.state.instance, p.state.plan)) for p in shortest]
    assert lengths == pytest.approx([lengths[0]] * 3)


def test_cancel_and_another_document_end_the_searches(window, qtbot):
    pane = window.sweep
    view_pane(window, "sweep")
    pane.form.seconds.setValue(600)
    for end in (lambda: QTest.mouseClick(pane.button, LEFT), lambda: example(window, "Example 1")):
        QTest.mouseClick(pane.button, LEFT)
        assert pane.progress.isVisible() and pane.button.text() == "Cancel"
        end()
        assert not pane.progress.isVisible()
        qtbot.waitUntil(lambda: not pane.worker.busy, timeout=PATIENCE)
    assert pane.sweep is None
