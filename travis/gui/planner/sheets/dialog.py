"""The sheets as they will be printed, with the printer one click away."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
)

from travis.core.errors import TravisError
from travis.core.words import counted
from travis.gui.background import Worker
from travis.gui.document.state import Shown
from travis.gui.forms import plain_label, resize_within_screen, sentence
from travis.gui.planner.host import Host
from travis.gui.planner.sheets import output
from travis.gui.planner.sheets.handout import Handout
from travis.gui.planner.sheets.preview import Preview
from travis.gui.shell import settings
from travis.gui.shell.file_dialogs import ask_save
from travis.planner.sheets.catalogue import maker_for
from travis.planner.sheets.columns import own_headers
from travis.planner.sheets.contents import Sheet

_PRINTER = "sheets/printer"
_LEFT_OUT = "sheets/left-out"
_SIDE_WIDTH = 230


def show_sheets(host: Host) -> None:
    """Open the dialog on the plan that is on show or under way, or say why there is none."""
    shown = host.document.shown
    try:
        maker_for(shown.instance)
    except TravisError as error:
        host.document.refused.emit(str(error))
        return
    if _is_planning(host) or (shown.plan is not None and shown.problem.served(shown.plan)):
        SheetsDialog(host).open()
    else:
        host.document.refused.emit("there is no plan to hand out yet: make one first (F5)")


def _is_planning(host: Host) -> bool:
    return host.debugger.driver.state.follows_best or host.debugger.live.busy


def installed_printers() -> list[str]:
    """The default one first. Asking may take seconds."""
    default = QPrinterInfo.defaultPrinterName()
    return sorted(QPrinterInfo.availablePrinterNames(), key=lambda name: name != default)


def printer_named(name: str) -> QPrinter:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPrinterName(name)
    return printer


class SheetsDialog(QDialog):
    """It waits for a run to end, so that the plan that is handed out is the one that stays."""

    def __init__(self, host: Host) -> None:
        super().__init__(host.window)
        self.setWindowTitle("The sheets")
        self.handout: Handout | None = None
        self._host = host
        self._headers = own_headers(host.document.state.instance)
        self._stem = host.files.stem
        self._waiting = QTimer(self, interval=50)
        self._paper = output.page_layout()
        self.sheets = QListWidget()
        self.columns = QListWidget()
        self.preview = Preview(self._paper)
        self.message = plain_label()
        self.stop_button = QPushButton("&Take the best plan so far")
        self.printers = QComboBox(placeholderText="No printer")
        self.print_button = QPushButton("&Print")
        self.setup_button = QPushButton("Print with &options…")
        self.pdf_button = QPushButton("Save as P&DF…")
        self.excel_button = QPushButton("Save for &Excel…")
        self.close_button = QPushButton("Close")
        self.maker = Worker(self)
        self.finder = Worker(self)
        self.writer = Worker(self)
        left_out = settings.store().value(_LEFT_OUT, [], list)
        for header in self._headers:
            _add(self.columns, header, header not in left_out)  # type: ignore[operator]
        self._arrange()
        self._connect()
        resize_within_screen(self, 1100, 900)
        self.finder.call(installed_printers)
        self._make()

    def chosen(self) -> list[Sheet]:
        sheets = self.handout.sheets.sheets if self.handout else ()
        return [sheet for sheet, on in zip(sheets, _ticks(self.sheets), strict=False) if on]

    def done(self, result: int) -> None:
        if self.writer.busy:  # closing would leave half a job at the printer
            return
        self._waiting.stop()
        for worker in self.findChildren(Worker):
            worker.shutdown(0)
        super().done(result)
        self.deleteLater()

    def _arrange(self) -> None:
        self.sheets.setAccessibleName("The sheets to hand out")
        self.columns.setAccessibleName("Your own columns on the sheets")
        self.printers.setAccessibleName("Printer")
        side = QVBoxLayout()
        side.addWidget(plain_label("Sheets"))
        side.addWidget(self.sheets, 3)
        if self.columns.count():
            side.addWidget(plain_label("Your columns on them"))
            side.addWidget(self.columns, 2)
        for listing in (self.sheets, self.columns):
            listing.setFixedWidth(_SIDE_WIDTH)
        body = QHBoxLayout()
        body.addLayout(side)
        body.addWidget(self.preview, 1)
        foot = QHBoxLayout()
        foot.addWidget(self.pdf_button)
        foot.addWidget(self.excel_button)
        foot.addStretch()
        for widget in (self.printers, self.print_button, self.setup_button, self.close_button):
            foot.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addLayout(body, 1)
        news = QHBoxLayout()
        news.addWidget(self.message, 1)
        news.addWidget(self.stop_button)
        layout.addLayout(news)
        layout.addLayout(foot)

    def _connect(self) -> None:
        self._waiting.timeout.connect(self._make)
        self.stop_button.clicked.connect(lambda: self._host.debugger.driver.stop())
        self.maker.produced.connect(lambda show: show())
        self.finder.produced.connect(self._offer_printers)
        self.writer.produced.connect(self._written)
        for worker in (self.maker, self.writer, self.preview.worker):
            worker.failed.connect(self._failed)
        self.sheets.currentRowChanged.connect(self._turn_to)
        self.sheets.itemChanged.connect(self._offer)
        self.columns.itemChanged.connect(self._choose_columns)
        self.print_button.clicked.connect(self._print)
        self.setup_button.clicked.connect(self._print_with_options)
        self.pdf_button.clicked.connect(lambda: self._save({"PDF": ".pdf"}))
        self.excel_button.clicked.connect(lambda: self._save({"Excel": ".xlsx"}))
        self.close_button.clicked.connect(self.reject)

    def _left_out(self) -> list[str]:
        ticks = zip(self._headers, _ticks(self.columns), strict=True)
        return [header for header, ticked in ticks if not ticked]

    def _choose_columns(self) -> None:
        settings.store().setValue(_LEFT_OUT, self._left_out())
        self._make()

    def _make(self) -> None:
        self.handout = None
        self._offer()
        planning = _is_planning(self._host)
        self.stop_button.setVisible(planning)
        self.message.setText("The plan is still being made…" if planning else "Laying out…")
        if planning:
            self._waiting.start()
            return
        self._waiting.stop()
        shown = replace(self._host.document.shown, defer=None)
        self.maker.call(partial(self._made, shown, self._left_out()))

    def _made(self, shown: Shown, left_out: Sequence[str]) -> Callable[[], None]:
        """On the worker's thread."""
        handout = Handout(shown, self._stem, left_out)
        return partial(self._show, handout, output.font_warnings(handout.sheets.sheets))

    def _show(self, handout: Handout, warnings: Sequence[str]) -> None:
        self.handout = handout
        if not self.sheets.count():
            for sheet in handout.sheets.sheets:
                _add(self.sheets, sheet.title, True)
            self.sheets.setCurrentRow(0)
        self._turn_to(self.sheets.currentRow())
        lines = list(map(sentence, warnings))
        if handout.violations:
            lines.insert(0, f"⚠ This plan breaks {counted(len(handout.violations), 'rule')}.")
        self.message.setText("\n".join(lines))
        self._offer()

    def _turn_to(self, index: int) -> None:
        if self.handout is not None and index >= 0:
            self.preview.show_sheet(self.handout, self.handout.sheets.sheets[index])

    def _offer_printers(self, names: Sequence[str]) -> None:
        self.printers.addItems(names)
        last = self.printers.findText(str(settings.store().value(_PRINTER, "")))
        self.printers.setCurrentIndex(max(last, 0) if names else -1)
        self._offer()

    def _offer(self) -> None:
        ready = bool(self.chosen()) and not self.writer.busy
        has_printer = self.printers.count() > 0
        for button in (self.pdf_button, self.excel_button, self.setup_button):
            button.setEnabled(ready)
        self.printers.setEnabled(has_printer)
        self.print_button.setEnabled(ready and has_printer)
        (self.print_button if has_printer else self.pdf_button).setDefault(True)

    def _printer(self) -> QPrinter:
        printer = printer_named(self.printers.currentText())
        printer.setDocName(self._stem)
        printer.setDuplex(QPrinter.DuplexMode.DuplexNone)  # or two drivers would share a leaf
        printer.setPageMargins(self._paper.margins(), self._paper.units())
        return printer

    def _print(self) -> None:
        self._send(self._printer())

    def _print_with_options(self) -> None:
        printer = self._printer()
        dialog = QPrintDialog(printer, self)
        accepted = dialog.exec()
        dialog.deleteLater()
        if accepted:
            self._send(printer)

    def _send(self, printer: QPrinter) -> None:
        assert self.handout is not None
        settings.store().setValue(_PRINTER, printer.printerName())
        self._write(partial(_printed, self.handout, self.chosen(), printer))

    def _save(self, kinds: dict[str, str]) -> None:
        assert self.handout is not None
        if chosen := ask_save(self, "Save the sheets", f"{self._stem}-sheets", kinds):
            path = chosen[0]
            save = partial(output.save, self.handout, self.chosen(), path, self._paper)
            self._write(partial(_saved, save, path))

    def _write(self, work: Callable[[], str]) -> None:
        self.message.setText("Working…")
        self.writer.call(work)
        self._offer()

    def _written(self, outcome: str) -> None:
        self.writer.shutdown()
        self._host.document.mark_handed_out()
        self._host.document.said.emit(outcome)
        self.accept()

    def _failed(self, reason: str) -> None:
        self.message.setText(f"⚠ {sentence(reason)}")
        self._offer()


def _printed(handout: Handout, sheets: Sequence[Sheet], printer: QPrinter) -> str:
    ranges = printer.pageRanges()
    count = output.send(handout, sheets, printer, lambda n: ranges.isEmpty() or ranges.contains(n))
    if printer.printerState() == QPrinter.PrinterState.Error:
        raise TravisError("the printer reported an error; the sheets may not have come out")
    return f"Sent {counted(count, 'page')} to {printer.outputFileName() or printer.printerName()}"


def _saved(save: Callable[[], object], path: Path) -> str:
    save()
    return f"Wrote {path}"


def _add(listing: QListWidget, text: str, ticked: bool) -> None:
    item = QListWidgetItem(text)
    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
    listing.addItem(item)


def _ticks(listing: QListWidget) -> Iterator[bool]:
    for row in range(listing.count()):
        yield listing.item(row).checkState() == Qt.CheckState.Checked
