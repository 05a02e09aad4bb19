"""Saved runs, animations, MIP files and users' solvers, from the menu."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox

from tests.solvers import toy
from travis.gui.document.document import opening_state

PLUGIN = """
import travis
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.protocol import Outcome, Step

def solve(task, options, control):
    yield Step(1, "Serve 2", Outcome.BEST, best=Plan((Tour(1, (2,)),)))

travis.register_solver("mine", solve, models=["svmtp"])
"""


def from_menu(bench, text, path):
    def answer():
        dialog = QApplication.activeModalWidget()
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    QTimer.singleShot(0, answer)
    next(
        action
        for action in bench.debugger.actions
        if action and action.text().replace("&", "") == text
    ).trigger()
    bench.idle()


def test_a_saved_run_reopens_with_its_instance_and_replays(bench, tmp_path):
    run = bench.solve(iterations=50)
    from_menu(bench, "Save the run…", tmp_path / "kept")
    bench.document.load(opening_state(replace(toy.INSTANCE, capacities=(9,)), "mvmtp"))
    from_menu(bench, "Open a run…", tmp_path / "kept.travisrun")
    assert (bench.document.state.instance, bench.document.state.model) == (toy.INSTANCE, "svmtp")
    bench.click("forward")
    assert bench.document.shown.step == run.trace.step(run.trace.records[1])
    bench.click("last")
    assert bench.document.shown.plan == run.trace.solution.plan


def test_a_bad_run_file_gives_a_message_and_changes_nothing(bench, tmp_path):
    (tmp_path / "bad.travisrun").write_text("hello")
    before = bench.document.state
    from_menu(bench, "Open a run…", tmp_path / "bad.travisrun")
    assert "bad.travisrun: not a Travis run" in bench.findChild(QMessageBox).text()
    assert bench.document.state is before


def test_a_run_that_cannot_be_written_gives_a_message(bench, tmp_path):
    bench.debugger.files.save_run(bench.solve().trace, tmp_path / "absent" / "a.travisrun")
    bench.idle()
    assert "cannot be written" in bench.findChild(QMessageBox).text()


def test_the_mip_is_exported(bench, tmp_path):
    from_menu(bench, "Export the MIP…", tmp_path / "model.lp")
    assert "Maximize" in (tmp_path / "model.lp").read_text()


def test_a_users_solver_is_loaded_chosen_and_run(bench, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    from_menu(bench, "Load a solver…", tmp_path / "mine.py")
    assert bench.solve().trace.request.solver == "mine" and bench.document.state.plan.served == (2,)


def test_a_broken_solver_file_is_refused_with_its_line(bench, tmp_path):
    (tmp_path / "mine.py").write_text("x = 1\n1 / 0\n")
    from_menu(bench, "Load a solver…", tmp_path / "mine.py")
    assert "line 2: ZeroDivisionError" in bench.findChild(QMessageBox).text()


def test_a_loaded_solver_brings_its_model(bench, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN.replace("svmtp", "svdsp"))
    from_menu(bench, "Load a solver…", tmp_path / "mine.py")
    request = bench.debugger.settings.request()
    assert (request.solver, request.task.model) == ("mine", "svdsp")
