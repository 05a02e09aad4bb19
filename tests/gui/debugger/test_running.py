"""Run, pause, stop, and what happens when things go wrong meanwhile."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.solvers import toy
from tests.support import ROOT
from travis.gui.document import state
from travis.gui.document.document import opening_state
from travis.solvers.driving import search_thread
from travis.solvers.driving.phases import Phase
from travis.solvers.jit import warmup
from travis.solvers.protocol import Outcome, Pins, Step, Task
from travis.solvers.search import Search


def endless(bench):
    bench.qtbot.keyClicks(bench.debugger.settings.limit, "600")
    bench.click("run")
    bench.until(lambda: bench.document.shown.step)
    return bench.driver.thread


def use(bench, monkeypatch, method):
    toy.install(monkeypatch, "odd", method)
    bench.debugger.choose("odd")


def test_a_run_gives_the_command_lines_plan_as_one_undo_step(bench, either_size):
    run = bench.solve(iterations=200, seed=5)
    expected = Search(toy.request(iterations=200, seed=5)).run()
    assert bench.document.state.plan == expected.plan and bench.document.shown.step is None
    assert (
        bench.card.headline.text() == run.verdict == f"Finished. Best found: {expected.objective}"
    )
    bench.document.history.undo()
    assert bench.document.state.plan.tours == ()


def test_pause_holds_and_stop_keeps_the_best(bench, either_size):
    trace = endless(bench).trace
    bench.click("run")
    bench.settled()
    last = trace.records[-1]
    bench.qtbot.wait(80)
    assert trace.records[-1] == last and bench.panel.transport.run.text() == "Resume"
    bench.click("run")
    bench.until(lambda: trace.records[-1] != last)
    bench.click("stop")
    bench.idle()
    assert bench.document.state.solution.objective == trace.records[-1].best
    assert bench.card.headline.text().startswith("Stopped")


def test_an_edit_ends_the_run_and_its_result_is_not_shown(bench, either_size):
    worker, document = endless(bench), bench.document
    document.apply("Edit", document.state.edited(instance=replace(toy.INSTANCE, capacities=(9,))))
    assert worker.wait(30)
    bench.qtbot.wait(60)
    assert worker.trace.solution.objective > 9
    assert (document.shown.step, document.shown.plan.tours, document.state.solution) == (
        None,
        (),
        None,
    )


def test_a_large_plan_is_never_checked_on_the_windows_thread(bench, monkeypatch):
    threads, check = [], state.check_plan
    assert bench.document.shown.report.feasible
    monkeypatch.setattr("travis.gui.document.document.LARGE", 0)
    monkeypatch.setattr(
        state,
        "check_plan",
        lambda *shown: threads.append(threading.current_thread()) or check(*shown),
    )
    endless(bench)
    bench.click("stop")
    bench.idle()
    assert bench.document.shown.report.objective == bench.document.state.solution.objective
    assert threads and threading.main_thread() not in threads


def test_a_large_runs_last_step_is_not_unpacked_on_the_windows_thread(bench, monkeypatch):
    monkeypatch.setattr("travis.gui.document.document.LARGE", 0)
    trace, threads = endless(bench).trace, []
    unpack = trace.step_alone
    monkeypatch.setattr(
        trace,
        "step_alone",
        lambda record: threads.append(threading.current_thread()) or unpack(record),
    )
    bench.click("stop")
    bench.idle()
    assert threads and threading.main_thread() not in threads
    assert bench.debugger.driver.step == unpack(trace.records[-1])


def test_only_another_solver_ends_the_run(bench):
    worker, chooser = endless(bench), bench.debugger.settings.solver
    chooser.activated.emit(chooser.currentIndex())
    assert worker.phase is Phase.RUNNING
    bench.qtbot.keyClick(chooser, Qt.Key.Key_Up)
    assert worker.wait(30) and bench.document.shown.step is None


def test_a_bad_limit_is_refused_in_place_and_a_comma_is_a_point(bench):
    limit = bench.debugger.settings.limit
    bench.qtbot.keyClicks(limit, "soon")
    bench.click("run")
    assert (
        "Time limit: 'soon' is not a number" in bench.panel.error.text() and not bench.debugger.busy
    )
    limit.clear()
    bench.qtbot.keyClicks(limit, "0,05")
    bench.qtbot.keyClick(limit, Qt.Key.Key_Return)
    bench.idle()
    assert (
        bench.head.run.trace.request.limits.time_limit == 0.05 and not bench.panel.error.isVisible()
    )


def test_the_options_the_start_and_the_pins_reach_the_solver(bench):
    settings, start = bench.debugger.settings, toy.plan_of({3, 4})
    bench.document.apply("Plan", bench.document.state.edited(plan=start, pins=Pins(frozenset({4}))))
    bench.click("options")
    bench.until(lambda: settings.form)
    settings.form.editors["length"].selectAll()
    bench.qtbot.keyClicks(settings.form.editors["length"], "7")
    bench.qtbot.keyClick(settings.from_plan, Qt.Key.Key_Space)
    trace = bench.solve().trace
    assert trace.request.task == Task(toy.INSTANCE, "svmtp", start, Pins(frozenset({4})))
    assert trace.records[-1].iteration == 7 and bench.card.isVisible()


def test_the_model_chooser_edits_the_document_and_lists_its_solvers(bench):
    settings = bench.debugger.settings
    bench.qtbot.keyClick(settings.model, Qt.Key.Key_End)
    assert bench.document.state.model == "mvmtp" and settings.solver.findData("rfps") > 0
    bench.document.history.undo()
    assert (settings.model.currentData(), settings.solver.currentData()) == ("svmtp", "toy")
    assert settings.solver.findData("rfps") < 0


def crashes(task, options, control):
    yield Step(0, "Start", Outcome.ACCEPTED)
    raise SystemExit("<b>gone</b>")


def cheats(task, options, control):
    yield Step(0, "Serve all", Outcome.BEST, best=toy.plan_of(range(1, 13)), best_value=99)


def invents(task, options, control):
    yield Step(0, "Serve 99", Outcome.BEST, best=toy.plan_of({99}), best_value=1)


@pytest.mark.parametrize(
    ("method", "words"),
    [(crashes, "SystemExit: <b>gone"), (cheats, "breaks a rule"), (invents, "99")],
)
def test_a_failing_solver_gives_a_message_and_leaves_the_document_whole(
    bench, either_size, monkeypatch, method, words
):
    use(bench, monkeypatch, method)
    before = bench.document.state
    assert bench.solve().status == "failed"
    assert words in bench.card.sentence.text() and words in bench.refusals[0]
    assert bench.document.shown.state is before
    assert bench.card.sentence.textFormat() == Qt.TextFormat.PlainText


def test_a_solver_that_ignores_stop_is_given_up(bench, monkeypatch):
    release = threading.Event()

    def deaf(task, options, control):
        yield Step(0, "Start", Outcome.ACCEPTED)
        release.wait(60)

    monkeypatch.setattr(search_thread, "PATIENCE_SECONDS", 0.05)
    use(bench, monkeypatch, deaf)
    endless(bench)
    bench.click("stop")
    bench.idle()
    release.set()
    assert "does not answer Stop" in bench.refusals[0]


def test_compiling_shows_its_progress_and_can_be_stopped(bench, monkeypatch):
    monkeypatch.setattr(
        warmup, "warm", lambda entry, model, stop, progress, _: (progress(0.4), stop.wait(60))
    )
    bench.click("run")
    bench.until(lambda: "Compiling" in bench.card.headline.text())
    assert bench.card.progress.isVisible() and bench.card.progress.value() == 400
    bench.click("stop")
    bench.idle()
    assert bench.card.headline.text() == "Stopped before the search began."


def test_shutdown_ends_the_thread(bench):
    worker = endless(bench)
    bench.debugger.shutdown()
    assert worker.wait(1)


def test_a_request_for_another_instance_asks_before_it_replaces_the_document(bench):
    bench.document.load(
        opening_state(replace(toy.INSTANCE, capacities=(9,)), "mvmtp"), unsaved=True
    )
    for answer, capacity in ((False, 9), (True, 40)):
        bench.debugger.may_discard = lambda answer=answer: answer
        bench.debugger.run(toy.request())
        bench.idle()
        assert bench.document.state.instance.capacities == (capacity,)
    assert bench.document.state.solution.model == "svmtp"


def test_a_replayed_experiment_says_when_it_ends_at_another_value(bench):
    request = toy.request(iterations=50)
    value = float(Search(request).run().objective)
    for recorded, complaints in ((value, 0), (value + 1, 1)):
        bench.debugger.run(request, recorded)
        bench.idle()
        assert len(bench.refusals) == complaints
    assert f"reached {value:g}, but the experiment recorded {value + 1:g}" in bench.refusals[0]


def test_the_panel_fits_a_small_dock(bench):
    bench.solve()
    least = bench.panel.minimumSizeHint()
    assert least.width() <= 290 and least.height() <= 300


def test_building_the_debugger_imports_nothing_heavy():
    script = """
import sys
from PySide6.QtWidgets import QApplication
app = QApplication([])
from travis.gui.debugger.assembly import Debugger
from travis.gui.document.document import Document, opening_state
from tests.support import EXAMPLE_1
made = Debugger(Document(opening_state(EXAMPLE_1)))
for widget in (made.strip, made.bar, made.pseudocode, made.steps, made.tree, made.moves):
    widget.show()
app.processEvents()
print(sorted({'numba', 'scipy', 'pulp'} & set(sys.modules)))
"""
    assert (
        subprocess.run(
            [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True
        ).stdout
        == "[]\n"
    )
