import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox

from tests.experiments.kit import logging_probe, rows, stored, write_plan
from travis.gui.experiments import ExperimentWindow, draft
from travis.gui.forms import OptionsForm
from travis.solvers.search import Search

LEFT, PATIENCE = Qt.MouseButton.LeftButton, 120_000


@pytest.fixture
def window(qtbot):
    made = ExperimentWindow()
    qtbot.addWidget(made)
    made.show()
    yield made
    made.shutdown()


def retype(qtbot, line, text):
    line.selectAll()
    qtbot.keyClick(line, Qt.Key.Key_Delete)
    qtbot.keyClicks(line, str(text))


def choose(menu, start):
    menu.aboutToShow.emit()
    next(entry for entry in menu.actions() if entry.text().startswith(start)).trigger()


def finish(qtbot, window):
    qtbot.waitUntil(window.run_button.isEnabled, timeout=PATIENCE)


def test_build_a_plan_run_it_and_replay_a_row(qtbot, window, tmp_path):
    form = window.editor.form
    for _ in range(3):
        qtbot.mouseClick(form.methods.remove_button, LEFT)
    choose(form.methods.menu, "ts-sl2")
    choose(form.methods.menu, "ts-sl2")
    qtbot.mouseClick(form.methods.options_button, LEFT)
    qtbot.waitUntil(lambda: form.methods.findChild(QDialog) is not None, timeout=PATIENCE)
    tenure = form.methods.findChild(OptionsForm).editors["restart_after"]
    retype(qtbot, tenure, 4)
    qtbot.keyClick(tenure, Qt.Key.Key_Return)
    choose(form.grid.menu, "Window width")
    typed = {
        form.grid.editors[name]: text
        for name, text in (("rwtw", "0.05, 0.2"), ("n", 9), ("count", 1))
    }
    typed |= {
        form.lines[name]: text
        for name, text in (("seeds", "3-4"), ("time_limit", ""), ("iterations", 9))
    }
    for line, text in (typed | {window.folder: tmp_path / "out"}).items():
        retype(qtbot, line, text)
    assert tomllib.loads(window.editor.source) == {
        "model": "svesp",
        "solvers": [
            "ts-sl2",
            {"solver": "ts-sl2", "label": "ts-sl2 2", "options": {"restart_after": 4}},
        ],
        "seeds": [3, 4],
        "iterations": 9,
        "generate": {"count": 1, "n": 9, "rwtw": [0.05, 0.2]},
    }
    qtbot.waitUntil(lambda: window.outlook.text().startswith("8 runs on 2 cases"), timeout=PATIENCE)
    empty = window.table.viewport().grab().toImage()
    qtbot.mouseClick(window.run_button, LEFT)
    finish(qtbot, window)
    assert (
        window.runs.rowCount() == len(rows(tmp_path / "out")) == 8
        and window.report_button.isEnabled()
    )
    assert (
        window.table.viewport().grab().toImage() != empty and "too few" in window.conclusion.text()
    )

    window.table.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    place = window.table.visualRect(window.runs.index(0, 0)).center()
    with qtbot.waitSignal(window.run_chosen, timeout=PATIENCE) as chosen:
        qtbot.mouseClick(window.table.viewport(), LEFT, pos=place)
        qtbot.mouseDClick(window.table.viewport(), LEFT, pos=place)
    assert Search(chosen.args[0]).run().objective == chosen.args[1]
    assert chosen.args[1] == max(int(row["objective"]) for row in rows(tmp_path / "out"))


def test_the_table_fills_while_it_runs_and_run_resumes_after_stop(qtbot, window, tmp_path):
    window.open_plan(write_plan(tmp_path, logging_probe("", 0.15), count=8))
    qtbot.waitUntil(lambda: "runs probe.py" in window.outlook.text(), timeout=PATIENCE)
    retype(qtbot, window.resources.editors["jobs"], 1)
    qtbot.mouseClick(window.run_button, LEFT)
    qtbot.waitUntil(lambda: window.runs.rowCount() > 0, timeout=PATIENCE)
    qtbot.mouseClick(window.stop_button, LEFT)
    finish(qtbot, window)
    before = stored(tmp_path / "plan-results")
    assert window.runs.rowCount() == len(before) < 8 and "Run resumes" in window.outlook.text()
    qtbot.mouseClick(window.run_button, LEFT)
    finish(qtbot, window)
    assert (
        window.runs.rowCount() == 8 and before.items() < stored(tmp_path / "plan-results").items()
    )


def test_a_mistake_is_named_as_plain_text(qtbot, window):
    retype(qtbot, window.editor.form.lines["files"], "<b>none</b>")
    qtbot.waitUntil(
        lambda: "no file matches '<b>none</b>'" in window.error.text(), timeout=PATIENCE
    )
    assert window.error.textFormat() == Qt.TextFormat.PlainText
    window.editor.setCurrentIndex(1)
    qtbot.keyClicks(window.editor.text, "[[")
    window.editor.setCurrentIndex(0)
    qtbot.waitUntil(lambda: "not valid TOML" in window.error.text(), timeout=PATIENCE)
    assert not window.editor.form.isEnabled()


def test_an_unsaved_plan_is_neither_dropped_unasked_nor_lost_at_the_end(qtbot, window):
    retype(qtbot, window.editor.form.lines["title"], "Mine")
    window.open_plan(None)
    qtbot.mouseClick(window.findChild(QMessageBox).button(QMessageBox.StandardButton.Cancel), LEFT)
    window.shutdown()
    qtbot.addWidget(later := ExperimentWindow())
    later.shutdown()
    assert later.editor.form.lines["title"].text() == "Mine" and later.isWindowModified()


def test_the_form_shows_any_toml_without_failing(window):
    for value in ("1", '"x"', "[]", "[[1]]", "{a = {b = 1}}", "[{options = 3}]", "true"):
        keys = (
            "model",
            "solvers",
            "baseline",
            "seeds",
            "files",
            "generate",
            "settings",
            "references",
            "title",
        )
        window.editor.form.show_plan(tomllib.loads("\n".join(f"{key} = {value}" for key in keys)))
        assert window.editor.form.model.currentIndex() == 0


TEXTS = [
    "# mine\nmodel = 'svesp'\n[generate]\nn = 3 # mine\n[quick]\nseeds = 1\n",
    "# mine\ngenerate.n = 3\nreferences = 'a'\n[[solvers]]\nsolver = 'api'\n",
    "generate = { n = 3 } # mine\nseeds = 1 # mine",
]
SCALARS = st.integers(0, 9) | st.text('a"\\\n', max_size=3)
TABLES = st.dictionaries(
    st.sampled_from(["n", "count"]), SCALARS | st.lists(SCALARS, max_size=2), min_size=1
)
EDITS = st.one_of(
    st.tuples(st.sampled_from(["generate", "settings", "references"]), st.none() | TABLES),
    st.tuples(
        st.sampled_from(["solvers", "seeds", "model"]),
        st.none() | SCALARS | st.lists(SCALARS | TABLES, max_size=2),
    ),
)


@given(st.sampled_from(TEXTS), st.lists(EDITS, max_size=5))
def test_an_edit_changes_one_key_and_no_other(text, edits):
    for key, value in edits:
        wanted = {
            name: entry
            for name, entry in (tomllib.loads(text) | {key: value}).items()
            if entry is not None
        }
        text = draft.edited(text, key, value)
        assert tomllib.loads(text) == wanted


def test_an_edit_keeps_comments():
    assert draft.edited(TEXTS[0], "generate", {"n": 3, "count": 2}).count("# mine") == 2
