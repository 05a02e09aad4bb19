"""The sheets' fonts, and breaking plain text into lines. Sizes are in the units of a page."""

import enum
import re
from collections.abc import Iterable

from PySide6.QtGui import QFont, QFontMetricsF, QTextLayout, QTextOption

from travis.gui import fonts

BODY = 11
"""The size of the usual text."""
LINE = 13.5
"""The height of one of its lines."""
_BREAKS = re.compile("\r\n|[\n\r\x0b\x0c\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Style(enum.Enum):
    """A size, and whether it is bold."""

    PLAIN = BODY, False
    STRONG = BODY, True
    SMALL = BODY - 1, False
    SMALL_STRONG = BODY - 1, True
    HEADING = BODY + 3, True
    TITLE = 2 * BODY, True

    def font(self) -> QFont:
        size, bold = self.value
        font = fonts.font(fonts.USUAL[0], size)
        font.setBold(bold)
        return font


class Typesetter:
    """Measures and breaks text. It belongs to the thread that made it."""

    def __init__(self) -> None:
        self._fonts = {style: style.font() for style in Style}
        self._metrics = {style: QFontMetricsF(font) for style, font in self._fonts.items()}
        self._widths: dict[tuple[str, Style], float] = {}

    def width(self, text: str, style: Style) -> float:
        if (text, style) not in self._widths:
            self._widths[text, style] = self._metrics[style].horizontalAdvance(text)
        return self._widths[text, style]

    def unbroken(self, text: str, style: Style) -> float:
        """The width at which only the text's own line breaks remain."""
        return max((self.width(part, style) for part in _paragraphs(text)), default=0)

    def longest_word(self, text: str, style: Style) -> float:
        return max((self.width(word, style) for word in text.split()), default=0)

    def lines(self, text: str, style: Style, room: float) -> list[str]:
        """All of the text: a word that is wider than the room is broken too."""
        return [line for part in _paragraphs(text) for line in self._broken(part, style, room)]

    def missing(self, texts: Iterable[str]) -> str:
        """The characters that no installed font has."""
        letters = {letter for text in texts if not text.isascii() for letter in text}
        has = self._metrics[Style.PLAIN].inFontUcs4
        return "".join(sorted(each for each in letters if each.isalpha() and not has(ord(each))))

    def _broken(self, text: str, style: Style, room: float) -> list[str]:
        if self.width(text, style) <= room:
            return [text]
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        layout = QTextLayout(text, self._fonts[style])
        layout.setTextOption(option)
        layout.beginLayout()
        units = text.encode("utf-16-le")  # in which Qt counts
        lines = []
        while (line := layout.createLine()).isValid():
            line.setLineWidth(room)
            start = 2 * line.textStart()
            part = units[start : start + 2 * line.textLength()]
            lines.append(part.decode("utf-16-le", "replace").rstrip())
        layout.endLayout()
        return lines


def _paragraphs(text: str) -> list[str]:
    parts = (_UNPRINTABLE.sub(" ", part).strip() for part in _BREAKS.split(text))
    return [part for part in parts if part]
