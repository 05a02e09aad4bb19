"""A planner sets the day's terms with the mouse and the keys."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import travis
from tests.gui import hands
from tests.planner.small_day import small_day
from travis.core.errors import InputError
from travis.gui.adapters.perishable import edits, now, terms
from travis.gui.adapters.perishable.resources import EXTRAS
from travis.gui.document.document import opening_state
from travis.gui.document.state import Shown, State
from travis.gui.planner.terms.terms_dialog import TermsDialog
from travis.planner.terms import with_margins
from travis.problems.perishable.plan import Plan, Tour


def click(widget):
    assert widget.isVisible()
    QTest.mouseClick(widget, hands.LEFT)
    hands.settle()


def click_in_row(window, name):
    click(window.top.day.widgetForAction(window.menus.named[name]))


def notes(window):
    return window.unserved.notes.texts if window.unserved.notes else []


def test_from_opening_to_a_day_on_the_planner_s_terms(window, qtbot, tmp_path):
    document = window.document
    travis.write(small_day(), tmp_path / "day.txt")
    window.debugger.settings.limits.set_values({"iterations": 200})

    def planned(served):
        qtbot.waitUntil(
            lambda: document.title == "day.txt" and bool(document.state.solution), timeout=300_000
        )
        qtbot.waitUntil(lambda: f"Served {served}" in window.result.text())

    window.files.open(tmp_path / "day.txt")
    planned("3 of 4")
    assert "Cost £1" in window.result.text()  # one van, and none of the 42,000 in prizes
    qtbot.waitUntil(
        lambda: notes(window) == [("1 order is larger than any vehicle", "Split into loads")]
    )
    click(window.unserved.notes.buttons[0])

    document.select({2})
    qtbot.waitUntil(lambda: "Hold back" in [each.text() for each in window.inspector.buttons])
    window.workspace.map.plot.setFocus()
    hands.press(window, "B")
    assert not document.selection

    click_in_row(window, "Aim and margins")
    dialog = window.findChild(TermsDialog)
    QTest.keyClicks(dialog.travel, "10")
    hands.enter(dialog.shelf, "200")
    assert "Hot meals: a shelf life of 120" in dialog.error.text()
    hands.enter(dialog.shelf, "15")
    planned("5 of 5")

    errors = []
    QTimer.singleShot(0, lambda: fill_in(QApplication.activeModalWidget(), errors))
    click_in_row(window, "Add an order")
    assert errors == ["⚠ The size of the order is missing."]
    assert document.state.instance.sites[-1].details == (("Order no", "007"),)

    click_in_row(window, "Plan")
    planned("6 of 6")
    assert "Held back 1" in window.result.text()
    assert "Margins 10%, 15 min" in window.result.text()
    qtbot.waitUntil(
        lambda: notes(window) == [("Deli <b>", "Held back: 4 trays, 08:00–10:30", "Release")]
    )
    picture = hands.pixels(window.unserved.notes.grab().toImage())
    assert (abs(picture - picture[0, 0]).sum(axis=2) > 200).sum() > 200  # its text is drawn
    click(window.unserved.notes.buttons[0])
    qtbot.waitUntil(lambda: "Served 6 of 7" in window.result.text())


def fill_in(form, errors):
    try:
        QTest.keyClicks(form.fields["name"], "Rush")
        QTest.keyClicks(form.fields["latitude"], "53.79, -1.52")
        QTest.keyClicks(form.details["Order no"], "007")
        QTest.keyClick(form.fields["closes"], Qt.Key.Key_Return)
        errors.append(form.error.text())
        hands.enter(form.fields["demand"], "3")
    finally:
        form.close()


def test_under_margins_the_tables_show_and_take_true_values():
    state = opening_state(with_margins(small_day(), travel=10, shelf=15))
    products, _, vehicles = EXTRAS.tables(state)
    (life,) = (column for column in products.columns if column.title.startswith("Shelf life"))
    (cost,) = (column for column in vehicles.columns if "per km" in column.title)
    assert (life.cell(1).text, cost.cell(1).text) == ("120", "0.45")
    assert life.change(state, 1, "90").instance.lifespan_of(1) == 75
    general = edits.parameters(state.instance)[0]
    edited = general.change(state, "1 h").instance
    assert (edited.lifespan, edits.parameters(edited)[0].text) == (45, "60")


def test_an_order_that_has_been_begun_is_not_held_back():
    planned = State(small_day(), "mvmtp", Plan((Tour(1, (2,)), Tour(1, (1,)))))
    state = now.at(Shown(planned), 500)
    with pytest.raises(InputError, match="Deli <b> has been begun"):
        terms.held_back(state, [2])
    assert terms.held_back(state, [1]).plan.tours == (Tour(1, (1,)),)
