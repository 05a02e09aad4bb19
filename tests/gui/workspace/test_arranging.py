"""Moving panes with the mouse and the menus, and finding them again at the next start."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QMessageBox

from tests.gui.hands import LEFT, PLAIN, painted, pixels, press, settle
from travis.gui.document import opening
from travis.gui.shell import settings
from travis.gui.shell.window import Window
from travis.gui.workspace.layout import Side


def tab(window, key):
    group = window.workspace.group_of(key)
    return group.bar, group.bar.tabRect(group.keys.index(key)).center()


def pull(window, key, to):
    bar, start = tab(window, key)
    QTest.mousePress(bar, LEFT, PLAIN, start)
    QTest.mouseMove(bar, bar.mapFromGlobal(to))
    QTest.mouseRelease(bar, LEFT, PLAIN, bar.mapFromGlobal(to))
    settle()


def place(window, key):
    group = window.workspace.group_of(key)
    return group.rect().translated(group.mapToGlobal(QPoint()))


def places(window):
    return {tuple(group.keys): place(window, group.current) for group in window.workspace.groups}


def choose(window, key, *path):
    """Go through the pane's own menu."""
    QTest.mouseClick(window.workspace.group_of(key).more, LEFT)
    menu = popup = QApplication.activePopupWidget()
    for text in path:
        (entry,) = [entry for entry in menu.actions() if entry.text().replace("&", "") == text]
        menu = entry.menu()
    entry.trigger()
    popup.close()
    window.activateWindow()
    settle()


@pytest.fixture
def restart(window):
    opened = []

    def start_again():
        window.close()
        opened.append(Window(opening.example(opening.START)))
        opened[-1].resize(window.size())
        opened[-1].show()
        settle()
        return opened[-1]

    yield start_again
    for again in opened:
        again.close()
        again.deleteLater()


def test_a_tab_splits_a_pane_at_its_edge_and_joins_it_in_the_middle(window):
    before = place(window, "map")
    pull(window, "gantt", QPoint(before.center().x(), before.bottom() - 9))
    above, below = place(window, "map"), place(window, "gantt")
    assert (below.left(), below.width()) == (above.left(), above.width())
    assert below.top() > above.bottom()
    assert abs(below.height() - above.height()) <= 2
    pull(window, "gantt", above.center())
    assert window.workspace.group_of("map").keys == ["map", "gantt"]
    assert window.workspace.views["gantt"].isVisible()


def test_a_tab_pulled_out_of_the_window_floats_until_its_window_is_closed(window):
    before = places(window)
    pull(window, "map", window.frameGeometry().bottomRight() + QPoint(30, 30))
    floating = window.workspace.map.window()
    assert floating is not window
    assert painted(window.workspace.map.plot, "series0") > 100
    floating.close()
    settle()
    assert places(window) == before


def test_a_split_chart_is_a_second_view_with_its_own_zoom(window):
    choose(window, "map", "Split to the right")
    first, second = (window.workspace.panes[key].widget.plot for key in ("map", "map#2"))
    view = first.frame().view
    second.zoom(2)
    assert first.frame().view == view != second.frame().view
    assert painted(second, "series0") > 100
    choose(window, "map#2", "Close")
    assert "map#2" not in window.workspace.panes


def test_a_pane_moves_by_its_menu_and_a_closed_one_returns_to_its_place(window):
    choose(window, "inspector", "Move", "Right of", "Map")
    before = places(window)
    assert place(window, "inspector").left() > place(window, "map").right()
    bar, point = tab(window, "inspector")
    QTest.mouseClick(bar, Qt.MouseButton.MiddleButton, PLAIN, point)
    assert not window.inspector.isVisible()
    press(window, "Alt+4")
    assert places(window) == before


def test_a_pane_takes_all_the_room_and_gives_it_back(window):
    before = places(window)
    press(window, "Alt+0", "Z")
    assert place(window, "map").size() == window.workspace.size()
    assert window.workspace.map.plot.hasFocus()
    press(window, "Z")
    assert places(window) == before


