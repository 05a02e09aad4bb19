"""Where the four panels sit around the workspace, and how they give way to an enlarged chart."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

LEFT = Qt.DockWidgetArea.LeftDockWidgetArea
RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
ACROSS = Qt.Orientation.Horizontal
DOWN = Qt.Orientation.Vertical
LOW_WINDOW = 620
"""In a lower window, the Solver panel needs a side to itself."""


class Docks(list[QDockWidget]):
    def __init__(self, window: QMainWindow, *panels: QWidget) -> None:
        super().__init__()
        self.window = window
        self._before: QByteArray | None = None
        window.setTabPosition(LEFT | RIGHT, QTabWidget.TabPosition.North)
        for title, panel in zip(
            ("Instance", "Customers", "Solver", "Inspector"), panels, strict=True
        ):
            self.append(dock := QDockWidget(title, window))
            dock.setObjectName(title.lower())
            dock.setWidget(panel)

    def reset(self) -> None:
        window = self.window
        fields, table, _, inspector = self
        low = window.height() < LOW_WINDOW
        for dock in self:
            dock.setFloating(False)
            window.removeDockWidget(dock)
        for dock, side in zip(self, (LEFT, LEFT, RIGHT, LEFT if low else RIGHT), strict=True):
            window.addDockWidget(side, dock)
            dock.show()
        if low:
            window.tabifyDockWidget(fields, table)
            window.resizeDocks(self, [310, 310, 280, 310], ACROSS)
            window.resizeDocks([table, inspector], [200, 230], DOWN)
        else:
            window.resizeDocks(self, [328, 328, 310, 310], ACROSS)
            window.resizeDocks(self, [100, 900, 580, 420], DOWN)

    def fit_fields(self) -> None:
        """Give the table the room that the instance's fields do not need."""
        fields, table = self[:2]
        if not self.window.tabifiedDockWidgets(fields):
            needed = fields.sizeHint().height()
            self.window.resizeDocks(
                [fields, table], [needed, fields.height() + table.height() - needed], DOWN
            )

    def set_aside(self, aside: bool) -> None:
        """Hide the panels, or bring them back as they were."""
        if aside and self._before is None:
            self._before = self.window.saveState()
            for dock in self:
                dock.hide()
        elif not aside and self._before is not None:
            self.window.restoreState(self._before)
            self._before = None
