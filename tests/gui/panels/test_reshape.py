"""The sliders that reshape the instance in place."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, PLAIN, drag, enter, press, settle, spot, view, view_pane
from tests.gui.shell.test_first_minutes import PATIENCE, example
from travis.generator.measures import measure


def row_of(window, label):
    view_pane(window, "reshape")
    return next(row for name, row in window.reshape.rows.items() if label in name)


def slide(slider, *shifts):
    """Press the handle, and move it by these pixels from there."""
    x = 7 + (slider.width() - 15) * slider.value() // slider.maximum()
    start = QPoint(x, slider.height() // 2)
    QTest.mousePress(slider, LEFT, PLAIN, start)
    for shift in shifts:
        QTest.mouseMove(slider, start + QPoint(shift, 0))
        settle()
    return lambda: QTest.mouseRelease(slider, LEFT, PLAIN, start + QPoint(shifts[-1], 0))


def test_a_slide_changes_its_own_ratio_and_is_one_undo(window):
    document, before = window.document, window.document.state
    for name, old in measure(before.instance)._asdict().items():
        row = row_of(window, f"({name.upper()})")
        slide(row.slider, -20, 4, -10)()
        target = row.top * row.slider.value() / 100
        assert target < 0.9 * old
        expected = measure(before.instance)._replace(**{name: target})
        assert measure(document.state.instance) == pytest.approx(expected, rel=0.02)
        assert document.history.count() == 1
        press(window, "Ctrl+Z")
        assert document.state is before


def test_live_mode_solves_while_the_slider_is_held(window, qtbot):
    document = window.document
    row = row_of(window, "RPL")
    QTest.mouseClick(window.reshape.live, LEFT, PLAIN, QPoint(8, 8))
    window.debugger.live.rest()
    let_go = slide(row.slider, -15, -30)
    assert document.state.instance.lifespan < 80
    qtbot.waitUntil(lambda: document.shown.report.feasible, timeout=PATIENCE)
    assert document.dragging and document.state.plan.tours
    let_go()
    assert document.history.count() == 1


def test_a_typed_value_is_met_or_refused_with_the_reason(window):
    before = window.document.state
    enter(row_of(window, "DV").field, "5")
    assert window.document.state is before
    assert "these demands allow at most" in window.status.currentMessage()
    enter(row_of(window, "RPL").field, "0,5")
    assert measure(window.document.state.instance).rpl == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("title", ["loading cost", "Production routing"])
def test_every_slider_of_the_other_problems_edits(window, title):
    example(window, title)
    view_pane(window, "reshape")
    for row in window.reshape.rows.values():
        before = row.dial.value
        slide(row.slider, 25)()
        settle()
        assert row.dial.value > before
    assert window.document.history.count() == len(window.reshape.rows) == 3


def test_a_gesture_ends_when_its_pane_goes_out_of_sight(window):
    document = window.document
    slide(row_of(window, "RPL").slider, -20)
    assert document.dragging
    window.workspace.arrange("Debug")
    assert (document.dragging, document.history.count()) == (False, 1)
    before = document.state
    drag(view(window), spot(window, 5), (30, 20), release=False)
    assert document.dragging
    window.workspace.arrange("Edit")
    assert (document.dragging, document.state) == (False, before)


@pytest.mark.parametrize("height", [0.05, 0.5])
def test_a_press_on_the_groove_fetches_the_handle_and_is_one_undo(window, height):
    slider = row_of(window, "RWTW").slider
    at = QPoint(slider.width() * 3 // 4, round(slider.height() * height))
    QTest.mousePress(slider, LEFT, PLAIN, at)
    assert 70 < slider.value() < 85
    assert window.document.dragging
    QTest.mouseRelease(slider, LEFT, PLAIN, at)
    settle()
    assert (window.document.dragging, window.document.history.count()) == (False, 1)
