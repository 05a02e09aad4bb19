"""One colour for each meaning, in light, dark and grey; and the widgets' palette."""

import html
from functools import cache
from typing import Literal, NamedTuple

from PySide6.QtGui import QColor, QGuiApplication, QPalette, qGray
from PySide6.QtWidgets import QApplication, QWidget

Mode = Literal["light", "dark", "grey"]


class Shades(NamedTuple):
    """One meaning's colour in each mode."""

    light: str
    dark: str
    grey: str


COLOURS = {
    "paper": Shades("#ffffff", "#1c1f24", "#ffffff"),
    "ink": Shades("#22262b", "#e4e7eb", "#111111"),
    "muted": Shades("#666e78", "#98a1ac", "#666666"),
    "faint": Shades("#b9c0c8", "#555d68", "#bbbbbb"),
    "grid": Shades("#eceff2", "#2a2e35", "#ededed"),
    "street": Shades("#d6dadf", "#383e47", "#dadada"),
    "main road": Shades("#c9cdd3", "#454c56", "#cecece"),
    # The schedule
    "ess": Shades("#0b63c5", "#5aa9ff", "#111111"),
    "lss": Shades("#e06c00", "#ff9d42", "#777777"),
    "timed": Shades("#34495e", "#c3d0de", "#333333"),  # any times but those of the ESS and LSS
    "window": Shades("#8793a3", "#7d8a9b", "#999999"),
    "expiry": Shades("#4a4038", "#d6cabb", "#444444"),
    "binding": Shades("#000000", "#ffffff", "#000000"),
    "bad": Shades("#d7191c", "#ff5c5c", "#000000"),  # a violation or an error
    # Quantities and costs by period or by route
    "produced": Shades("#3d4a5c", "#c3cddb", "#222222"),
    "delivered": Shades("#4f86b8", "#7fb2e0", "#777777"),
    "cost": Shades("#5a6472", "#aab4c2", "#444444"),
    # The user's doing
    "selected": Shades("#f2b900", "#ffd83d", "#9a9a9a"),
    "now": Shades("#7b2fbe", "#c792ff", "#000000"),
    "pinned": Shades("#4d5866", "#b4bfcc", "#555555"),
    "cursor": Shades("#14181d", "#f4f6f8", "#000000"),
    # A solver's move
    "added": Shades("#12912f", "#4cd964", "#111111"),
    "removed": Shades("#c81ec0", "#f678ee", "#555555"),
    "moved": Shades("#30363d", "#d5dae0", "#333333"),
    "rejected": Shades("#858585", "#8f8f8f", "#888888"),
    "tabu": Shades("#5c5470", "#b0a8c4", "#555555"),
    # Controls and messages
    "accent": Shades("#1f6fa8", "#56b4e9", "#444444"),
    "good": Shades("#00875f", "#2fc79b", "#333333"),
    "warning": Shades("#b87800", "#f0b73f", "#666666"),
    # Vehicles, runs and curves
    "series0": Shades("#0f8f8a", "#35c4bd", "#1a1a1a"),
    "series1": Shades("#6a44b0", "#a782f6", "#777777"),
    "series2": Shades("#8f9410", "#c9cf4a", "#555555"),
    "series3": Shades("#d564c3", "#e5acfa", "#8c8c8c"),
    "series4": Shades("#764a25", "#b58a68", "#a0a0a0"),
    "series5": Shades("#4dc0e2", "#abf3f4", "#2a2a2a"),
    "series6": Shades("#891f53", "#ce5e95", "#969696"),
    "series7": Shades("#2a297e", "#7c81c7", "#333333"),
}
"""The colour of each meaning. `scene` gives each its symbol and dash."""
_LEAST_CONTRAST = 110
TOGGLE = (
    "QToolButton:checked { background: rgba(31, 111, 168, 80); border: 1px solid #3f8fc8;"
    " border-radius: 3px }"
)
"""The style sheet of a button that stays down.

Fusion only darkens it, which cannot be seen on a dark ground.
"""


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def colour(name: str, dark: bool | None = None, alpha: int = 255) -> QColor:
    """A named colour, for the theme in force unless `dark` is given."""
    return shade(name, mode(dark), alpha)


def mode(dark: bool | None = None) -> Mode:
    """The mode of the screen, unless `dark` is given."""
    return "dark" if (is_dark() if dark is None else dark) else "light"


@cache
def shade(name: str, mode: Mode, alpha: int = 255) -> QColor:
    """A named colour in this mode."""
    made = QColor(getattr(COLOURS[name], mode))
    made.setAlpha(alpha)
    return made


@cache
def stands_out(name: str, mode: Mode) -> bool:
    """Whether text of this colour can be read on the paper, and the paper's colour on it."""
    ours, paper = (qGray(shade(one, mode).rgb()) for one in (name, "paper"))
    return abs(ours - paper) > _LEAST_CONTRAST


def tooltip(text: str) -> str:
    """Plain text as a tooltip: Qt would otherwise guess that `<b>` is markup."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """Plain text for a menu or a button, where `&` would mark a shortcut."""
    return text.replace("&", "&&")


def palette(dark: bool) -> QPalette:
    """The widgets' colours, for a theme that the user chose over the system's."""
    role = QPalette.ColorRole
    made = QPalette(
        QColor("#33383f" if dark else "#f0f1f3"), QColor("#272b31" if dark else "#f0f1f3")
    )
    for part in (role.Base, role.ToolTipBase):
        made.setColor(part, colour("paper", dark))
    for part in (role.Text, role.WindowText, role.ButtonText, role.ToolTipText):
        made.setColor(part, colour("ink", dark))
        made.setColor(QPalette.ColorGroup.Disabled, part, QColor("#6d7580" if dark else "#a3a9b1"))
    made.setColor(role.AlternateBase, QColor("#22262c" if dark else "#f7f8fa"))
    made.setColor(role.PlaceholderText, colour("muted", dark))
    made.setColor(role.Highlight, QColor("#1f6fa8"))
    made.setColor(role.HighlightedText, QColor("white"))
    made.setColor(role.Link, colour("accent", dark))
    return made


def use(name: str) -> None:
    """Follow the "system", or be "light" or "dark"."""
    QApplication.setPalette(palette(name == "dark") if name in ("light", "dark") else QPalette())
    for kind in ("QCheckBox", "QSlider"):
        QApplication.setPalette(_outlined(QApplication.palette()), kind)  # type: ignore[arg-type]
    QApplication.setPalette(_outlined(QApplication.palette(), filled=False), "QLineEdit")  # type: ignore[arg-type]


def _outlined(usual: QPalette, filled: bool = True) -> QPalette:
    """The palette with visible outlines.

    Fusion draws them darker than the window, so on a dark ground a box or a groove would vanish.
    """
    made = QPalette(usual)
    if is_dark():
        made.setColor(QPalette.ColorRole.Window, colour("muted"))
        for part in (QPalette.ColorRole.Base, QPalette.ColorRole.Button) if filled else ():
            made.setColor(part, colour("faint"))
    return made


def restyle(window: QWidget) -> None:
    """Set the style sheets again, for a widget with one keeps the colours that it began with."""
    for widget in window.findChildren(QWidget):
        if sheet := widget.styleSheet():
            widget.restyle() if hasattr(widget, "restyle") else widget.setStyleSheet(sheet)
