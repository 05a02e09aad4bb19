"""The Help menu's two pages."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from travis.core.version import __version__

_KEYS = {
    "Click, Shift+click": "Select. Click again for the next customer on the same spot",
    "Drag": "Move a site, a window or its end; on empty ground, select a rectangle",
    "Double-click": "Add a customer on the map, or edit a cell in all selected rows",
    "Wheel, right drag, F": "Zoom, pan, fit. Over an axis, the wheel zooms that axis alone",
    "V, A, L, H, G": "Tools: select, add, lasso, plan by hand, pan",
    "] and [, arrows": "Select the next or previous customer; nudge it on the map",
    "S, R, P, T": "Serve, reject, pin the customer, pin its tour. See the Plan menu",
    "Drag in the Gantt chart": "Reorder production, or move a delivery to another time or vehicle",
    "Y, D, Shift+D": "A view's layers and labels; play or pause the day; stop it",
    "Esc": "Abandon a drag, or select nothing",
    "F5, F10": "Run or pause the solver; take one step. See the Solve menu",
    "Z, double-click on a tab": "Maximise a pane, and back",
    "Drag a tab": "Move its pane beside or into another, or out of the window",
    "Ctrl+1 to 9, Alt+0 to 6": "Go to a chart; to the map or a panel. See View > Panes",
    "Ctrl+Alt+1 to 4": "Arrange the window to edit, debug, plan the day or present",
    "D, Y": "Play the day; choose a view's layers and labels",
}
_ABOUT = f"""<h3>Travis {__version__}</h3>
<p>A workbench for planning production and delivery together.</p>
<p>It holds the methods of Viergutz and Knust (after Armstrong, Gao and Lei),
of Tang, Zhang and Pan, of Moin and
Yuliana, and of Kyee and Moin, beside solvers of its own.</p>"""


def show_keys(parent: QWidget) -> None:
    row = "<tr><td style='white-space:pre'><b>{}</b></td><td style='white-space:pre'>{}</td></tr>"
    rows = "".join(row.format(*map(html.escape, entry)) for entry in _KEYS.items())
    _show(parent, "Mouse and keys", f"<table cellpadding='3'>{rows}</table>")


def show_about(parent: QWidget) -> None:
    _show(parent, "About Travis", _ABOUT)


def _show(parent: QWidget, title: str, text: str) -> None:
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, title, text, QMessageBox.StandardButton.Close, parent
    )
    box.setTextFormat(Qt.TextFormat.RichText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
