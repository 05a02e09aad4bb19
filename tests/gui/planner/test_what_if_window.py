"""Answering the manager in the window."""

from dataclasses import replace

from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, drag, enter, painted, press, settle
from tests.gui.shell.test_first_minutes import PATIENCE
from tests.planner.what_if.days import lunch
from travis.gui.document.state import State
from travis.gui.planner.manager.scenario_form import ScenarioForm
from travis.gui.planner.manager.window import WhatIfWindow
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.search import Limits

TWO_SCHOOLS = Plan((Tour(1, (1,)), Tour(2, (2,))))


def opened(window, qtbot, entry):
    window.document.load(State(lunch(), "mvmtp", TWO_SCHOOLS))
    window.menus.named[entry].trigger()
    what_if = window.findChild(WhatIfWindow)
    qtbot.waitUntil(what_if.isActiveWindow)
    return what_if


def cells(table, column):
    model = table.model()
    index = list(model.headers).index(column)
    return [model.index(row, index).data() for row in range(model.rowCount())]


def click_row(table, row):
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center()
    )
    settle()


def test_a_scenario_is_asked_seen_outdated_and_adopted_in_one_step(window, qtbot):
    what_if = opened(window, qtbot, "What if")
    page = what_if.scenarios
    document = window.document
    page.limits = lambda: Limits(iterations=300)

    def wait_for(column, texts):
        qtbot.waitUntil(
            lambda: not page.study.worker.busy and page.study.rows != [], timeout=PATIENCE
        )
        qtbot.waitUntil(lambda: texts == cells(page.table, column))

    wait_for("Served", ["22 trays"])
    page.questions.aboutToShow.emit()
    page.questions.actions()[-1].trigger()
    form = page.findChild(ScenarioForm)
    QTest.keyClicks(form.name, "<i>Hire")
    enter(form.fields[0].amount, "-5")
    assert form.isVisible() and "5 cannot be taken away from 2" in form.error.text()
    enter(form.fields[0].amount, "1")
    wait_for("Served", ["26 trays", "34 trays (+8)"])
    assert cells(page.table, "Scenario") == ["As it is", "<i>Hire"]

    before = document.state
    route_map = page.preview.views["map"].plot
    qtbot.waitUntil(lambda: painted(route_map, "series2") > 20)
    drag(route_map, (20, 0), (10, 10))
    assert "Adopt a scenario to edit it" in page.error.text()
    click_row(page.table, 0)
    assert painted(route_map, "series2") == 0 and document.state is before

    click_row(page.table, 1)
    document.apply("Edit", before.edited(instance=replace(before.instance, rate=2)))
    QTest.mouseClick(page.adopt, LEFT)
    assert len(document.state.instance.capacities) == 2
    wait_for("Notes", ["", "Outdated · 1 vehicle more"])
    assert cells(page.table, "Served")[1] == "34 trays" and not page.adopt.isEnabled()
    what_if.activateWindow()
    qtbot.waitUntil(what_if.isActiveWindow)
    press(what_if, "Ctrl+Z")
    wait_for("Notes", ["", "1 vehicle more"])

    QTest.mouseClick(page.adopt, LEFT)
    assert len(document.state.plan.served) == 4 and document.shown.report.feasible
    wait_for("Vehicles", ["3 of 3"])
    press(what_if, "Ctrl+Z")
    assert document.state is before
    wait_for("Scenario", ["As it is", "<i>Hire"])

    QTest.mouseClick(page.fewest, LEFT)
    qtbot.waitUntil(lambda: page.answer.text().startswith("Fewest: 3 vehicles"), timeout=PATIENCE)
    page.limits = lambda: Limits(3600)
    wait_for("Orders", ["3 of 4", "4 of 4", "4 of 4"])
    QTest.mouseClick(page.compare, LEFT)
    qtbot.waitUntil(lambda: "Solving 1 of 3" in page.doing.text() and page.cancel.isVisible())
    QTest.mouseClick(page.cancel, LEFT)
    qtbot.waitUntil(page.compare.isEnabled)
    assert cells(page.table, "Orders") == ["3 of 4", "4 of 4", "4 of 4"]


def test_the_delay_test_follows_the_form_and_the_plan(window, qtbot):
    page = opened(window, qtbot, "Test for delays").delays
    document = window.document
    qtbot.waitUntil(lambda: page.outcome is not None)
    enter(page.form.editors["spread"], "0")
    enter(page.form.editors["mean"], "1")
    qtbot.waitUntil(lambda: "In 100% of 1,000 runs" in page.summary.text())
    assert painted(page.map.plot, "warning") + painted(page.map.plot, "bad") == 0
    enter(page.form.editors["mean"], "50")
    qtbot.waitUntil(lambda: cells(page.table, "Late") == ["100%", "100%"])
    assert painted(page.map.plot, "warning", (20, 0)) > 50
    click_row(page.table, 1)
    assert document.selection == {2}
    document.apply("Clear", document.state.edited(plan=Plan()))
    qtbot.waitUntil(lambda: "solve first" in page.error.text())
    assert cells(page.table, "Late") == []
