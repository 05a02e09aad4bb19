"""Runs, live mode and Undo never lose a plan."""

import itertools
import subprocess
import sys
import time
from dataclasses import replace
from decimal import Decimal

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from tests.gui.hands import LEFT, PLAIN, click, drag, enter, press, settle, spot, view
from tests.gui.questions import CANCEL, DISCARD, SAVE, answering
from tests.solvers import toy
from tests.support import EXAMPLE_1, ROOT
from travis.core.numbers import pretty
from travis.gui.debugger import live
from travis.gui.debugger.control.states import DriverState
from travis.gui.document import recovery
from travis.gui.document.document import opening_state
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.protocol import Outcome, Pins, Step

LONG = 300_000
START_VALUE = Decimal("993.9")  # of the example that the window opens with
FULL = toy.plan_of({1, 2, 3, 5, 6, 11})  # worth 40, the capacity


def rest(qtbot, window):
    qtbot.waitUntil(lambda: not window.debugger.busy and not window.files.reader.busy, timeout=LONG)
    settle()


def endless(task, options, control):
    for iteration in itertools.count(1):
        time.sleep(0.005)
        yield Step(iteration, "Wait", Outcome.REJECTED, best=FULL, best_value=40)


@pytest.fixture
def running(window, qtbot, monkeypatch):
    """A run with an hour to go has found a plan worth 40."""
    toy.install(monkeypatch, "endless", endless)
    window.document.load(opening_state(toy.INSTANCE, "svmtp"), title="toy.txt")
    window.debugger.choose("endless")
    window.debugger.settings.limit.setText("3600")
    press(window, "F5")
    qtbot.waitUntil(lambda: window.document.shown.plan == FULL, timeout=LONG)
    return window


@pytest.mark.parametrize("solver", ["auto", "ruin-recreate"])
def test_auto_keeps_a_better_plan_and_says_so(window, qtbot, solver):
    document = window.document
    enter(window.parameters.editors["Lifespan"], "9999")
    before = document.state
    values = []
    document.changed.connect(lambda: values.append(document.shown.report.objective))
    window.debugger.choose(solver)
    window.debugger.settings.limits.set_values({"iterations": 0})
    press(window, "F5")
    rest(qtbot, window)
    assert window.debugger.driver.playhead.run.trace.solution.objective < START_VALUE
    assert document.shown.state is before
    assert set(values) <= {START_VALUE}
    assert (
        "Kept the plan on screen, which is better: 993.9 against" in window.status.currentMessage()
    )
    assert window.status.currentMessage() in window.debugger.bar.card.sentence.text()
    window.debugger.runs.plan_asked.emit(window.debugger.driver.playhead.run)
    assert document.shown.report.objective < START_VALUE


SQUARE = Instance(
    (Site(0, 0, 0, 0, 0), *(Site(1, 0, 900, x, y) for x, y in [(10, 0), (10, 10), (0, 10)]))
)
AROUND = Plan((Tour(1, (1, 2, 3)),))
ACROSS = Plan((Tour(1, (2, 1, 3)),))


@pytest.mark.parametrize(("mine", "found"), [(AROUND, ACROSS), (ACROSS, AROUND)])
def test_at_equal_value_less_travel_wins_and_takes_the_proof(
    window, qtbot, monkeypatch, mine, found
):
    def prove(task, options, control):
        yield Step(1, "Find", Outcome.BEST, best=found, best_value=3, bound=3)

    toy.install(monkeypatch, "proof", prove)
    monkeypatch.setattr("travis.gui.debugger.control.ranking.is_auto", lambda request: True)
    window.document.load(replace(opening_state(SQUARE, "svmtp"), plan=mine))
    window.debugger.choose("proof")
    press(window, "F5")
    rest(qtbot, window)
    assert window.document.shown.plan.tours == AROUND.tours
    assert "Optimal: proved by" in window.result.text()
    said = window.debugger.bar.card.sentence.text()
    assert ("with travel 40 against this run's 50" in said) == (mine is AROUND)


