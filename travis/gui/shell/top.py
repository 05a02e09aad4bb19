"""The rows above the panes: the result, and under it the tools or else the debugger's bar."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from travis.gui import theme
from travis.gui.debugger.assembly import Debugger
from travis.gui.panels.result import ResultBar
from travis.gui.shell.toolbar import Toolbar
from travis.gui.workspace.layout import Layout

LARGE_TEXT = 1.4
"""How much larger the text is for an audience."""
_ROOM_FOR_DAY = 86
"""The width that one row needs for all of a planner's controls, in heights of a line of text."""


def text_font(large: bool) -> QFont:
    font = QFont()
    if large:
        font.setPointSizeF(font.pointSizeF() * LARGE_TEXT)
    return font


class Top(QWidget):
    """The menus fill `tools`, `day` and `arrangements`."""

    def __init__(self, result: ResultBar, debugger: Debugger) -> None:
        super().__init__()
        self.tools = Toolbar()
        self.arrangements = QToolBar("Arrangements")
        self.day = QToolBar("Day")
        for bar in (self.tools, self.day, self.arrangements):
            bar.setIconSize(bar.iconSize() * 0.85)
            bar.setStyleSheet(f"QToolBar {{ border: none; spacing: 1px }} {theme.TOGGLE}")
        self._result = result
        self._debugger = debugger
        self._controls = _row(self.tools, debugger.strip)
        self._day_beside = False
        self.arrangements.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(_row(result, self.arrangements))
        column.addWidget(self._controls)
        column.addWidget(self.day)
        column.addWidget(debugger.bar)

    def follow(self, layout: Layout) -> None:
        self._controls.setVisible(not layout.steps)
        self._debugger.bar.setVisible(layout.steps)
        self._debugger.set_large(layout.large)
        self._result.setFont(text_font(layout.large))
        self.tools.planning = layout.day
        self.tools.suit(self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.tools.suit(self.width())
        self._place_day(self.width() >= _ROOM_FOR_DAY * self.fontMetrics().height())

    def _place_day(self, beside: bool) -> None:
        """The Day's buttons stand beside the tools, or in a narrow window under them."""
        if beside != self._day_beside:
            self._day_beside = beside
            hidden = self.day.isHidden()
            row = self._controls.layout()
            assert isinstance(row, QHBoxLayout)
            row.insertWidget(1, self.day) if beside else self._column.insertWidget(2, self.day)
            self.day.setHidden(hidden)


def _row(*widgets: QWidget) -> QFrame:
    """The part that is no toolbar takes the spare room."""
    row = QFrame()
    row.setObjectName("row")
    row.setStyleSheet("#row { border-bottom: 1px solid rgba(128, 128, 128, 90) }")
    line = QHBoxLayout(row)
    line.setContentsMargins(2, 0, 2, 0)
    line.setSpacing(0)
    for widget in widgets:
        line.addWidget(widget, 0 if isinstance(widget, QToolBar) else 1)
    return row
