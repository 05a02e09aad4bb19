"""The buttons and the slider above the charts, which every view follows."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.gui.adapters.scenes import DAY, KITCHEN, layers, times
from tests.gui.hands import LEFT, drag, painted, settle, view
from travis.gui.document import deferred
from travis.gui.document.opening import Opened


def show(window, state):
    window.files.show(Opened(state, "day"))
    settle()
    return window.workspace.views["gantt"].controls


def cells(window, site):
    model = window.table.model
    names = [column.name for column in model.columns]
    wanted = (names.index(name) for name in ("end", "delivery", "age"))
    return [model.data(model.index(model.rows[site], column)) for column in wanted]


def test_every_view_follows_the_slider(window):
    buttons, start = show(window, DAY)
    orders = view(window, "orders")
    assert cells(window, 1) == ["20", "70", "50"]
    assert painted(orders, "lss", (45, 1.2)) > 20
    for _ in range(5):
        QTest.keyClick(start.slider, Qt.Key.Key_PageUp)
    settle()
    assert start.label.text() == "Start 25"
    assert not any(button.isChecked() for button in buttons.buttons.buttons())
    assert window.workspace.views["orders"].controls[1].slider.value() == 50
    assert times(view(window, "gantt").picture, legend="production") == [25, 35]
    assert painted(orders, "lss", (45, 1.2)) == 0 < painted(orders, "timed", (28, 1))
    assert cells(window, 1) == ["35", "85", "50"]
    (spots,) = layers(view(window).picture, legend="served (demand)")
    assert "made from 25 to 35, delivered at 85" in spots.tip(0)
    assert not window.document.modified and not window.document.plan_unsaved


def test_the_ends_of_the_slider_are_the_ess_and_the_lss(window):
    buttons, start = show(window, DAY)
    QTest.keyClick(start.slider, Qt.Key.Key_End)
    settle()
    assert [button.text() for button in buttons.buttons.buttons() if button.isChecked()] == ["LSS"]
    QTest.mouseClick(buttons.buttons.button(1), LEFT)
    settle()
    assert (start.slider.value(), start.label.text()) == (0, "Start 10")


def test_the_charts_follow_while_the_slider_is_held(window):
    _, start = show(window, DAY)
    slider, plot = start.slider, view(window, "gantt")
    middle = slider.rect().center()
    QTest.mousePress(slider, LEFT, pos=QPoint(5, middle.y()))
    QTest.mouseMove(slider, middle)
    settle()
    assert window.document.sliding
    assert 22 < times(plot.picture, legend="production")[0] < 28
    assert painted(plot, "timed", (33, 0)) > 50
    QTest.mouseRelease(slider, LEFT, pos=middle)
    assert not window.document.sliding


def test_the_legend_has_a_sample_of_a_mark_that_needs_room(window):
    show(window, DAY)
    view(window, "gantt")
    assert painted(window.workspace.views["gantt"].legend, "lss") > 10


def test_the_slider_rests_while_the_start_cannot_move(window):
    _, start = show(window, replace(DAY, model="fixed"))
    assert not start.slider.isEnabled()


@pytest.mark.parametrize("name", ["orders", "gantt"])
def test_slow_timings_arrive_later(window, qtbot, monkeypatch, name):
    monkeypatch.setattr(deferred, "AT_ONCE", 0)
    window.document.deferred._timer.setInterval(60_000)
    show(window, DAY)
    window.document.choose("timing", "fresh")
    plot = view(window, name)
    assert "until the freshest" in plot.picture.x.title
    assert not layers(plot.picture, legend="fixes an end of F")
    window.document.deferred._timer.start(0)
    qtbot.waitUntil(lambda: "lifespan of order 2" in plot.picture.note)
    qtbot.waitUntil(lambda: plot.picture.x.title == "time · freshest times")
    assert times(plot.picture, legend="production") == [40, 50]


def test_an_order_is_dragged_to_another_line(window):
    show(window, KITCHEN)
    window.document.choose("timing", "earliest")
    window.workspace.maximise("gantt")
    plot = view(window, "gantt")
    lanes = {name: height for height, name in plot.picture.y.ticks}
    drag(
        plot, (32, lanes["oven: salad"]), (20, lanes["line 2: salad"]), (2, lanes["line 2: salad"])
    )
    plan = window.document.state.plan
    assert (plan.sequence(1), plan.sequence(2)) == ((1,), (2, 3))
