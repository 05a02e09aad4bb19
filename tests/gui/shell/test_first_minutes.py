"""What a newcomer meets on the journeys of docs/tour.md."""

import csv
import re
from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence, QScreen
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QMenu,
    QMessageBox,
    QSlider,
    QToolButton,
)

import travis
from tests.gui.hands import click_cell, pixels, press, settle
from tests.support import ROOT
from travis.gui.dialogs.batch import BatchDialog
from travis.gui.dialogs.generate import GenerateDialog
from travis.gui.dialogs.import_table import ImportDialog
from travis.gui.document import opening
from travis.gui.experiments.plan_form import PlanForm
from travis.gui.panels.verdict import verdict
from travis.gui.shell import files
from travis.solvers.protocol import Outcome, Step

PATIENCE = 300_000


def example(window, part):
    window.files.show(opening.example(next(title for title in opening.EXAMPLES if part in title)))
    settle()


def typed(editor, text):
    editor.setFocus()
    editor.selectAll()
    QTest.keyClicks(editor, text)


@pytest.fixture
def started(window, monkeypatch):
    """The requests that the panel makes, which are not run."""
    driver, requests = window.debugger.driver, []
    source = driver._source
    monkeypatch.setattr(driver, "_source", lambda: requests.append(source()))
    return requests


@pytest.mark.parametrize("key", ["F5", "F6", "F10"])
def test_a_run_takes_the_field_that_is_being_typed(window, started, key):
    typed(window.parameters.editors["Vehicles"], "3")
    press(window, key)
    assert len(started[0].task.instance.capacities) == 3


def test_a_run_takes_the_cell_that_is_being_typed(window, started):
    click_cell(window, 2, "demand")
    press(window, "F2")
    typed(QApplication.focusWidget(), "33")
    press(window, "F5")
    assert started[0].task.instance.sites[2].demand == 33


def test_no_run_begins_on_a_refused_entry(window, started):
    typed(window.parameters.editors["Rate"], "0")
    press(window, "F5")
    click_cell(window, 2, "demand")
    press(window, "F2")
    typed(QApplication.focusWidget(), "-1")
    press(window, "F5")
    assert started == [None, None]


def test_a_menu_command_takes_the_field_that_is_being_typed(window):
    asked = []
    window.files.may_replace = lambda: asked.append(window.document.modified)
    typed(window.parameters.editors["Lifespan"], "77")
    press(window, "Ctrl+N")
    assert asked == [True]


def test_any_feasible_plan_shows_its_gap_and_an_edit_withdraws_the_old_bound(window, qtbot):
    line, document = window.result, window.document
    qtbot.waitUntil(
        lambda: "found by auto, gap 35.6% to the bound 1,348" in line.text(), timeout=PATIENCE
    )
    document.apply("Edit", document.adapter.set_cells(document.state, {(5, "demand"): "79"}))
    assert "1,348" not in verdict(document.shown, window.result.bound).text
    assert verdict(document.shown).word == "Out of date"
    window.status.refresher.flush()
    document.refused.emit("a reason")
    qtbot.waitUntil(lambda: "gap 35.7% to the bound 1,349" in line.text(), timeout=PATIENCE)
    assert "A reason" in window.status.currentMessage()


@pytest.mark.parametrize(("best", "lead"), [(False, "step 7 ·"), (True, "best so far ·")])
def test_a_best_plan_is_not_numbered_as_a_step(window, best, lead):
    document = window.document
    step = Step(
        7, "Try", Outcome.BEST, current=document.state.plan, best=document.state.plan, bound=1000
    )
    document.show_step(step, document.state.instance, best)
    line = verdict(document.shown, 1348).detail
    assert line.startswith(lead) and "gap 0.6% to the bound 1,000" in line


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (1, "at the bound"),
        (1.0001, "gap under 0.1% to the bound"),
        (1.5, "gap 50.0% to"),
        (9, "far from the bound"),
    ],
)
def test_a_gap_is_never_rounded_to_nothing_or_given_in_hundreds_of_per_cent(window, factor, words):
    shown = window.document.shown
    assert f"found by auto, {words}" in verdict(shown, factor * float(shown.report.objective)).text


@pytest.mark.parametrize(
    "part", ["Example 1", "Example 2", "Example 3", "waiting pays", "a small van"]
)
def test_an_example_that_opens_as_optimal_is_proved_again(window, part):
    example(window, part)
    shown = window.document.shown
    assert "Optimal: proved by" in verdict(shown).text
    again = travis.solve(shown.instance, model=shown.model, solver="mip")
    assert (again.status, again.objective) == ("optimal", shown.report.objective)


def test_no_other_example_opens_as_optimal():
    assert (
        sum(opening.example(title).state.solution.status == "optimal" for title in opening.EXAMPLES)
        == 5
    )


