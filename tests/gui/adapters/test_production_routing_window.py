from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QImage

from tests.production_routing_cases import BACKWARD, BEFORE_BACKWARD, plan_of
from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.adapters.production_routing import ADAPTER, curves
from travis.gui.document import opening
from travis.gui.document.state import Shown, State
from travis.gui.figures import render_image
from travis.gui.views.annotations import scene_of
from travis.gui.views.choices import ChoiceControl

START = State(BACKWARD, "pidrp", BEFORE_BACKWARD)


@pytest.fixture
def opened(window, qtbot):
    window.document.load(START)
    qtbot.wait(30)
    return window


def shown_plot(window, qtbot, name):
    view = window.workspace.reveal(name)
    qtbot.waitUntil(lambda: bool(view.plot.picture.layers))
    qtbot.wait(50)
    return view.plot


def drag(qtbot, plot, start, end):
    start, end = (plot.pixel(*point).toPoint() for point in (start, end))
    qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=start)
    qtbot.mouseMove(plot.viewport(), (start + end) / 2)
    qtbot.mouseMove(plot.viewport(), end)
    qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=end)


def colours(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)


def pixels_of(image, name):
    return int((np.abs(colours(image) - theme.colour(name).getRgb()[:3]).sum(axis=1) < 40).sum())


def test_dragging_a_delivery_to_a_later_period_shows_the_stock_out_and_can_be_undone(opened, qtbot):
    plot = shown_plot(opened, qtbot, "calendar")
    assert pixels_of(plot.grab().toImage(), "bad") == 0
    drag(qtbot, plot, (1, 4), (2, 4))
    assert opened.document.state.plan.deliveries()[4, 2] == 6
    qtbot.waitUntil(lambda: pixels_of(plot.grab().toImage(), "bad") > 5)
    opened.document.history.undo()
    assert opened.document.state.plan == BEFORE_BACKWARD


def test_the_slider_changes_the_period_on_the_map(opened, qtbot):
    plot = opened.workspace.map.plot
    qtbot.waitUntil(lambda: plot.picture.period == 1)
    assert pixels_of(plot.grab().toImage(), "series1") > 20
    qtbot.keyClick(opened.workspace.map.findChild(ChoiceControl).slider, Qt.Key.Key_Right)
    qtbot.waitUntil(lambda: plot.picture.period == 2)
    assert plot.picture.note == "Period 2 of 2: 12 produced, 12 delivered"


def test_dragging_a_batch_changes_production(opened, qtbot):
    drag(qtbot, shown_plot(opened, qtbot, "production"), (1.8, 12), (1.8, 6))
    assert [period.production for period in opened.document.state.plan.periods] == [12, 6]


def test_a_demand_edit_keeps_the_plan_and_the_inspector_mends_the_stock_out():
    shown = Shown(ADAPTER.set_cells(START, {(3, "demand 1"): "1,5"}))
    assert [(fault.rule, fault.customer) for fault in shown.report.violations] == [
        ("stock-out", 3)
    ] * 2
    insight = ADAPTER.inspect(shown, 3)
    assert "customer 3 runs out, 1.5 short" in insight.lines[0]
    assert Shown(insight.offers[0].result()).report.feasible
    with pytest.raises(InputError, match="customer 3, demand in period 1: 'lots' is not a number"):
        ADAPTER.set_cells(START, {(3, "demand 1"): "lots"})


def test_the_plan_menu_makes_the_papers_backward_transfer():
    shown = Shown(START, frozenset({4}), {"period": 2})
    moved = Shown(ADAPTER.offers(shown)[0].result())
    fitted = Shown(ADAPTER.offers(moved)[-1].result())
    assert fitted.report.feasible
    assert float(shown.report.objective - fitted.report.objective) == pytest.approx(
        5.6619, abs=5e-5
    )
    assert ADAPTER.inspect(shown, 4).offers[0].label == "Deliver in period 1 instead of 2 (−5.66)"


def test_a_customer_dropped_on_a_route_brings_its_next_delivery_along():
    placed = ADAPTER.place(Shown(START), 3, (1, 0)).plan
    assert placed == plan_of((12, {1: 4, 5: 4}, {3: 2, 4: 4}), (12, {1: 4, 5: 4}, {4: 2}))
    assert (
        ADAPTER.place(Shown(START), 1, (0, 2)).plan.periods[0]
        == plan_of((12, {5: 4, 1: 4}, {4: 4})).periods[0]
    )


def test_the_plan_follows_deletions_and_a_new_horizon():
    assert ADAPTER.rearrange(START, [5, 4, 5]).plan == plan_of(
        (12, {1: 4}, {2: 4}), (12, {1: 4}, {2: 2})
    )
    longer = ADAPTER.parameters(BACKWARD)[0].change(START, "3")
    assert (longer.instance.sites[4].demands, len(longer.plan.periods)) == ((4, 2, 4), 3)
    for parameter in ADAPTER.parameters(BACKWARD):
        assert parameter.change(START, parameter.text).instance == BACKWARD
        with pytest.raises(InputError):
            parameter.change(START, "-1")


def test_pasting_adds_customers_or_replaces_demands():
    assert ADAPTER.paste(START, ADAPTER.copy(BACKWARD, [4, 1])).instance.sites[6:] == (
        BACKWARD.sites[4],
        BACKWARD.sites[1],
    )
    assert ADAPTER.paste(START, "customer\t1\t2\n2\t7\t8\n").instance.sites[2].demands == (7, 8)


def test_the_status_says_why_no_plan_can_exist():
    (line,) = ADAPTER.status(Shown(State(replace(BACKWARD, production_capacity=5), "pidrp")))
    assert line.startswith("no plan can exist: period 1")


@pytest.mark.parametrize("chart", ADAPTER.charts, ids=lambda chart: chart.name)
def test_every_view_draws_with_and_without_a_plan(chart, qapp):
    example = opening.example("Production routing over several periods").state
    assert Shown(example).report.feasible
    red, _, blue = colours(
        render_image(scene_of(chart, Shown(example, frozenset({2}))), (600, 400))
    ).T
    tint = 10 if chart.name == "costs" else 40  # costs are a bluish grey
    assert (blue > red + tint).sum() > 200
    for state in (State(ADAPTER.blank(), "pidrp"), State(BACKWARD, "pidrp")):
        assert render_image(scene_of(chart, Shown(state)), (300, 200)).width() == 300


def test_the_cost_chart_adds_up_to_the_checkers_split():
    shown = Shown(opening.example("Production routing over several periods").state)
    assert curves.period_costs(shown).sum(axis=1) == pytest.approx(
        [float(part) for part in shown.report.parts.values()]
    )


def test_demands_are_imported_from_a_spreadsheet_as_one_edit(opened, qtbot, tmp_path, monkeypatch):
    (tmp_path / "week.csv").write_text("customer,Mon,Tue,Wed\n2,1,2,3\n")
    monkeypatch.setattr("travis.gui.shell.files.ask_open", lambda *_: tmp_path / "week.csv")
    next(action for action in opened.findChildren(QAction) if "demands" in action.text()).trigger()
    qtbot.waitUntil(lambda: opened.document.state.instance.periods == 3)
    assert opened.document.state.instance.sites[2].demands == (1, 2, 3)
    opened.document.history.undo()
    assert opened.document.state.instance == BACKWARD
