"""The debugger in the real window, with real solvers."""

from dataclasses import replace

from PySide6.QtCore import QPoint, Qt

from tests.support import EXAMPLE_1
from travis.experiments import run_file
from travis.gui.document.document import opening_state
from travis.solvers.protocol import Pins, Task
from travis.solvers.search import Request
from travis.solvers.trace.recorder import record

LEFT = Qt.MouseButton.LeftButton


def rest(qtbot, window):
    qtbot.waitUntil(lambda: not window.debugger.busy, timeout=300_000)
    qtbot.wait(20)


def test_a_step_is_drawn_on_the_map_and_going_back_draws_it_again(window, qtbot):
    window.document.load(opening_state(EXAMPLE_1, "fixed"))
    window.debugger.choose("branch-and-bound", {"heuristic": "none"})
    qtbot.keyClick(window, Qt.Key.Key_F5)
    rest(qtbot, window)
    assert window.debugger.bar.card.headline.text() == "Proven optimal: 17"
    window.debugger.driver.playhead.seek(1)
    pictures = []
    for modifier in (Qt.KeyboardModifier.NoModifier,) * 2 + (Qt.KeyboardModifier.ShiftModifier,):
        qtbot.keyClick(window, Qt.Key.Key_F10, modifier)
        qtbot.wait(30)
        pictures.append(window.workspace.map.plot.grab().toImage())
    assert "inserted" in {layer.legend for layer in window.workspace.map.figure().legend}
    assert pictures[0] == pictures[2] != pictures[1]


def test_live_mode_repairs_the_plan_in_mid_drag_and_the_drag_is_one_step(window, qtbot):
    document = window.document
    document.load(opening_state(EXAMPLE_1, "fixed"))
    document.apply("Edit", document.state.edited(instance=replace(EXAMPLE_1, travel_times={})))
    qtbot.keyClick(window, Qt.Key.Key_F7)
    rest(qtbot, window)
    before, plot = document.state, window.workspace.map.plot
    customer = before.plan.served[0]
    plot.zoom(0.05)
    start = plot.pixel(*document.adapter.positions(before.instance)[customer]).toPoint()
    qtbot.mousePress(plot.viewport(), LEFT, pos=start)
    for across in (100, 200):
        qtbot.mouseMove(plot.viewport(), start + QPoint(across, 0))
        assert document.shown.report.feasible == (across == 200)
        rest(qtbot, window)
        assert (
            document.dragging
            and document.shown.report.feasible
            and customer not in document.state.plan.served
        )
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=start + QPoint(200, 0))
    document.history.undo()
    assert document.state is before


def test_the_icons_follow_a_change_of_theme(window, qtbot):
    for name, light in (("dark", True), ("light", False)):
        window.set_theme(name)
        qtbot.wait(10)
        image = window.debugger.panel.transport.stop.icon().pixmap(32).toImage()
        assert (image.pixelColor(image.rect().center()).lightness() > 128) == light
    window.set_theme("system")


def test_a_pin_is_honoured_or_named(window, qtbot):
    document = window.document
    document.load(replace(opening_state(EXAMPLE_1, "fixed"), pins=Pins(frozenset({1, 2, 3, 4, 5}))))
    qtbot.keyClick(window, Qt.Key.Key_F5)
    rest(qtbot, window)
    assert (
        "pin" in window.debugger.bar.card.sentence.text().lower()
        and document.state.solution is None
    )
    document.apply("Pin", document.state.edited(pins=Pins(frozenset({1}))))
    qtbot.keyClick(window, Qt.Key.Key_F5)
    rest(qtbot, window)
    assert 1 in document.state.solution.plan.served


def test_opening_a_run_asks_about_unsaved_work(window, qtbot, tmp_path):
    run_file.save(
        record(Request(Task(EXAMPLE_1, "fixed"), "branch-and-bound")), tmp_path / "a.travisrun"
    )
    for answer in (False, True):
        window.files.may_replace = lambda answer=answer: answer
        window.debugger.open_run(tmp_path / "a.travisrun")
        rest(qtbot, window)
        assert (window.document.state.instance == EXAMPLE_1) == answer
    assert window.document.shown.step.iteration == 0
