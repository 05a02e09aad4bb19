"""Colours for light and dark, after Okabe and Ito's palette for colour-blind readers, and icons."""

import html
from functools import cache

from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

COLOURS = {
    "paper": ("#ffffff", "#1c1f24"),
    "ink": ("#22262b", "#e4e7eb"),
    "muted": ("#737b85", "#98a1ac"),
    "faint": ("#b9c0c8", "#555d68"),
    "grid": ("#eceff2", "#2a2e35"),
    "ess": ("#0072b2", "#56b4e9"),
    "lss": ("#d1402a", "#ff7a61"),
    "selected": ("#e01b24", "#ff5c5c"),
    "good": ("#00875f", "#2fc79b"),
    "warning": ("#b87800", "#f0b73f"),
    "bad": ("#b5179e", "#f57ae0"),
    "series0": ("#0072b2", "#56b4e9"),
    "series1": ("#d98e00", "#f0b73f"),
    "series2": ("#009e73", "#2fc79b"),
    "series3": ("#c267a0", "#e39ac6"),
    "series4": ("#3fa3dc", "#a6dcf7"),
    "series5": ("#8c5a2b", "#c9966b"),
    "series6": ("#6a51a3", "#a995e0"),
    "series7": ("#8a8f00", "#d9d34a"),
}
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
    return _colour(name, is_dark() if dark is None else dark, alpha)


@cache
def _colour(name: str, dark: bool, alpha: int) -> QColor:
    made = QColor(COLOURS[name][dark])
    made.setAlpha(alpha)
    return made


def icon(name: str) -> QIcon:
    """A Material Design icon, such as `content-save`, in the palette's text colour."""
    import qtawesome

    # qtawesome caches by its arguments, so the colours must be among them.
    groups = (QPalette.ColorGroup.Active, QPalette.ColorGroup.Disabled)
    usual, disabled = (
        QGuiApplication.palette().color(group, QPalette.ColorRole.Text).name() for group in groups
    )
    found: QIcon = qtawesome.icon(f"mdi6.{name}", color=usual, color_disabled=disabled)
    return found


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
    made.setColor(role.Link, colour("ess", dark))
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