def test_keys_mean_the_pane_whose_tab_was_clicked(window):
    before = places(window)
    bar, point = tab(window, "gantt")
    QTest.mouseDClick(bar, LEFT, PLAIN, point)
    assert list(places(window)) == [("gantt",)]
    press(window, "Z")
    assert places(window) == before
    bar, point = tab(window, "instance")
    QTest.mouseClick(bar, LEFT, PLAIN, point)
    press(window, "Z")
    assert window.parameters.isVisible() and len(places(window)) == 1


def test_a_hidden_view_draws_nothing(window):
    gantt, document = window.workspace.views["gantt"], window.document
    window.workspace.close_pane("gantt")
    scene = gantt.plot.picture
    document.apply("Edit", document.adapter.set_cells(document.state, {(1, "demand"): "5"}))
    settle()
    assert gantt.plot.picture is scene
    window.workspace.reveal("gantt")
    assert gantt.plot.picture is not scene


def test_the_panes_are_found_as_they_were_left_but_not_maximised(window, restart):
    workspace = window.workspace
    workspace.arrange("Plan the day")
    workspace.close_pane("inspector")
    workspace.move_pane("map", "gantt", Side.LEFT)
    workspace.float_pane("customers")
    settle()
    handle = workspace.group_of("map").parent().handle(1)
    QTest.mousePress(handle, LEFT)
    QTest.mouseMove(handle, handle.rect().center() + QPoint(-90, 0))
    QTest.mouseRelease(handle, LEFT)
    settle()
    assert place(window, "gantt").width() - place(window, "map").width() > 150
    before = {keys: box.size() for keys, box in places(window).items()}
    workspace.maximise("map")
    again = restart()
    assert {keys: box.size() for keys, box in places(again).items()} == before
    assert again.table.isVisible() and again.table.window() is not again
    again.menus.named["Reset the arrangement"].trigger()
    assert again.inspector.isVisible() and again.table.window() is again


def test_an_arrangement_of_ones_own_is_kept_reset_and_deleted(window, restart):
    window.workspace.close_pane("gantt")
    for name in ("debug", "R&D <b>"):
        window.menus.named["Save as a new arrangement"].trigger()
        dialog = window.findChildren(QInputDialog)[-1]
        dialog.setTextValue(name)
        dialog.accept()
    assert "comes with Travis" in window.findChild(QMessageBox).text()
    window.findChild(QMessageBox).accept()
    window.workspace.close_pane("map")
    again = restart()
    assert again.menus.layout.switches["R&D <b>"].isChecked()
    again.workspace.reset()
    assert (again.workspace.is_open("map"), again.workspace.is_open("gantt")) == (True, False)
    again.menus.named["Delete this arrangement"].trigger()
    assert list(again.menus.layout.switches) == ["Edit", "Debug", "Plan the day", "Present"]


@pytest.mark.parametrize("text", ["{", "[]", '{"name": [], "own": {"a": 1}, "layouts": {}}'])
def test_damaged_settings_give_the_usual_window(qtbot, text):
    settings.store().setValue("arrangements", text)
    window = Window(opening.example(opening.START))
    found = window.workspace.arrangements.name, window.workspace.is_open("map")
    window.close()
    window.deleteLater()
    assert found == ("Edit", True)


def test_stepping_brings_up_debug_unless_the_sentence_shows_or_the_user_declined(window):
    def after_a_step(name):
        window.workspace.arrange(name)
        window.debugger.stepped.emit()
        return window.workspace.arrangements.name, window.debugger.bar.isVisible()

    assert after_a_step("Edit") == ("Debug", True)
    assert after_a_step("Present") == ("Present", True)
    assert window.result.font().pointSizeF() > 1.3 * window.font().pointSizeF()
    window.menus.named["Stepping opens Debug"].trigger()
    assert after_a_step("Edit") == ("Edit", False)


def test_every_pane_follows_a_change_of_theme(window, qtbot):
    window.parameters.extras.click()
    window.workspace.float_pane("gantt")
    settle()
    try:
        for name, dark in (("dark", True), ("light", False)):
            window.set_theme(name)
            settle()
            for pane in window.workspace.panes.values():
                if pane.widget.isVisible():
                    brightness = np.median(pixels(pane.widget.grab().toImage()))
                    assert (pane.title, brightness < 128) == (pane.title, dark)
    finally:
        window.set_theme("system")
