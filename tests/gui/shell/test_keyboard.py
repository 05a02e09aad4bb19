"""Everything is within the keyboard's reach, and a typed letter goes where the user means it."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLineEdit,
    QToolBar,
    QWidget,
)

from tests.gui.hands import click_cell, press, settle, view_pane
from tests.gui.shell.test_first_minutes import PATIENCE, example
from travis.gui.dialogs.batch import BatchDialog
from travis.gui.dialogs.generate import GenerateDialog
from travis.gui.dialogs.import_table import ImportDialog


def out_of_reach(top):
    """The controls on which Tab never lands. A toolbar repeats the menus."""
    stops = []
    for _ in range(300):
        QTest.keyClick(QApplication.focusWidget() or top, Qt.Key.Key_Tab)
        stops.append(QApplication.focusWidget())
    reached = set(stops[150:])  # a trap shows in the later rounds
    return [
        f"{type(widget).__name__} {widget.accessibleName() or widget.property('text')}"
        for widget in top.findChildren(QWidget)
        if isinstance(widget, QAbstractButton | QAbstractItemView | QComboBox | QLineEdit)
        and widget.isVisible()
        and widget.isEnabled()
        and widget.window() is top
        and not isinstance(widget.parent(), QToolBar)
        and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        and (widget.focusProxy() or widget) not in reached
    ]


def step_to_the_wrong_cut(window, qtbot):
    example(window, "Example 1")
    window.debugger.choose("branch-and-bound", {"bound": "flawed", "heuristic": "none"})
    headline = window.debugger.bar.card.headline
    for iteration in range(4):
        press(window, "F10")
        qtbot.waitUntil(
            lambda k=iteration: headline.text().startswith(f"Iteration {k}"), timeout=PATIENCE
        )


def test_tab_reaches_every_control_beside_every_chart(window, qtbot):
    step_to_the_wrong_cut(window, qtbot)
    for key in window.workspace.panes:
        window.workspace.go_to(key)
        settle()
        assert out_of_reach(window) == []


@pytest.mark.parametrize("name", ["generate", "batch", "import", "experiments"])
def test_tab_reaches_every_control_of_a_dialog(window, qtbot, tmp_path, name):
    (table := tmp_path / "orders.csv").write_text("name,x,y,demand\nplant,0,0,0\na,1,2,3\n")
    dialog = {
        "generate": lambda: GenerateDialog(window),
        "batch": lambda: BatchDialog(window, "perishable", GenerateDialog(window).form.values()),
        "import": lambda: ImportDialog(window, table),
        "experiments": lambda: window.experiments() or window.laboratory,
    }[name]()
    dialog.show()
    dialog.activateWindow()
    qtbot.waitUntil(lambda: QApplication.activeWindow() is dialog)
    if name == "import":
        qtbot.waitUntil(lambda: dialog.reading is not None, timeout=PATIENCE)
    assert out_of_reach(dialog) == []
    dialog.close()


def test_a_letter_chooses_in_a_list_though_it_is_a_shortcut(window):
    window.parameters.editors["Distances"].setFocus()
    press(window, "F")
    assert window.document.state.instance.distance_rule == "floor"


@pytest.mark.parametrize(
    ("column", "text", "value"), [("name", "harbour", "harbour"), ("demand", ".5", 0.5)]
)
def test_an_entry_in_the_table_may_begin_with_a_shortcut(window, column, text, value):
    site = window.document.state.plan.served[0]
    click_cell(window, site, column)
    for letter in text:
        QTest.keyClick(QApplication.focusWidget(), letter)
    press(window, "Return")
    assert getattr(window.document.state.instance.sites[site], column) == value


def test_a_letter_on_a_number_is_still_a_command(window):
    site = window.document.state.plan.served[0]
    click_cell(window, site, "demand")
    press(window, "R")
    assert site not in window.document.state.plan.served


def test_the_options_key_brings_back_a_closed_solver_panel(window):
    window.workspace.close_pane("solver")
    press(window, "F8")
    assert window.debugger.settings.limits.editors["iterations"].hasFocus()


def test_enter_shows_the_plan_of_a_row_and_replays_a_run(window, qtbot):
    step_to_the_wrong_cut(window, qtbot)
    view_pane(window, "state")
    cuts = window.debugger.state.panes[1]
    cuts.setFocus()
    with qtbot.waitSignal(cuts.picked):
        press(window, "Down", "Return")
    view_pane(window, "runs")
    press(window, "Home", "Space", "Return")
    settle()
    assert window.debugger.driver.step.iteration == 0
