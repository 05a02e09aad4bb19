"""The arrangement "Plan the day", by real events."""

import json
import re

from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel

from tests.gui.adapters.test_resources_window import cell, titles, write
from tests.gui.hands import click_cell, painted, press, settle, view
from tests.problems.spoken_day import DAY, PLAN
from travis.gui.document import opening
from travis.gui.document.state import Shown, State
from travis.gui.panels.verdict import verdict
from travis.problems.perishable.problem import PROBLEM

JARGON = re.compile(r"ESS|LSS|RWTW|mvmtp|Solver|Model|[Ss]eed|[Pp]rize|bound|Instance|Step\b")


def words_in_view(window):
    shown = [each for kind in (QLabel, QAbstractButton) for each in window.findChildren(kind)]
    texts = [each.text() for each in shown if each.isVisible()]
    texts += [each.currentText() for each in window.findChildren(QComboBox) if each.isVisible()]
    texts += [entry.text() for entry in window.menus.solve.actions() if entry.isVisible()]
    return "\n".join([*texts, *titles(window), window.result.text()])


def text_of(window, site, title):
    model = window.table.model
    return model.data(model.index(model.rows[site], titles(window).index(title)))


def test_a_planner_reads_and_edits_a_day_in_its_own_words(window, qtbot):
    assert JARGON.search(words_in_view(window))
    window.document.load(State(DAY, "mvmtp", PLAN))
    settle()
    assert window.workspace.arrangements.name == "Plan the day"
    assert painted(view(window, "gantt"), "timed") and not painted(view(window, "gantt"), "lss")
    shown = [text_of(window, 1, title) for title in ("Trays", "From", "Vehicle", "Made", "Phone")]
    assert shown == ["9", "11:00", "Van {}", "10:14", "0113"]

    click_cell(window, 2, "closes")
    write("11:42")
    assert window.document.state.instance.sites[2].closes == 702
    qtbot.waitUntil(lambda: "3 min after its window closes" in window.inspector.text.text())
    press(window, "Ctrl+Z")
    click_cell(window, 1, "detail: Phone")
    write("0777")
    assert window.document.state.instance.sites[1].details == (("Phone", "0777"),)

    for pane in ("records", "instance"):
        window.workspace.reveal(pane)
    settle()
    cell(window, "Vehicles", 2, "Shift starts")
    write("730")
    assert window.document.state.instance.vehicles[1].opens == 450
    window.document.set_moment(645)
    assert window.player.clock.text() == "10:45"
    assert not JARGON.findall(words_in_view(window))

    window.files.may_replace = lambda: True
    window.files.show(opening.example(opening.START))
    settle()
    assert window.workspace.arrangements.name == "Edit"
    assert window.debugger.strip.model.isVisible() and window.debugger.transport.forward.isVisible()


def test_a_solution_that_names_no_solver_was_not_planned_by_hand(tmp_path):

    data = PROBLEM.encode(PROBLEM.complete(DAY, "mvmtp", PLAN), {})
    (tmp_path / "plan.json").write_text(json.dumps({"model": "mvmtp", **data}))
    state, _ = opening.with_solution(State(DAY, "mvmtp"), tmp_path / "plan.json")
    assert verdict(Shown(state)).detail == "read from a file"
