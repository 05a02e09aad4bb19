"""A planner's shortest path: monday.xlsx from Open to printed sheets, by real mouse events.

The file dialog is Qt's own, and begins in the workbook's folder. A printer that writes a PDF stands
in for the default printer.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFileDialog, QToolBar, QWidget

from benchmarks.common import parser, table
from benchmarks.judged import compile_kernels
from travis.gui import app
from travis.gui.dialogs.import_table import ImportDialog
from travis.gui.document import opening
from travis.gui.planner.sheets import dialog as sheets
from travis.gui.shell import settings
from travis.gui.shell.window import Window

W = TypeVar("W", bound=QWidget)
Wait = Callable[[], object]

MOST_CLICKS = 10
PATIENCE_SECONDS = 120
STEADY_LOOKS = 4
"""As a person does, it clicks only on what has stood still for a moment."""
LEFT = Qt.MouseButton.LeftButton


class Counter(QObject):
    """Counts what reaches the application's windows, whoever sends it."""

    def __init__(self) -> None:
        super().__init__()
        self.presses = 0
        self.double_clicks = 0
        self.keys = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched.isWindowType():
            self.presses += event.type() == QEvent.Type.MouseButtonPress
            self.double_clicks += event.type() == QEvent.Type.MouseButtonDblClick
            self.keys += event.type() == QEvent.Type.KeyPress
        return False


def click(widget: QWidget, at: QPoint | None = None, twice: bool = False) -> None:
    """Through the widget's window, so that a hidden or covered widget gets nothing.

    It comes from the event loop, since it may open a dialog and not return until that closes.
    """
    top = widget.window()
    place = widget.mapTo(top, widget.rect().center() if at is None else at)
    send = QTest.mouseDClick if twice else QTest.mouseClick
    QTimer.singleShot(0, lambda: send(top.windowHandle(), LEFT, pos=place))


def button_of(bar: QToolBar, action: QAction) -> QWidget:
    button = bar.widgetForAction(action)
    if button is None or not button.isVisible():
        sys.exit(f"there is no button for {action.iconText()}")
    return button


def showing(kind: type[W]) -> W | None:
    dialog = QApplication.activeModalWidget()
    return dialog if isinstance(dialog, kind) else None


def listed(dialog: QFileDialog, name: str) -> tuple[QAbstractItemView, QPoint] | None:
    for view in dialog.findChildren(QAbstractItemView):
        if view.isVisible() and view.objectName() in ("listView", "treeView"):
            model = view.model()
            for row in range(model.rowCount(view.rootIndex())):
                if (index := model.index(row, 0, view.rootIndex())).data() == name:
                    return view, view.viewport().mapToParent(view.visualRect(index).center())
    return None


def path_to_paper(window: Window, workbook: Path) -> Iterator[Wait]:
    """The planner's clicks. It yields what it waits for in between."""
    named = window.menus.named
    click(button_of(window.top.tools, named["Open"]))
    yield lambda: (chooser := showing(QFileDialog)) and listed(chooser, workbook.name)
    files = showing(QFileDialog)  # kept, because its parts' wrappers end with its own
    click(*listed(files, workbook.name), twice=True)
    yield lambda: (preview := showing(ImportDialog)) and preview.open_button.isEnabled()
    click(showing(ImportDialog).open_button)
    yield lambda: window.document.title.startswith(workbook.stem) and window.top.day.isVisible()
    click(button_of(window.top.day, named["Print the sheets"]))
    yield lambda: (dialog := showing(sheets.SheetsDialog)) and dialog.print_button.isEnabled()
    click(showing(sheets.SheetsDialog).print_button)
    yield lambda: not showing(sheets.SheetsDialog)


def follow(path: Iterator[Wait]) -> bool:
    """Run the event loop to the path's end. False if it got stuck."""
    loop = QEventLoop()
    waiting: list[Wait | None] = [lambda: True]
    seen: list[bool] = []
    deadline = time.monotonic() + PATIENCE_SECONDS

    def look() -> None:
        seen.append(bool(waiting[0] and waiting[0]()))
        if sum(seen[-STEADY_LOOKS:]) == STEADY_LOOKS:
            seen.clear()
            waiting[0] = next(path, None)
        if waiting[0] is None or time.monotonic() > deadline:
            if dialog := QApplication.activeModalWidget():
                dialog.close()
            loop.quit()

    timer = QTimer(interval=50)
    timer.timeout.connect(look)
    timer.start()
    loop.exec()
    timer.stop()
    return waiting[0] is None


def use_file_printer(paper: Path) -> None:
    def printer_named(name: str) -> QPrinter:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setOutputFileName(str(paper))
        return printer

    sheets.installed_printers = lambda: ["a printer"]
    sheets.printer_named = printer_named


def measure(workbook: Path, paper: Path) -> list[Any]:
    application = app.application()
    application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    paper.unlink(missing_ok=True)
    use_file_printer(paper)
    settings.remember(workbook)
    window = Window(opening.example(opening.START))
    window.resize(1366, 768)
    window.show()
    QTest.qWaitForWindowExposed(window)
    counter = Counter()
    application.installEventFilter(counter)
    began = time.perf_counter()
    arrived = follow(path_to_paper(window, workbook))
    seconds = time.perf_counter() - began
    application.removeEventFilter(counter)
    result = window.result.text()
    window.files.may_replace = lambda: True
    window.close()
    if not arrived or not paper.is_file():
        sys.exit(f"{workbook.name}: nothing was printed")
    pages = paper.read_bytes().count(b"/Type /Page\n")
    clicks = counter.presses - counter.double_clicks
    return [workbook.name, clicks, counter.presses, counter.keys, seconds, pages, result]


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("--keep", type=Path, help="where to leave the printed sheets, as a PDF")
    given = flags.parse_args()
    workbook = given.data / "planner" / "monday.xlsx"
    if not workbook.is_file():
        sys.exit(f"skipped: {workbook} is absent; name the folder of public data with --data")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    compile_kernels()
    with tempfile.TemporaryDirectory() as home:
        os.environ["TRAVIS_HOME"] = home
        row = measure(workbook, given.keep or Path(home) / "sheets.pdf")
    header = ["workbook", "clicks", "with a double click as two", "keys", "seconds", "pages"]
    table([*header, "result"], [row])
    if row[2] > MOST_CLICKS or row[3]:
        sys.exit(f"the floor is {MOST_CLICKS} clicks and no key")


if __name__ == "__main__":
    main()
