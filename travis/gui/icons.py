"""Material Design icons, drawn from the font that QtAwesome ships.

Importing that package would slow the window's start, since it wraps all of Qt and
loads every font. So only its data is used, as long as that is where it has always been.
"""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QGuiApplication,
    QIcon,
    QIconEngine,
    QPainter,
    QPalette,
    QPixmap,
)

_FILES = "fonts/materialdesignicons6-webfont*"
_GLYPH_SHARE = 0.875
"""Of the icon's height, as QtAwesome has it."""


def icon(name: str) -> QIcon:
    """An icon such as `content-save`, in the palette's text colour."""
    family, codes = _font()
    if name in codes:
        return QIcon(_Glyph(family, chr(int(codes[name], 16))))
    import qtawesome

    usual, disabled = (_colour(mode) for mode in (QIcon.Mode.Normal, QIcon.Mode.Disabled))
    found: QIcon = qtawesome.icon(f"mdi6.{name}", color=usual, color_disabled=disabled)
    return found


@cache
def _font() -> tuple[str, dict[str, str]]:
    """The font's family, and each icon's code. There are no codes if the files are not found."""
    spec = find_spec("qtawesome")
    files = Path(spec.origin).parent.glob(_FILES) if spec and spec.origin else ()
    found = {path.suffix: path for path in files}
    if {".ttf", ".json"} <= found.keys():
        number = QFontDatabase.addApplicationFont(str(found[".ttf"]))
        for family in QFontDatabase.applicationFontFamilies(number):
            return family, json.loads(found[".json"].read_bytes())
    return "", {}


def _colour(mode: QIcon.Mode) -> str:
    groups = QPalette.ColorGroup
    group = groups.Disabled if mode == QIcon.Mode.Disabled else groups.Active
    return QGuiApplication.palette().color(group, QPalette.ColorRole.Text).name()


class _Glyph(QIconEngine):
    def __init__(self, family: str, character: str) -> None:
        super().__init__()
        self._family = family
        self._character = character

    def clone(self) -> QIconEngine:
        return _Glyph(self._family, self._character)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        font = QFont(self._family)
        font.setPixelSize(max(1, round(_GLYPH_SHARE * rect.height())))
        painter.save()
        painter.setFont(font)
        painter.setPen(_colour(mode))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._character)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        if not pixmap.isNull():
            with QPainter(pixmap) as painter:
                self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap
