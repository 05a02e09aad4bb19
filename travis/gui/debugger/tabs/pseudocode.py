"""The Pseudocode pane: what the method is, and the line and the variables of the shown step."""

import html
from collections import Counter
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.background import Refresher
from travis.gui.debugger.control.driver import Driver
from travis.gui.debugger.settings import Settings
from travis.gui.debugger.tabs.listing import Listing, marked_up
from travis.gui.debugger.tabs.steady import Steady
from travis.solvers.catalogue import Entry, find
from travis.solvers.protocol import Step, Variables


class PseudocodeTab(QWidget):
    """It describes the solver of the run on screen, or else the one that is chosen.

    `example_wanted` carries the entry whose example the user asks for.
    """

    example_wanted = Signal(object)

    def __init__(self, driver: Driver, settings: Settings) -> None:
        super().__init__()
        self.driver = driver
        self.settings = settings
        self.entry: Entry | None = None
        self.about = _rich_label()
        self.lesson = _rich_label()
        self.example = QPushButton("Open the teaching example")
        self.listing = Listing()
        self.variables = _rich_label()
        self._foot = Steady(self.variables)
        self.area = QScrollArea(widgetResizable=True)
        self._lit: int | None = None
        self._lay_out()
        self._refresher = Refresher(self, self._refresh)
        for signal in (driver.changed, settings.chosen, settings.document.task_changed):
            signal.connect(self._follow)
        self.listing.toggled.connect(self._toggle)
        self.example.clicked.connect(lambda: self.example_wanted.emit(self.entry))
        self._described: Entry | None = None
        self._follow()

    def _lay_out(self) -> None:
        self.example.setToolTip(
            theme.tooltip("A small instance on which this method does something worth watching.")
        )
        page = QWidget()
        rows = QVBoxLayout(page)
        rows.setContentsMargins(0, 0, 0, 4)
        rows.setSpacing(2)
        rows.addWidget(self.about)
        rows.addWidget(self.listing)
        rows.addWidget(self.lesson)
        rows.addStretch()
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.area.setWidget(page)
        self.area.setBackgroundRole(QPalette.ColorRole.Base)
        self.variables.setAccessibleName("The step's variables")
        self.variables.setAlignment(Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.area, 1)
        column.addWidget(self._foot)
        column.addWidget(self.example)

    def _follow(self) -> None:
        """A breakpoint on a line means nothing to another method, even while the pane is hidden."""
        entry = self._present_entry()
        other = self.entry is None or entry is None or entry.about != self.entry.about
        self.entry = entry
        if other and self.driver.breakpoints.lines:
            self.driver.set_breakpoints(replace(self.driver.breakpoints, lines=frozenset()))
        self._refresher.request()

    def _present_entry(self) -> Entry | None:
        if (run := self.driver.playhead.run) is None:
            return self.settings.entry
        try:
            return find(run.trace.request.solver, run.task.model)
        except InputError:
            return None

    def _toggle(self, number: int) -> None:
        breakpoints = self.driver.breakpoints
        self.driver.set_breakpoints(replace(breakpoints, lines=breakpoints.lines ^ {number}))

    def _refresh(self) -> None:
        driver = self.driver
        if self.entry != self._described:
            self._describe(self.entry)
        stepping = not driver.playhead.at_result and not driver.state.follows_best
        step = driver.step if stepping else None
        lit = step.line if step else None
        passes = _passes(driver.presenter.whole, driver.playhead.part) if step else {}
        self.listing.mark(lit, passes, driver.breakpoints.lines)
        self.variables.setText(_assignments(step.variables) if step else "")
        self.variables.setMinimumHeight(2 * self.variables.fontMetrics().lineSpacing() + 8)
        self._foot.setVisible(step is not None and bool(self.listing.lines or step.variables))
        self.example.setVisible(step is None and bool(self.entry and self.entry.example))
        if lit and lit != self._lit and lit <= len(self.listing.lines):
            self.layout().activate()  # type: ignore[union-attr]
            if self._lit is None:  # the description gives way to the lines
                self.area.verticalScrollBar().setValue(self.listing.y())
            self.area.ensureWidgetVisible(self.listing.lines[lit - 1], 0, 30)
        self._lit = lit or (self._lit if step else None)

    def _describe(self, entry: Entry | None) -> None:
        self._described = entry
        self.variables.clear()
        self._foot.reset()
        self._lit = None
        example = entry.example if entry else None
        self.about.setText(_about(entry) if entry else "This run's solver is not installed.")
        self.listing.setVisible(entry is not None)
        if entry:
            self.listing.show_method(entry.about)
        lesson = example.lesson if example else ""
        self.lesson.setText(f"<b>In the example:</b> {marked_up(lesson)}")
        self.lesson.setVisible(bool(lesson))
        self.area.verticalScrollBar().setValue(0)


def _about(entry: Entry) -> str:
    rows = [f"<b>{html.escape(entry.marked_title)}.</b> {marked_up(entry.description)}"]
    if entry.source:
        rows.append(f"<small>Source: {html.escape(entry.source)}</small>")
    if not entry.pseudocode:
        rows.append("This solver gives no pseudocode.")
    return "<br>".join(rows)


def _passes(whole: Step | None, part: int | None) -> dict[int, int]:
    """How often the iteration has passed each line, up to the part that is shown."""
    parts = whole.parts[: None if part is None else part + 1] if whole else ()
    return Counter(done.line for done in parts if done.line)


def _assignments(variables: Variables) -> str:
    texts = (
        (name, value if isinstance(value, str) else pretty(value)) for name, value in variables
    )
    return " &nbsp;·&nbsp; ".join(
        f"<i>{html.escape(name).replace(' ', '&nbsp;')}</i>&nbsp;=&nbsp;<b>{html.escape(text)}</b>"
        for name, text in texts
    )


def _rich_label() -> QLabel:
    label = QLabel(wordWrap=True, margin=4)
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setMinimumWidth(1)
    return label
