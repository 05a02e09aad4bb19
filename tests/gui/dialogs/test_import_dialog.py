"""The preview before a table or a Solomon file opens, driven by keys and clicks."""

from decimal import Decimal

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.formats.samples import CSV, SOLOMON
from travis.gui import theme
from travis.gui.dialogs.import_table import ImportDialog, ask_import

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def opened(qtbot, tmp_path):
    def open_dialog(text):
        (path := tmp_path / "orders.csv").write_text(text, encoding="utf-8")
        qtbot.addWidget(dialog := ImportDialog(None, path))
        dialog.show()
        settle(qtbot, dialog)
        return dialog

    return open_dialog


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.shown is not None and not dialog.worker.busy)
    qtbot.wait(20)


def typed(qtbot, dialog, name, text):
    qtbot.keyClicks(dialog.values.editors[name], text)
    assert not dialog.open_button.isEnabled()
    qtbot.waitUntil(dialog.open_button.isEnabled)


def test_the_user_maps_a_column_picks_the_plant_and_supplies_the_lifespan(qtbot, opened):
    dialog = opened("Shop,Wants,x,y\n<b>A</b>,3,10,20\nB,4,50,70\nC,5,90,10\n")
    assert not dialog.open_button.isEnabled()
    assert "demand is missing" in dialog.messages.toPlainText()
    assert dialog.grid.item(1, 0).text() == "<b>A</b>"

    qtbot.keyClicks(dialog.grid.boxes[1], "Dem")
    settle(qtbot, dialog)
    assert "pick one with “Plant”" in dialog.messages.toPlainText()

    plot = dialog.map.near.plot
    qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.pixel(50, 70).toPoint())
    settle(qtbot, dialog)
    image = plot.grab().toImage()
    assert image.pixelColor(plot.pixel(50, 70).toPoint()) == theme.colour("ink")
    assert image.pixelColor(plot.pixel(10, 20).toPoint()) == theme.colour("series0")

    typed(qtbot, dialog, "lifespan", "90")
    qtbot.mouseClick(dialog.open_button, LEFT)
    instance = dialog.reading.instance
    assert dialog.result() == dialog.DialogCode.Accepted
    assert ([site.name for site in instance.sites], instance.lifespan) == (
        ["B", "<b>A</b>", "C"],
        90,
    )


def test_swapped_degrees_are_plain_and_one_click_mends_them(qtbot, opened):
    dialog = opened("demand,lat,lon\n0,13.4,52.5\n1,13.4,52.6\n")
    assert dialog.map.world.isVisible()
    assert dialog.map.place.text().endswith("If swapped: 52.50° N, 13.40° E, near Berlin")
    qtbot.mouseClick(dialog.map.swap, LEFT)
    settle(qtbot, dialog)
    assert dialog.map.place.text().startswith("As read: 52.50° N, 13.40° E, near Berlin")
    assert dialog.reading.instance.sites[1][3:5] == (
        0,
        Decimal("13.343"),
    )  # 11.12 km north at 50 km/h


def test_solomons_assumptions_are_shown_and_can_be_changed(qtbot, opened):
    dialog = opened(SOLOMON)
    assert "the lifespan is the depot's closing time, 500" in dialog.messages.toPlainText()
    assert not dialog.grid.isVisible()
    typed(qtbot, dialog, "rpt", "0.5")
    assert dialog.reading.instance.rate == Decimal("11.1111")


def test_an_invalid_entry_cannot_be_opened(qtbot, opened):
    dialog = opened(CSV)
    qtbot.keyClicks(dialog.values.editors["capacity"], "lots")
    qtbot.waitUntil(lambda: "'lots' is not a number" in dialog.summary.text())
    qtbot.keyClick(dialog.values.editors["capacity"], Qt.Key.Key_Return)
    assert dialog.isVisible()
    assert dialog.reading is None


@pytest.mark.parametrize(("key", "customers"), [(Qt.Key.Key_Return, 3), (Qt.Key.Key_Escape, None)])
def test_asking_returns_the_reading_or_nothing(qtbot, tmp_path, key, customers):
    (path := tmp_path / "orders.csv").write_text(CSV, encoding="utf-8")

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog.reading is not None:
            qtbot.keyClick(dialog, key)

    timer = QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    reading = ask_import(None, path)
    timer.stop()
    assert (reading and reading.instance.n) == customers


def test_warnings_come_first_and_are_marked(opened):
    dialog = opened("name,x,y,demand,Gate\nDepot,0,0,0,\nA,30,0,2,08:00\n")
    first, second, *_ = dialog.messages.toPlainText().split("\n")
    assert first.startswith("⚠ Warning: 'Gate' holds clock times") and second.startswith("• ")
    assert "--" not in first
    assert "warnings" in dialog.summary.text() and dialog.open_button.isEnabled()


def test_degrees_in_one_column_can_be_swapped(qtbot, opened):
    dialog = opened("demand;latlong\n0;13.4, 52.5\n1;13.4, 52.6\n")
    qtbot.mouseClick(dialog.map.swap, LEFT)
    settle(qtbot, dialog)
    assert dialog.map.place.text().startswith("As read: 52.50° N, 13.40° E, near Berlin")
    assert dialog.grid.boxes[1].currentText() == "Longitude, latitude"
