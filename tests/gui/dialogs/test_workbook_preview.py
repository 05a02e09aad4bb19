"""A planner's workbook in the preview, and the ways to start without one."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.formats.workbooks import ORDERS, kitchen
from tests.gui.dialogs.test_import_dialog import settle
from travis.formats import catalogue
from travis.gui.dialogs.import_table import ImportDialog
from travis.gui.planner.workbook import actions

LEFT = Qt.MouseButton.LeftButton


def shown(qtbot, path, *options):
    qtbot.addWidget(dialog := ImportDialog(None, path, *options))
    dialog.show()
    settle(qtbot, dialog)
    return dialog


def tick(qtbot, dialog, name):
    box = dialog.offers.boxes[name]
    qtbot.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))
    settle(qtbot, dialog)


def test_corrections_to_any_sheet_fit_the_next_day_s_workbook(qtbot, tmp_path):
    odd = [["Wheels", "Big", "Small"], ["<b>A</b>", 70, 7]]
    dialog = shown(qtbot, kitchen(tmp_path / "monday.xlsx", Vans=None, Odd=odd))
    tabs = dialog.sheets.tabs
    titles = [tabs.tabText(k) for k in range(tabs.count())]
    assert titles == ["Orders", "Ovens (lines)", "Products", "Odd (not read)"]
    assert dialog.summary.text() == "2 orders (35 trays), 1 vehicle, 2 lines, 2 products."

    qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(3).center())
    qtbot.keyClicks(dialog.sheets.kind, "V")
    settle(qtbot, dialog)
    assert "no column holds the capacity" in dialog.messages.toPlainText()
    qtbot.keyClicks(dialog.sheets.other.boxes[1], "Cap")
    settle(qtbot, dialog)
    tick(qtbot, dialog, "lines_open_with_plant")
    day = dialog.reading.instance
    assert (day.capacities, day.vehicles[0].name, day.lines[0].opens) == ((70,), "<b>A</b>", 0)

    moved = [["Wheels", "Small", "Big"], ["A", 7, 80]]
    tuesday = kitchen(tmp_path / "tuesday.xlsx", Orders=ORDERS[:3], Vans=None, Odd=moved)
    day = catalogue.read(tuesday, dialog.options()).instance
    assert (day.n, day.capacities, day.lines[0].opens) == (1, (80,), 0)

    again = shown(qtbot, kitchen(tmp_path / "wednesday.xlsx"), dialog.options())
    assert "no sheet 'Odd'" in again.messages.toPlainText() and again.reading is None
    qtbot.mouseClick(again.reset, LEFT)
    qtbot.waitUntil(again.open_button.isEnabled)
    assert again.reading.instance.capacities == (110, 50)


def test_a_table_of_clock_times_gets_its_units_and_is_offered_the_rest(qtbot, tmp_path):
    (path := tmp_path / "day.csv").write_text(
        "Name,x,y,Pallets,From,To,Service\nPlant,0,0,0,06:00,17:00,10\nA,3,4,4,07:00,10:00,20\n"
    )
    dialog = shown(qtbot, path)
    day = dialog.reading.instance
    assert (day.units.clock, day.units.load, day.lines, day.vehicles) == (True, "pallets", (), ())
    assert "use “The plant's service time is the loading time”" in dialog.messages.toPlainText()
    tick(qtbot, dialog, "plant_service_as_loading")
    assert dialog.reading.instance.vehicle(1).loading == 10
    qtbot.keyClicks(dialog.file.editors["problem"], "l")
    assert (dialog.options().problem, dialog.options().planner) == ("loading", None)


def test_file_new_offers_an_empty_workbook_and_an_empty_day(qtbot, window, tmp_path, monkeypatch):
    path = tmp_path / "new.xlsx"
    monkeypatch.setattr(actions, "ask_save", lambda *_: (path, "Excel"))
    window.menus.named["Empty workbook to fill in"].trigger()
    assert catalogue.needs_preview(path)

    def answer():
        form = QApplication.activeModalWidget()
        place = form.form.editors["place"]
        qtbot.keyClick(place, Qt.Key.Key_Return)
        refusals.append(form.form.error.text())
        qtbot.keyClicks(place, "53.8, -1.5")
        qtbot.keyClick(place, Qt.Key.Key_Return)

    refusals = []
    QTimer.singleShot(0, answer)
    window.menus.named["Empty day, to type in here"].trigger()
    day = window.document.state.instance
    assert "latitude and then the longitude" in refusals[0]
    assert (day.n, day.sites[0][1:3], day.units.clock) == (0, (360, 960), True)
    assert tuple(map(float, day.geometry.degrees(0))) == (53.8, -1.5)
