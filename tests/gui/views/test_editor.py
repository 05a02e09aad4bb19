import random
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.hands import (
    LEFT,
    PLAIN,
    click,
    click_cell,
    drag,
    enter,
    painted,
    press,
    settle,
    spot,
    view,
)
from tests.gui.monkey import Monkey
from travis.formats import catalogue
from travis.gui.document import opening
from travis.gui.document.document import opening_state


def site(window, number):
    return window.document.state.instance.sites[number]


def test_the_window_opens_on_a_solved_example(window):
    assert "Travis" in window.windowTitle()
    assert "Served 20 of 26" in window.result.text()
    assert painted(view(window), "series0") > 50
    windows = view(window, "windows")
    assert min(painted(windows, "ess"), painted(windows, "lss")) > 50


def test_a_click_selects_in_every_view(window):
    assert painted(view(window), "selected") == 0
    click(view(window), spot(window, 12))
    assert painted(view(window), "selected", spot(window, 12), 12) > 40
    assert painted(view(window, "windows"), "selected") > 40
    assert painted(view(window, "gantt"), "selected") > 40
    assert [index.row() for index in window.table.view.selectionModel().selectedRows()] == [12]


def test_a_drag_is_one_step_and_shows_its_violations(window):
    before = window.document.state
    drag(view(window), spot(window, 12), (80, 30), (110, 20), (120, 5))
    assert site(window, 12)[3:5] == pytest.approx((120, 5), abs=1)
    assert "violation" in window.result.text()
    assert "found by" not in window.result.text()
    assert painted(view(window), "bad") > 10
    press(window, "Ctrl+Z")
    assert window.document.state is before
    assert not window.document.modified


def test_escape_abandons_a_drag(window):
    before, plot = window.document.state, view(window)
    drag(plot, spot(window, 0), (70, 30), release=False)
    assert window.document.state is not before
    QTest.keyClick(plot, Qt.Key.Key_Escape)
    QTest.mouseRelease(plot.viewport(), LEFT)
    assert (window.document.state, window.document.history.count()) == (before, 0)


def test_rectangle_and_lasso_select_what_they_enclose(window):
    drag(view(window), (80, 50), (90, 20), (110, -3))
    assert window.document.selection == {7, 8, 11, 23}
    press(window, "L")
    drag(view(window), (80, 50), (110, 50), (110, -3), (90, -3), (97, 30))
    assert window.document.selection == {7, 23}


def test_customers_on_one_spot_can_each_be_picked(window):
    click(view(window), spot(window, 7))
    press(window, "Ctrl+D")
    picked = []
    for _ in range(2):
        click(view(window), spot(window, 7))
        picked += window.document.selection
    assert picked == [7, 27]


def test_add_copy_paste_and_delete(window):
    press(window, "A")
    click(view(window), (120, 60))
    added = site(window, 27)
    assert added[3:5] == pytest.approx((120, 60), abs=1)
    press(window, "Ctrl+C", "Ctrl+V")
    assert site(window, 28) == added
    press(window, "V")
    click(view(window), spot(window, 12))
    press(window, "Del")
    assert window.document.state.instance.n == 27
    assert "19 of 27" in window.result.text()


def test_rows_from_a_spreadsheet_can_be_pasted(window):
    QApplication.clipboard().setText(
        "name\tqty\tready time\tdue date\tx\ty\r\n=1+1\t2,5\t10\t20\t3\t4\r\n"
    )
    press(window, "Ctrl+V")
    assert (site(window, 27).name, site(window, 27).demand) == ("=1+1", Decimal("2.5"))


@pytest.mark.parametrize(("grip", "expected"), [(90, (80, 140)), (60, (80, 120)), (120, (60, 140))])
def test_a_window_or_one_end_can_be_dragged(window, grip, expected):
    drag(view(window, "windows"), (grip, 5), (grip + 20, 5))
    assert site(window, 5)[1:3] == pytest.approx(expected, abs=1)


