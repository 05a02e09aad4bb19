"""The result bar, and the list of the unserved."""

import threading
from dataclasses import replace

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.hands import LEFT, PLAIN, pixels, press, settle, view_pane
from tests.gui.shell.test_first_minutes import PATIENCE, example
from travis.gui import theme
from travis.gui.document.state import Shown
from travis.gui.panels.unserved import REASON
from travis.gui.panels.verdict import verdict


def edit(window, site, column, text):
    document = window.document
    document.apply("Edit", document.adapter.set_cells(document.state, {(site, column): text}))
    settle()


def shows(window, colour):
    picture = pixels(window.result.grab().toImage())
    return (abs(picture - theme.colour(colour).getRgb()[:3]).sum(axis=2) < 150).sum() > 60


def test_the_result_says_when_a_plan_is_stale_or_broken_and_leads_to_the_violations(window, qtbot):
    result = window.result
    assert result.text().startswith("Value 993.9 · Served 20 of 26 · Tours 6 · Travel time 661 · F")
    assert verdict(Shown(replace(window.document.state, solution=None))).text == "Feasible"
    edit(window, 5, "demand", "79")
    assert result.verdict.word == "Out of date"
    assert shows(window, "warning") and not shows(window, "bad")
    edit(window, 1, "closes", "81")
    assert "violation" in result.verdict.word and "customer 1" in result.verdict.detail
    assert shows(window, "bad")
    window.workspace.close_pane("inspector")
    QTest.mouseClick(result, LEFT, PLAIN, QPoint(result.width() - 9, 9))
    qtbot.waitUntil(lambda: "violation" in window.inspector.title.text())


def test_an_instance_without_a_plan_says_what_to_do(window):
    press(window, "Ctrl+N")
    assert window.result.text() == "No customers yet: double-click the map to add one"
    press(window, "Ins")
    assert window.result.verdict.text == "Not solved yet: Run (F5) finds a plan"


def test_the_unserved_are_explained_off_the_thread_and_lead_to_remedies(window, qtbot, monkeypatch):
    adapter, panel, threads = type(window.document.adapter), window.unserved, set()
    reason = adapter.reason
    monkeypatch.setattr(
        adapter, "reason", lambda *given: threads.add(threading.current_thread()) or reason(*given)
    )
    view_pane(window, "unserved")
    assert panel.model.sites == [5, 7, 8, 11, 17, 23]
    panel.view.scrollToBottom()
    row = panel.model.index(4)
    qtbot.waitUntil(lambda: "window" in row.data(REASON), timeout=PATIENCE)
    assert threading.current_thread() not in threads
    QTest.mouseClick(panel.view.viewport(), LEFT, PLAIN, panel.view.visualRect(row).center())
    assert window.document.selection == {17}
    qtbot.waitUntil(lambda: bool(window.inspector.buttons), timeout=PATIENCE)
    QTest.mouseClick(window.inspector.buttons[0], LEFT)
    assert row.data(REASON) == "…"
    qtbot.waitUntil(lambda: panel.model.sites == [5, 7, 8, 11, 23])


def test_the_other_problems_list_a_new_customer_as_unserved(window):
    for title in ("loading cost", "Production routing"):
        window.files.may_replace = lambda: True
        example(window, title)
        document = window.document
        assert not document.adapter.unserved(document.shown)
        press(window, "Ins")
        (new,) = document.adapter.unserved(document.shown)
        assert new == document.state.instance.n
        assert f"customer {new} " in document.adapter.reason(document.shown, new)
