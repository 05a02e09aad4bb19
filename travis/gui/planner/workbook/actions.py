"""Starting a planner's day: from the example, from an empty workbook, or from nothing."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from travis.core.errors import TravisError
from travis.core.files import write_atomically
from travis.formats.examples import kitchen_workbook
from travis.gui.dialogs.import_table import ask_import
from travis.gui.document import opening
from travis.gui.document.document import opening_state
from travis.gui.forms import complain
from travis.gui.planner.workbook.plant_form import PlantForm
from travis.gui.shell.file_dialogs import ask_save
from travis.gui.shell.files import Files


def open_example(files: Files) -> None:
    """Like a user's workbook, but its folder is not remembered as the place to save in."""
    path = kitchen_workbook()
    if reading := ask_import(files.window, path):
        _begin(files, opening.from_reading(reading, path)._replace(notices=()))


def start_empty_day(files: Files) -> None:
    form = PlantForm(files.window)
    form.exec()
    form.deleteLater()
    if form.day is not None:
        advice = (
            "add orders with Day > Add an order, and vehicles, lines and products in their tables"
        )
        _begin(files, opening.Opened(opening_state(form.day), "Untitled", notices=[advice]))


def _begin(files: Files, opened: opening.Opened) -> None:
    if files.show(opened):
        files.file_opened.emit()


def save_empty_workbook(files: Files) -> None:
    from travis.formats.perishable.day.template import empty_workbook  # loads openpyxl

    chosen = ask_save(files.window, "Save an empty workbook", "orders", {"Excel": ".xlsx"})
    if chosen is None:
        return
    path = chosen[0]
    try:
        write_atomically(path, empty_workbook())
    except TravisError as error:
        complain(files.window, "The workbook was not written.", str(error))
    else:
        _offer(files, path, f"Wrote {path.name}. Fill it in, save it, and then open it here.")


def _offer(files: Files, path: Path, text: str) -> None:
    answers = {
        "Edit it in a spreadsheet": partial(_edit, files, path),
        "Open it here": partial(files.open, path),
        "Dismiss": lambda: None,
    }
    files.offered.emit(text, answers)


def _edit(files: Files, path: Path) -> None:
    if QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        _offer(files, path, f"When {path.name} is filled in and saved, open it here.")
    else:
        _offer(files, path, f"No spreadsheet program was found. The workbook is {path}.")
