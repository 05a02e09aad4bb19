import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLineEdit, QMessageBox

import travis
from tests.gui.hands import LEFT, PLAIN, click, drag, painted, press, settle, spot, view
from tests.support import EXAMPLE_1, ROOT
from travis.gui.document import opening
from travis.gui.shell import settings
from travis.gui.shell.window import Window

LONG = 300_000


def on_dialog(act):
    """Do something to the next modal dialog, once it is up."""

    def look():
        dialog = QApplication.activeModalWidget()
        act(dialog) if dialog else QTimer.singleShot(10, look)

    QTimer.singleShot(10, look)


def name_file(path):
    def fill_in(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(
            str(path)
        )  # typing would raise the completer's list
        dialog.accept()

    on_dialog(fill_in)


def answer(button):
    on_dialog(lambda box: QTest.mouseClick(box.button(button), LEFT))


def opened(window, qtbot, path):
    window.files.open(path)
    qtbot.waitUntil(lambda: not window.files.reader.busy, timeout=LONG)
    settle()


def refocus(window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_from_generating_to_saving_and_back(window, qtbot, tmp_path):
    def accept(dialog):
        buttons = dialog.findChild(QDialogButtonBox)
        ok = next(
            b
            for b in buttons.buttons()
            if buttons.buttonRole(b) == QDialogButtonBox.ButtonRole.AcceptRole
        )
        qtbot.waitUntil(ok.isEnabled, timeout=LONG)
        QTest.mouseClick(ok, LEFT)

    on_dialog(accept)
    press(window, "Ctrl+G")
    refocus(window, qtbot)
    document = window.document
    assert (document.state.instance.n, document.modified) == (50, True)
    document.set_model("fixed-shift")
    window.debugger.choose("deletion")
    press(window, "F10")
    qtbot.waitUntil(lambda: document.shown.step is not None, timeout=LONG)
    press(window, "F5")
    qtbot.waitUntil(lambda: document.state.solution is not None, timeout=LONG)
    settle()
    assert "start at" in window.status.line.text()
    assert painted(view(window, "windows"), "ess") > 20
    state = document.state
    name_file(tmp_path / "mine")
    press(window, "Ctrl+S")
    name_file(tmp_path / "plan")
    window.menus.named["Save the solution"].trigger()
    window.files.start(document.adapter.blank())
    opened(window, qtbot, tmp_path / "mine.txt")
    opened(window, qtbot, tmp_path / "plan.json")
    assert document.state.same_as(state)
    assert (document.modified, settings.recent_files()) == (False, [tmp_path / "mine.txt"])


def test_a_bad_file_names_its_line_and_leaves_the_document(window, qtbot, tmp_path):
    (path := tmp_path / "bad.txt").write_text(
        "n 1\nV 1\ns 5\nB 4\nR 1\nc 0 0 0 0 0 0\nc 1 -4 6 8 3 0\n"
    )
    before = window.document.state
    opened(window, qtbot, path)
    text = window.findChild(QMessageBox).text()
    assert "line 7" in text
    assert "negative" in text
    assert window.document.state is before


def test_closing_asks_about_unsaved_changes(window):
    drag(view(window), spot(window, 7), (120, 50))
    answer(QMessageBox.StandardButton.Cancel)
    press(window, "Ctrl+Q")
    assert window.isVisible()
    answer(QMessageBox.StandardButton.Discard)
    window.close()
    assert not window.isVisible()


def test_a_full_disk_gives_a_message_and_keeps_the_work(window, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    drag(view(window), spot(window, 7), (120, 50))
    monkeypatch.setattr(os, "fsync", full)
    assert not window.files.save_to(tmp_path / "work.txt")
    assert "No space left" in window.findChild(QMessageBox).text()
    assert window.document.modified


def test_a_dropped_file_opens(window, qtbot, tmp_path):
    travis.write(EXAMPLE_1, path := tmp_path / "one.txt")
    (data := QMimeData()).setUrls([QUrl.fromLocalFile(path)])
    how = (Qt.DropAction.CopyAction, data, LEFT, PLAIN)
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(600, 300), *how))
    QApplication.sendEvent(window, QDropEvent(QPointF(600, 300), *how))
    qtbot.waitUntil(lambda: window.document.path == path, timeout=LONG)
    assert window.document.state.instance == EXAMPLE_1


def test_another_window_does_not_take_this_ones_work(window, qtbot):
    click(view(window), spot(window, 7))
    press(window, "Del")
    qtbot.waitUntil(window.recovery.path.exists, timeout=LONG)
    other = Window(opening.example(opening.START))
    assert other.rescue.isHidden()
    other.close()
    window.files.may_replace = lambda: True
    window.close()
    assert list(window.recovery.path.parent.iterdir()) == []


VICTIM = """
import os, sys, time
from pathlib import Path
from PySide6.QtTest import QTest
from travis.gui import app
from travis.gui.shell import commands
from travis.gui.document import opening
from travis.gui.shell.window import Window

application = app.application()
window = Window(opening.instance(Path(sys.argv[1])))
window.show()
window.document.select({2})
commands.delete(window.document)
while not window.recovery.path.exists():
    QTest.qWait(20)
if sys.argv[2] == "save":
    os.fsync = lambda _: (print("now", flush=True), time.sleep(600))
    window.files.save()
window.debugger.choose("slow")
window.debugger.run()
while window.document.shown.step is None:
    QTest.qWait(20)
print("now", flush=True)
application.exec()
"""
SLOW = """
import itertools, travis
steps = lambda *_: (travis.Step(k, "Wait", travis.Outcome.REJECTED) for k in itertools.count(1))
travis.register_solver("slow", steps, models=["mvmtp"])
"""


@pytest.mark.parametrize("during", ["save", "run"])
def test_work_outlives_a_kill(during, tmp_path, request):
    travis.write(EXAMPLE_1, path := tmp_path / "work.txt")
    command = [sys.executable, "-c", SLOW + VICTIM, path, during]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as victim:
        try:
            assert victim.stdout.readline() == "now\n"
        finally:
            victim.kill()
    assert travis.read(path) == EXAMPLE_1
    window = request.getfixturevalue("window")
    assert "your work on work.txt" in window.rescue.label.text()
    QTest.mouseClick(window.rescue.buttons["Recover"], LEFT)
    document = window.document
    assert document.state.instance.sites == EXAMPLE_1.sites[:2] + EXAMPLE_1.sites[3:]
    assert (document.path, document.modified) == (path, True)


@pytest.mark.parametrize("title", opening.EXAMPLES)
def test_every_example_is_annotated_solved_and_drawn(window, title):
    window.files.show(opening.example(title))
    shown = window.document.shown
    assert shown.instance.notes
    assert shown.report.feasible
    assert shown.state.solution is not None
    for name in window.workspace.views:
        plot = view(window, name)
        assert painted(plot, "paper") < 0.985 * plot.width() * plot.height()