def test_the_wheel_zooms_about_the_pointer_and_f_fits(window):
    plot = view(window)
    whole, at = plot.frame().view, plot.pixel(20, 30)
    turn = QWheelEvent(
        at,
        QPointF(),
        QPoint(),
        QPoint(0, 480),
        Qt.MouseButton.NoButton,
        PLAIN,
        Qt.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(plot.viewport(), turn)
    assert plot.frame().view.x0 > whole.x0 + 10
    assert (plot.pixel(20, 30) - at).manhattanLength() < 2
    press(window, "F")
    assert plot.frame().view == pytest.approx(whole)


def test_one_entry_edits_all_selected_rows(window):
    window.document.select({3, 5, 9})
    settle()
    click_cell(window, 5, "demand")
    press(window, "F2")
    enter(QApplication.focusWidget(), "0,2")
    assert [site(window, i).demand for i in (3, 4, 5, 9)] == [
        Decimal("0.2"),
        70,
        Decimal("0.2"),
        Decimal("0.2"),
    ]
    assert window.document.history.count() == 1


def test_an_invalid_cell_stays_open_with_the_reason(window):
    click_cell(window, 5, "closes")
    press(window, "F2")
    enter(editor := QApplication.focusWidget(), "10")
    assert editor.isVisible()
    assert "closes at 10, before it opens at 60" in window.table.error.text()
    assert not window.document.modified


def test_parameters_are_edited_or_refused_in_place(window):
    enter(window.parameters.editors["Rate"], "0")
    assert "must be above 0" in window.parameters.error.text()
    enter(window.parameters.editors["Rate"], "0,7")
    enter(window.parameters.editors["Capacity"], "100 200 inf")
    instance = window.document.state.instance
    assert (instance.rate, len(instance.capacities)) == (Decimal("0.7"), 3)
    assert not window.parameters.error.isVisible()


def test_sorting_changes_the_view_until_it_is_adopted(window):
    window.table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert not window.document.modified
    value = window.document.shown.report.objective
    window.menus.named["Make the table's order the fixed order"].trigger()
    demands = [site.demand for site in window.document.state.instance.sites[1:]]
    assert demands == sorted(demands, reverse=True)
    assert window.document.shown.report.objective == value


def test_a_customer_moves_in_the_fixed_order(window):
    moved = site(window, 7)
    click(view(window), spot(window, 7))
    press(window, "Alt+Up", "Alt+Up", "Alt+Down")
    assert (site(window, 6), window.document.selection) == (moved, {6})


def test_serving_rejecting_and_dropping_on_a_leg(window):
    click(view(window), spot(window, 12))
    press(window, "R")
    assert "19 of 26" in window.result.text()
    press(window, "S")
    assert window.document.shown.report.feasible
    press(window, "H")
    drag(view(window), spot(window, 17), (15, 30), (18, 37))
    assert (22, 20, 17, 18, 26) in [tour.customers for tour in window.document.state.plan.tours]
    assert window.document.plan_unsaved
    assert not window.document.modified


def test_the_entries_undo_and_redo_follow_the_history(window):
    undo, redo = (window.menus.named[name] for name in ("Undo", "Redo"))
    assert (undo.isEnabled(), redo.isEnabled()) == (False, False)
    before = window.document.state
    window.document.apply("Drop A & B", replace(before, plan=None))
    assert (undo.text(), undo.isEnabled()) == ("&Undo Drop A && B", True)
    undo.trigger()
    assert window.document.state is before
    assert (undo.text(), undo.isEnabled(), redo.isEnabled()) == ("&Undo", False, True)
    redo.trigger()
    assert window.document.state.plan is None


def test_the_gantt_chart_switches_and_reorders_production(window):
    gantt, plot = window.workspace.views["gantt"], view(window, "gantt")
    early = plot.grab().toImage()
    QTest.mouseClick(gantt.controls[0].buttons.button(1), LEFT)
    settle()
    assert plot.grab().toImage() != early
    first = window.document.state.plan.production[0]
    drag(plot, (5, 0), (200, 0), (420, 0))
    assert window.document.state.plan.production[-1] == first


def test_the_inspector_admits_a_customer_in_one_click(window, qtbot):
    click(view(window), spot(window, 17))
    qtbot.waitUntil(
        lambda: window.inspector.title.text() == "Customer 17 is unserved", timeout=20_000
    )
    assert "is blocked" in window.inspector.text.text()
    QTest.mouseClick(window.inspector.buttons[0], LEFT)
    assert 17 in window.document.state.plan.served
    assert window.document.shown.report.feasible


def test_a_name_stays_text(window, qtbot):
    window.document.apply(
        "Name", window.document.adapter.set_cells(window.document.state, {(1, "name"): "<b>x</b>"})
    )
    click(view(window), spot(window, 1))
    qtbot.waitUntil(lambda: "<b>x</b>" in window.inspector.title.text())
    showing = [label for label in window.findChildren(QLabel) if "<b>x" in label.text()]
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}


def test_a_result_for_an_older_instance_is_not_adopted(window):
    document, old = window.document, window.document.state
    document.apply("Edit", opening_state(replace(old.instance, lifespan=5)))
    assert not document.show_solution(old.solution, old.instance)
    assert document.state.solution is None


@pytest.mark.parametrize(
    "title", [opening.START, *list(opening.EXAMPLES)[-2:], list(opening.EXAMPLES)[1]]
)
def test_undoing_random_edits_gives_the_same_file(window, title):
    window.files.show(opening.example(title))
    document, monkey = window.document, Monkey(window, random.Random(title))
    before = catalogue.dumps(document.state.instance)
    for _ in range(50):
        monkey.edit()
    after = catalogue.dumps(document.state.instance)
    assert after != before
    steps = document.history.index()
    document.history.setIndex(0)
    assert catalogue.dumps(document.state.instance) == before
    document.history.setIndex(steps)
    assert catalogue.dumps(document.state.instance) == after
