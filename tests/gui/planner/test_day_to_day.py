"""From a planned day to the printer, and on to the next day, in the window."""

import re
from dataclasses import replace

import pytest
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, pixels, press
from tests.gui.questions import CANCEL, SAVE, answering, offered_name
from tests.planner.weekdays import ORDERS, planned, workbook
from travis.gui.debugger.control.states import DriverState
from travis.gui.document import opening, recovery
from travis.gui.document.state import State
from travis.gui.planner.sheets import dialog
from travis.gui.shell import settings
from travis.planner.project import file
from travis.planner.scenarios import Change, Scenario

MORE = Scenario("One more van", (Change("vehicles", 1),))


@pytest.fixture
def monday(window, tmp_path):
    day = planned(workbook(tmp_path / "monday.xlsx"), speed=30)
    state = State(day.instance, day.model, day.plan)
    window.files.show(opening.Opened(state, "monday.xlsx", project=day.project))
    return day


def click(window, entry):
    QTest.mouseClick(window.top.day.widgetForAction(window.menus.named[entry]), LEFT)


def test_two_clicks_print_the_day_and_from_then_on_it_is_guarded(
    window, monday, qtbot, tmp_path, monkeypatch
):
    def printer_named(name):
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setOutputFileName(str(tmp_path / f"{name}.pdf"))
        return printer

    monkeypatch.setattr(dialog, "installed_printers", lambda: ["office"])
    monkeypatch.setattr(dialog, "printer_named", printer_named)
    driver = window.debugger.driver
    with monkeypatch.context() as running:
        running.setattr(driver, "state", DriverState.RUNNING)
        click(window, "Print the sheets")
        sheets = window.findChild(dialog.SheetsDialog)
        assert sheets.stop_button.isVisible() and not sheets.maker.busy
    qtbot.waitUntil(lambda: sheets.print_button.isEnabled() and bool(sheets.preview.pages))
    qtbot.waitUntil(lambda: (pixels(sheets.preview.pages[0].grab().toImage()) < 80).sum() > 5000)
    with qtbot.waitSignal(sheets.accepted):
        QTest.mouseClick(sheets.print_button, LEFT)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "office.pdf").read_bytes())) == 5
    with answering(CANCEL) as asked:
        assert not window.files.may_replace()
    assert asked == ["Save monday as a project, with its plan?"]

    # An instance file has no place for scenarios, so Save asks for a project.
    document = window.document
    window.files.save_to(tmp_path / "monday.txt")
    document.change_project("Add", replace(document.project, scenarios=(MORE,)))
    with answering(offered_name(tmp_path)):
        assert window.files.save()
    assert file.read(tmp_path / "monday.travis").project.scenarios == (MORE,)
    document.history.undo()
    assert (document.project.scenarios, document.modified) == ((), True)


def test_a_day_is_recovered_saved_reopened_and_followed_by_the_next(
    window, monday, qtbot, tmp_path
):
    document = window.document
    window.debugger.run = lambda: planning.append(document.state.instance.n)
    planning = []
    corrected = replace(monday.instance, capacities=(40, 25))
    document.apply("Edit", document.state.edited(instance=corrected))
    document.change_project("Add", replace(document.project, scenarios=(MORE,)))
    project = document.project
    qtbot.waitUntil(window.recovery.path.exists)
    assert recovery.read(window.recovery.path).project == project

    with answering(offered_name(tmp_path)):
        press(window, "Ctrl+S")
    assert window.windowTitle() == "monday.travis - Travis"
    window.files.show(opening.example(opening.START))
    with qtbot.waitSignal(document.replaced):
        window.files.reopen_project()
    assert (document.state.instance, document.state.plan) == (corrected, monday.plan)
    assert (document.project, document.modified) == (project, False)

    document.apply("Clear", document.state.edited(plan=replace(monday.plan, lines=(1, 1, 1, 1))))
    tuesday = workbook(tmp_path / "tuesday.xlsx", "Tue 5 Jan 2027", ORDERS[1:])
    with answering(tuesday, SAVE):
        click(window, "New day from this one")
        qtbot.waitUntil(lambda: document.title == "tuesday.xlsx")
    assert file.read(tmp_path / "monday.travis").plan.lines == ()
    assert (document.state.instance.capacities, planning) == ((40, 25), [4])
    assert (document.project.scenarios, document.modified) == ((MORE,), True)
    assert "Van 2: the capacity stays 25 trays" in window.banner.label.text()

    (tmp_path / "monday.travis").unlink()
    with qtbot.waitSignal(window.files.noticed):
        window.files.reopen_project()
    assert "The last project was not opened" in window.banner.label.text()
    assert (document.title, settings.last_project()) == ("tuesday.xlsx", None)
