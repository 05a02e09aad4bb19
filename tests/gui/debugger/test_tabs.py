"""The Progress, State and Runs tabs."""

from dataclasses import replace

from PySide6.QtCore import Qt

from tests.solvers import toy
from travis.gui import theme
from travis.gui.debugger.control import runs
from travis.gui.debugger.control.run import Run
from travis.gui.debugger.tabs.progress import progress_scene
from travis.solvers.protocol import Outcome, Step, Task
from travis.solvers.search import Request
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import record


def pick_rows(bench, *rows):
    table = bench.look_at(bench.debugger.runs).table
    table.clearSelection()
    for row in rows:
        middle = table.visualItemRect(table.topLevelItem(row)).center()
        bench.press(table.viewport(), stateKey=Qt.KeyboardModifier.ControlModifier, pos=middle)
    bench.qtbot.wait(20)


def test_a_method_that_is_partly_ours_is_marked_in_the_chooser_and_among_the_runs(bench):
    settings = bench.debugger.settings
    bench.qtbot.keyClick(settings.model, Qt.Key.Key_End)
    settings.choose("rfps")
    assert settings.solver.currentText() == "Routing first, production second, partly ours (rfps)"
    assert "only outlines" in settings.solver.toolTip()
    request = Request(Task(toy.INSTANCE, "mvmtp"), "rfps")
    bench.debugger.driver.runs.add(Trace(request))
    table = bench.look_at(bench.debugger.runs).table
    bench.until(table.topLevelItemCount)
    assert table.topLevelItem(0).text(1) == "rfps, partly ours"
    assert "only outlines" in table.topLevelItem(0).toolTip(1)


def test_progress_draws_best_current_and_bound_and_a_click_seeks(bench):
    run, tab = bench.solve(iterations=100), bench.debugger.progress
    tab.along.setCurrentIndex(1)
    bench.look_at(tab)
    curves = {layer.legend.split()[0]: layer for layer in tab.figure().legend}
    assert set(curves) == {"best", "current", "bound"}
    assert list(curves["best"].y[:-1]) == sorted({entry.best for entry in run.trace.records[:-1]})
    point = tab.plot.pixel(97, run.trace.at(97).best).toPoint()
    image = tab.plot.grab().toImage()
    assert theme.colour("good") in [
        image.pixelColor(point.x(), point.y() + down) for down in (-1, 0, 1)
    ]
    bench.press(tab.plot.viewport(), pos=tab.plot.pixel(39.5, 20).toPoint())
    assert bench.document.shown.step.iteration == 40


def test_a_plunge_of_the_current_value_does_not_flatten_the_curves():
    trace = Trace(toy.request())
    for k in range(60):
        trace.append(
            Step(k, "", Outcome.ACCEPTED, current_value=0 if k == 9 else 990, best_value=1000 + k),
            k,
        )
    scene = progress_scene([Run(1, trace, 0)])
    assert scene.bounds.y0 > 950 and scene.legend[0].legend == "current (extremes cut off)"


def test_state_shows_the_steps_tables_and_their_plans(bench):
    bench.solve(iterations=100)
    bench.head.seek(60)
    step, view = bench.driver.step, bench.look_at(bench.debugger.state).panes[0].view
    assert [view.model().index(0, column).data() for column in (0, 1)] == [
        "<i>best</i>",
        str(step.best_value),
    ]
    assert bench.document.shown.plan != step.best
    bench.press(view.viewport(), pos=view.visualRect(view.model().index(0, 0)).center())
    assert bench.document.shown.plan == step.best


def test_two_runs_are_compared_in_words_on_the_map_and_as_curves(bench):
    first, second = (bench.solve(iterations=4, seed=seed).trace.solution for seed in (1, 2))
    pick_rows(bench, 0, 1)
    text = bench.debugger.runs.comparison.toPlainText()
    only = sorted(set(first.plan.served) - set(second.plan.served))
    assert f"Customers only in run 1 ({len(only)}): {', '.join(map(str, only))}" in text
    assert (
        f"is better by {abs(first.objective - second.objective)}." in text
        and "Arcs only in run 2" in text
    )
    assert (bench.document.shown.plan, bench.document.shown.other) == (second.plan, first.plan)
    assert {"best, run 1 (toy)", "best, run 2 (toy)"} <= {
        item.legend for item in bench.debugger.progress.figure().legend
    }
    pick_rows(bench, 0)
    assert bench.document.shown.other is None


def test_an_old_run_brings_its_instance_back_as_an_edit(bench):
    run, document, tab = bench.solve(), bench.document, bench.debugger.runs
    document.apply(
        "Edit", document.state.edited(instance=(edited := replace(toy.INSTANCE, lifespan=500)))
    )
    pick_rows(bench, 0)
    assert tab.table.topLevelItem(0).text(8) == "another version"
    bench.press(tab.replay)
    assert document.state.instance is toy.INSTANCE and document.shown.step.iteration == 0
    document.history.undo()
    assert document.state.instance is edited and document.shown.step is None
    bench.press(tab.use)
    assert document.state.solution is run.trace.solution
    bench.press(tab.remove)
    assert bench.driver.runs.items == [] and bench.head.run is None


def test_old_runs_are_thinned_and_the_oldest_dropped(bench, monkeypatch):
    for name, value in {"FULL_BYTES": 0, "THIN_BYTES": 20_000, "MOST_RUNS": 3}.items():
        monkeypatch.setattr(runs, name, value)
    kept = bench.driver.runs
    traces = [record(toy.request()) for _ in range(3)]
    for trace in (*traces, Trace(toy.request())):
        kept.add(trace)
    assert [run.number for run in kept.items] == [2, 3, 4]
    bench.until(lambda: all(trace.size - trace.tree.size <= 20_000 for trace in traces[1:]))
    assert traces[1].records[-1].iteration == 300