def test_auto_replaces_a_plan_that_misses_a_pin(window, qtbot):
    document = window.document
    document.load(opening_state(EXAMPLE_1, "fixed"))
    press(window, "F5")
    rest(qtbot, window)
    (left_out,) = set(EXAMPLE_1.customers) - set(document.state.plan.served)
    document.select({left_out})
    settle()
    press(window, "P")
    assert "1 pin is not met" in window.result.text()
    press(window, "F5")
    rest(qtbot, window)
    assert left_out in document.state.plan.served


def test_a_published_method_shows_its_own_result_beside_the_value_that_it_replaced(window, qtbot):
    window.debugger.choose("rfps")
    window.debugger.settings.limits.set_values({"iterations": 1})
    press(window, "F5")
    rest(qtbot, window)
    value = window.document.shown.report.objective
    assert value < START_VALUE
    assert "found by rfps" in window.result.text() and "in place of 993.9" in window.result.text()
    assert f"Its {pretty(value)} replaced 993.9" in window.debugger.bar.card.sentence.text()
    press(window, "Ctrl+Z")
    assert window.document.shown.report.objective == START_VALUE


@pytest.fixture
def by_hand(window, monkeypatch):
    """Live mode's solver would fill the vehicle; three customers are rejected by hand."""

    def fill(task, options, control):
        yield Step(1, "Fill", Outcome.BEST, best=FULL)

    toy.install(monkeypatch, "fill", fill)
    monkeypatch.setattr(live, "SOLVER", "fill")
    window.document.load(replace(opening_state(toy.INSTANCE, "svmtp"), plan=FULL))

    def reject():
        for customer in (1, 2, 3):
            click(view(window), spot(window, customer))
            press(window, "R")
        assert window.document.state.plan.served == (5, 6, 11)
        return window.document.state

    return reject


def test_undo_and_redo_in_live_mode_show_what_was_on_screen(window, qtbot, by_hand):
    document = window.document
    press(window, "F7")
    rest(qtbot, window)
    mine = by_hand()
    names = [column.name for column in window.table.model.columns]
    window.table.enter(5, names.index("name"), "Baker")
    rest(qtbot, window)
    solved = document.state
    assert solved.plan.served == FULL.served
    for key, state in [("Ctrl+Z", mine), ("Ctrl+Y", solved)] * 2:
        press(window, key)
        rest(qtbot, window)
        assert document.shown.state is state


def test_switching_live_mode_on_can_be_undone(window, qtbot, by_hand):
    mine = by_hand()
    press(window, "F7")
    rest(qtbot, window)
    assert window.document.state.plan.served == FULL.served
    press(window, "Ctrl+Z")
    rest(qtbot, window)
    assert window.document.state is mine


def test_an_abandoned_drag_in_live_mode_leaves_the_plan(window, qtbot, by_hand):
    press(window, "F7")
    rest(qtbot, window)
    mine = by_hand()
    plot = view(window)
    drag(plot, spot(window, 5), (2, 2), (3, 3), release=False)
    rest(qtbot, window)
    press(window, "Esc")
    QTest.mouseRelease(plot.viewport(), LEFT)
    rest(qtbot, window)
    assert window.document.state is mine


def test_undoing_an_edit_of_a_runs_plan_shows_that_plan(running):
    enter(running.parameters.editors["Capacity"], "50")
    running.document.history.undo()
    assert running.document.state.plan == FULL and running.document.state.instance is toy.INSTANCE


def drop(window, path):
    (data := QMimeData()).setUrls([QUrl.fromLocalFile(path)])
    how = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(600, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(600, 300), *how))


WAYS_OUT = {
    "quit": lambda window, path: press(window, "Ctrl+Q"),
    "new": lambda window, path: press(window, "Ctrl+N"),
    "example": lambda window, path: window.menus.named["A day of deliveries"].trigger(),
    "generated": lambda window, path: window.files.start(EXAMPLE_1, unsaved=True),
    "drop": drop,
}