@pytest.mark.parametrize(("seconds", "guarded"), [(1, False), (60, True)])
def test_the_result_of_a_long_run_is_not_dropped_unasked(window, seconds, guarded):
    document, questions = window.document, []
    solution = replace(document.state.solution, seconds=seconds)
    document.load(replace(document.state, plan=None, solution=None))
    document.show_solution(solution, document.state.instance)

    def cancel():
        if box := QApplication.activeModalWidget():
            questions.append(box.text())
            box.button(QMessageBox.StandardButton.Cancel).click()

    QTimer.singleShot(0, cancel)
    assert window.files.may_replace() != guarded
    settle()
    assert questions == ["Save the plan that the solver took long to find?"] * guarded


def test_an_imported_table_shows_its_names_and_does_not_repeat_the_preview(window, qtbot, tmp_path):
    (path := tmp_path / "orders.csv").write_text(
        "Name,x,y,qty,Ready,Due\nDepot,0,0,0,0,99\nInn,3,4,5,0,50\n"
    )

    def accept():
        dialog = QApplication.activeModalWidget()
        if dialog and dialog.reading:
            assert dialog.reading.notices
            dialog.accept()

    timer = QTimer(window, interval=20)
    timer.timeout.connect(accept)
    timer.start()
    window.files.open(path)
    qtbot.waitUntil(lambda: window.document.title == "orders.csv", timeout=PATIENCE)
    timer.stop()
    header, columns = window.table.view.horizontalHeader(), window.table.model.columns
    assert columns[header.logicalIndex(1)].name == "name" and not window.banner.isVisible()
    example(window, "Example 1")
    assert columns[header.logicalIndex(1)].name == "demand"


def test_notices_errors_and_boxes_can_be_read_after_a_change_of_theme(window, qtbot):
    window.banner.say("Something was assumed.")
    window.parameters.error.say("no")
    settle()
    try:
        window.set_theme("dark")
        qtbot.wait(30)
        for pane, widget, width, least in (
            ("instance", window.banner.label, 200, 150),
            ("instance", window.parameters.error, 50, 120),
            ("solver", window.debugger.settings.from_plan, 14, 85),
        ):
            window.workspace.reveal(pane)
            settle()
            assert widget.isVisible()
            picture = pixels(window.grab().toImage())
            corner = widget.mapTo(window, widget.rect().topLeft())
            part = picture[
                corner.y() : corner.y() + widget.height(), corner.x() : corner.x() + width
            ]
            assert part.mean(axis=2).max() > least, widget
    finally:
        window.set_theme("system")


def test_the_generator_explains_the_field_that_has_the_focus(qtbot):
    qtbot.addWidget(dialog := GenerateDialog())
    with qtbot.waitActive(dialog):
        dialog.show()
        dialog.activateWindow()
    dialog.form.editors["n"].setFocus()
    press(dialog, "Tab")
    assert dialog.help.text() == next(
        field.help for field in dialog.form.kind.fields() if field.name == "dv"
    )
    dialog.reject()


@pytest.mark.parametrize("part", ["deliveries", "loading cost", "several periods"])
def test_no_two_commands_share_a_key_or_a_mnemonic(window, qtbot, part):
    example(window, part)
    window.document.select({3})
    qtbot.wait(20)
    menus = [window.menuBar(), *window.menuBar().findChildren(QMenu)]
    for menu in menus:
        letters = Counter(
            QKeySequence.mnemonic(entry.text()).toString() for entry in menu.actions()
        )
        assert not [letter for letter, count in letters.items() if letter and count > 1]
    entries = {entry for menu in menus for entry in menu.actions()}
    keys = Counter(key.toString() for entry in entries for key in entry.shortcuts())
    assert keys["F8"] == 1 and max(keys.values()) == 1
    assert window.menus.named["Import demands by period"].isEnabled() == (part == "several periods")


@pytest.mark.parametrize("title", opening.EXAMPLES)
def test_the_notes_of_an_example_name_real_commands_and_keys(window, title):
    example(window, title)
    notes, entries = (
        " ".join(window.document.state.instance.notes.split()),
        window.findChildren(QAction),
    )
    keys = {key.toString() for entry in entries for key in entry.shortcuts()}
    commands = tuple(
        entry.text().replace("&", "").rstrip("…")
        for entry in window.menus.solve.actions()
        if entry.text()
    )
    assert notes and set(re.findall(r"\bF\d+", notes)) <= keys
    assert all(rest.startswith(commands) for rest in notes.split("Solve > ")[1:])


def test_no_dialog_is_larger_than_a_laptop_at_200_percent(window, qtbot, monkeypatch, tmp_path):
    monkeypatch.setattr(QScreen, "availableSize", lambda _: QSize(960, 540))
    (path := tmp_path / "orders.csv").write_text("x,y,demand\n0,0,0\n3,4,5\n")
    window.experiments()
    generator = GenerateDialog(window)
    batch = BatchDialog(window, generator.problem, generator.form.values())
    for dialog in (window.laboratory, generator, batch, ImportDialog(window, path)):
        dialog.show()
        qtbot.wait(100)
        assert dialog.width() <= 960 and dialog.height() <= 510, dialog
        dialog.close()


