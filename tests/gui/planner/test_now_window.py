"""A morning's events in the window."""

from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, drag, enter, painted, press, settle, view
from tests.gui.shell.test_first_minutes import PATIENCE
from tests.planner.replan.days import LUNCH, lunch
from travis.gui.adapters.base import TIMING
from travis.gui.adapters.perishable import timings
from travis.gui.adapters.perishable.charts.lanes import Lanes
from travis.gui.document import opening
from travis.gui.document.state import State
from travis.gui.planner.now.event_dialog import EventDialog
from travis.gui.planner.now.pane import NowPane
from travis.gui.workspace.presets import PLAN
from travis.problems.perishable.plan import Job


def answer(pane, button, subject, text=None):
    QTest.mouseClick(pane.buttons[button], LEFT)
    settle()
    dialog = next(each for each in pane.window().findChildren(EventDialog) if each.isVisible())
    rows = dialog.subjects
    row = next(rows.item(k) for k in range(rows.count()) if rows.item(k).text().startswith(subject))
    QTest.mouseClick(rows.viewport(), LEFT, pos=rows.visualItemRect(row).center())
    if text is not None:
        enter(dialog.field, text)
    else:
        QTest.mouseClick(dialog.buttons.buttons()[0], LEFT)
    settle()
    assert not dialog.error.text()


def test_the_now_line_freezes_the_past_and_a_replan_says_what_changed(window, qtbot):
    document = window.document
    document.load(State(lunch(), "mvmtp", LUNCH))
    window.workspace.arrange(PLAN)
    gantt = view(window, "gantt")
    assert painted(gantt, "now") == 0
    press(window, "Ctrl+T")
    pane = window.findChild(NowPane)
    enter(pane.time, "9:99")
    assert document.state.now is None and "9:99" in pane.error.text()
    enter(pane.time, "9:20")
    lanes = document.shown.derived(Lanes)
    spare = lanes.vehicles[2].middle
    drag(gantt, (560, spare), (565, spare), (570, spare))
    assert document.state.now == 570 and painted(gantt, "now", (570, spare)) > 10
    qtbot.waitUntil(lambda: pane.time.text() == "09:30")

    frozen = document.state
    refusals = []
    document.refused.connect(refusals.append)
    drag(gantt, (545, lanes.of_job[0]), (600, lanes.of_job[0]))
    document.select({1})
    press(gantt, "R")
    assert document.state is frozen
    assert "was begun at 09:00" in refusals[0] and "has begun, and cannot change" in refusals[-1]

    for van in ("Van 2", "Van 3"):
        answer(pane, "Take out…", van, "9:30")
    qtbot.waitUntil(lambda: "Replan to mend" in pane.told.toPlainText())
    QTest.mouseClick(pane.buttons["Replan"], LEFT)
    qtbot.waitUntil(lambda: document.state.solution is not None, timeout=PATIENCE)
    assert document.state.plan.waste == (Job(2, 565, 575),) and document.shown.report.feasible
    assert timings.schedule(document.shown).production[0] == Job(1, 540, 550)
    qtbot.waitUntil(lambda: "Makes the order for Café again" in pane.told.toPlainText())
    assert painted(gantt, "bad", (567, lanes.of_job[1]), reach=12, tolerance=120) > 10

    answer(pane, "Cancel an order…", "<b>Home")
    answer(pane, "Tour is late…", "Van 1", "40")
    qtbot.waitUntil(lambda: "No longer goes to <b>Home: cancelled" in pane.told.toPlainText())
    qtbot.waitUntil(lambda: "Too late to mend" in pane.told.toPlainText())
    for _ in range(5):
        document.history.undo()
    assert document.state is frozen


def test_an_event_moves_no_time_that_can_stay(window):
    document = window.document
    document.load(State(lunch(), "mvmtp", LUNCH))
    window.workspace.arrange(PLAN)
    document.choose(TIMING, "latest")
    agreed = timings.schedule(document.shown)
    press(window, "Ctrl+T")
    enter(window.findChild(NowPane).time, "8:30")
    document.select({3})
    window.workspace.map.plot.setFocus()
    press(window, "Ctrl+B")
    assert document.state.instance.n == 2
    assert timings.schedule(document.shown).trips == agreed.trips[:2]
    saved = opening.day_of(document.shown, document.project)
    assert saved.timing == "given" and saved.plan.schedule.trips == agreed.trips[:2]


def test_the_table_has_room_for_a_vehicle_before_any_plan_names_it(window):
    day = lunch()
    vans = (*day.vehicles[:2], day.vehicles[2]._replace(name="The long Sprinter"))
    window.workspace.arrange(PLAN)
    window.document.load(State(lunch(vehicles=vans), "mvmtp", None))
    settle()
    table = window.table
    index = [column.name for column in table.model.columns].index("vehicle")
    assert table.view.columnWidth(index) > table.fontMetrics().horizontalAdvance(vans[2].name)