@pytest.mark.parametrize("way", WAYS_OUT)
def test_leaving_a_long_run_asks_and_cancel_lets_it_run_on(running, qtbot, tmp_path, way):
    travis.write(EXAMPLE_1, path := tmp_path / "other.txt")
    with answering(CANCEL) as asked:
        WAYS_OUT[way](running, path)
        qtbot.waitUntil(lambda: bool(asked), timeout=LONG)
    assert asked == ["Run 1 (endless) is still under way. Save its best plan so far (40)?"]
    assert running.isVisible() and running.debugger.driver.state is DriverState.RUNNING


def test_the_best_plan_of_a_run_can_be_saved_on_closing(running, tmp_path):
    running.document.apply("Plan", running.document.state.edited(plan=toy.plan_of({1})))
    with answering(SAVE, tmp_path / "mine", SAVE, tmp_path / "best"):
        running.close()
    assert not running.isVisible()
    assert travis.read_solution(tmp_path / "mine.json").plan.served == (1,)
    best = travis.read_solution(tmp_path / "best.json")
    assert (best.objective, best.solver, best.plan.served) == (40, "endless", FULL.served)


def test_a_run_whose_plan_was_saved_is_left_without_a_question(running, tmp_path):
    with answering(tmp_path / "best"):
        running.menus.named["Save the solution"].trigger()
    with answering():
        running.close()
    assert not running.isVisible()


@pytest.mark.parametrize("ended_by", ["another solver", "an edit", "undo"])
def test_a_long_run_that_was_cut_short_is_asked_about_once(running, qtbot, monkeypatch, ended_by):
    document = running.document
    if ended_by == "undo":
        document.load(opening_state(toy.INSTANCE, "svmtp"))
        document.set_model("mvmtp")
        press(running, "F5")
    monkeypatch.setattr("travis.gui.document.state.COSTLY_SECONDS", 1e-6)
    document.show_step(None)
    qtbot.waitUntil(lambda: document.shown.state.costly, timeout=LONG)
    if ended_by == "another solver":
        running.debugger.choose("auto")
    elif ended_by == "an edit":
        document.set_model("mvmtp")
    else:
        document.history.undo()
    assert running.debugger.driver.active is None
    with answering(DISCARD) as asked:
        running.close()
    assert "took long to find" in asked[0]


def test_the_recovery_copy_holds_the_runs_plan_and_the_handwork(running, qtbot):
    running.document.apply("Plan", running.document.state.edited(plan=toy.plan_of({1})))
    path = running.recovery.path
    qtbot.waitUntil(lambda: path.exists() and recovery.read(path).earlier is not None, timeout=LONG)
    orphan = path.with_name("orphan.json")
    orphan.write_bytes(path.read_bytes())
    running.rescue.offer()
    with answering(DISCARD, DISCARD):
        QTest.mouseClick(running.rescue.buttons["Recover"], LEFT)
    assert running.document.state.plan.served == FULL.served
    running.document.history.undo()
    assert running.document.state.plan.served == (1,)


VICTIM = """
import travis
from PySide6.QtTest import QTest
from tests.gui.document.test_lost_work import endless, opening_state, toy
from travis.gui import app
from travis.gui.document import opening
from travis.gui.shell.window import Window

travis.register_solver("endless", endless, models=["svmtp"])
application = app.application()
window = Window(opening.Opened(opening_state(toy.INSTANCE, "svmtp"), "toy.txt"))
window.show()
window.debugger.choose("endless")
window.debugger.run()
for _ in range(6000):
    if window.recovery.path.exists():
        print("now", flush=True)
        application.exec()
    QTest.qWait(20)
"""


def test_the_best_plan_of_a_run_outlives_a_kill(request):
    with subprocess.Popen(
        [sys.executable, "-c", VICTIM], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as victim:
        try:
            assert victim.stdout.readline() == "now\n"
        finally:
            victim.kill()
    window = request.getfixturevalue("window")
    QTest.mouseClick(window.rescue.buttons["Recover"], LEFT)
    assert window.document.shown.report.objective == 40
    assert window.document.plan_unsaved


def test_pins_are_work_too(window):
    window.document.apply("Pin", window.document.state.edited(pins=Pins(frozenset({3}))))
    with answering(CANCEL) as asked:
        window.close()
    assert asked == ["Save the plan with its pins?"]