def test_a_run_of_an_experiment_replays_in_the_main_window_under_its_name(window, qtbot, tmp_path):
    window.experiments()
    laboratory = window.laboratory
    laboratory.editor.text.setPlainText(
        'model = "fixed"\nsolvers = ["deletion"]\n[generate]\nn = 6\n'
    )
    laboratory.folder.setText(str(tmp_path / "results"))
    laboratory.resources.set_values({"jobs": 1})
    laboratory.run_button.click()
    qtbot.waitUntil(lambda: not laboratory.session.running, timeout=PATIENCE)
    laboratory.table.setCurrentIndex(laboratory.runs.index(0, 0))
    QTest.keyClick(laboratory.table, Qt.Key.Key_Return)
    name, _, _, objective, *_ = laboratory.runs.rows[0][2]
    document = window.document
    qtbot.waitUntil(
        lambda: document.title == name and document.state.solution is not None, timeout=PATIENCE
    )
    assert document.state.solution.objective == objective and document.state.instance.n == 6


def test_the_headings_of_a_study_are_whole_before_its_first_row(window):
    dialog = window.study(
        window.document.adapter.studies[0]._replace(run=lambda state, stopped: iter(()))
    )
    settle()
    for index, title in enumerate(dialog.study.columns):
        assert dialog.table.columnWidth(index) > dialog.fontMetrics().horizontalAdvance(title)
    dialog.reject()


def test_typing_on_a_cell_that_cannot_be_edited_changes_no_other_customer(window):
    before = window.document.state
    click_cell(window, 0, "demand")
    press(window, "5", "7", "Return")
    assert window.document.state is before and window.document.selection == {0}


def test_a_refresh_of_the_table_keeps_what_is_being_typed(window):
    click_cell(window, 2, "demand")
    press(window, "4")
    window.table.model.dataChanged.emit(
        window.table.view.currentIndex(), window.table.view.currentIndex()
    )
    press(window, "2", "Return")
    assert window.document.state.instance.sites[2].demand == 42


@pytest.mark.parametrize(("schedule", "departure"), [("earliest", "17"), ("latest", "19")])
def test_an_exported_plan_has_the_times_of_the_gantt_chart(
    window, monkeypatch, tmp_path, schedule, departure
):
    example(window, "Example 1")
    window.document.choose("timing", schedule)
    monkeypatch.setattr(files, "ask_save", lambda *_: (tmp_path / "plan.csv", "CSV"))
    window.menus.named["Export the plan as a table"].trigger()
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert next(rows)["departure"] == departure and not window.banner.isVisible()


def test_the_student_finds_the_wrong_cut_with_the_keyboard_alone(window, qtbot):
    example(window, "Example 1")
    settings, driver = window.debugger.settings, window.debugger.driver
    press(window, "Alt+3", "Tab", "Down", "Down", "F8")
    qtbot.waitUntil(
        lambda: settings.form is not None and "bound" in settings.form.editors, timeout=PATIENCE
    )
    settle()
    press(window, "Tab", "Tab", "Tab", "Down", "Tab", "Down")
    assert settings.request().options == {"bound": "flawed", "heuristic": "none"}
    for iteration in range(4):
        press(window, "F10")
        qtbot.waitUntil(
            lambda k=iteration: bool(driver.step and driver.step.iteration == k), timeout=PATIENCE
        )
    sentence = window.debugger.bar.card.sentence.text()
    assert "a wrong cut" in sentence and sentence in " ".join(
        (ROOT / "docs" / "tour.md").read_text("utf-8").split()
    )


@pytest.mark.parametrize("title", [opening.START, "loading cost", "Production routing"])
def test_every_field_of_every_pane_has_a_tooltip(window, title):
    example(window, title)
    fields = set()
    for key in window.workspace.panes:
        pane = window.workspace.reveal(key)
        kinds = (QAbstractSpinBox, QCheckBox, QComboBox, QLineEdit, QSlider)
        fields |= {each for kind in kinds for each in pane.findChildren(kind) if each.isVisible()}
    assert len(fields) > 20
    bare = [each for each in fields if not (each.toolTip() or each.parent().toolTip())]
    assert [each.accessibleName() or each for each in bare] == []


def test_every_button_above_the_panes_has_a_menu_entry(window):
    listed = {entry for menu in window.findChildren(QMenu) for entry in menu.actions()}
    buttons = {button.defaultAction() for button in window.top.findChildren(QToolButton)} - {None}
    assert len(buttons) > 20
    assert [entry.text() for entry in buttons - listed] == []


def test_the_experiments_form_shows_its_time_limit_and_speaks_in_words(window):
    window.experiments()
    settle()
    form = window.laboratory.findChild(PlanForm)
    assert not form.lines["time_limit"].visibleRegion().isEmpty()
    offered = [entry.text() for axes in (form.grid, form.settings) for entry in axes.menu.actions()]
    assert "Mean demand" in offered
    assert [text for text in offered if "_" in text or text.islower()] == []
