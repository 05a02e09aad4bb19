"""Scenes as figures for a paper: PNG, SVG or PDF at a printed size. No display is needed."""

import html
import math
import os
import re
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.formats.endings import figure_ending
from travis.gui import fonts, theme
from travis.gui.figure_style import MM_PER_INCH, POINTS_PER_INCH, TEXT, FigureStyle, Size, in_pixels
from travis.gui.scene import Scene
from travis.gui.views.paint.page import Page
from travis.gui.views.subject import Subject

MOST_PIXELS = 100_000_000
_PDF_DPI = 1200
_MEDIA_BOX = re.compile(rb"(?<=Box \[0 0 )[0-9.]+ [0-9.]+(?=\])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Figure:
    """A scene laid out in a style. Any thread may make and draw one."""

    def __init__(
        self, subject: Subject | Scene, style: FigureStyle, footer: int | None = None
    ) -> None:
        require_application()
        scene, switches, selection, part = (
            Subject(subject) if isinstance(subject, Scene) else subject
        )
        scene = replace(switches, labels=style.labels).apply(scene)
        self.style = style
        self._unit = style.font_size / TEXT * MM_PER_INCH / POINTS_PER_INCH  # in millimetres
        self._page = Page(
            scene if style.note else replace(scene, note=""),
            fonts.font(style.font, TEXT),
            style.width_mm / self._unit,
            None if style.height_mm is None else style.height_mm / self._unit,
            mode="grey" if style.grey else "light",
            explained=style.legend,
            selection=selection,
            part=part,
            footer=footer,
        )
        self.millimetres = style.width_mm, self._page.height * self._unit

    def save(self, path: Path) -> None:
        """Write it in the format that the ending names."""
        write = {".png": self.png, ".svg": self.svg, ".pdf": self.pdf}[figure_ending(path)]
        write_atomically(path, write())

    def pixels(self, dpi: float | None = None) -> Size:
        per_mm = (dpi or self.style.dpi) / MM_PER_INCH
        width, height = (max(1, round(side * per_mm)) for side in self.millimetres)
        return width, height

    def image(self, dpi: float | None = None) -> QImage:
        width, height = self.pixels(dpi)
        if width * height > MOST_PIXELS:
            raise InputError(
                f"a PNG of {width:,} × {height:,} pixels is too large; lower the resolution"
            )
        image = QImage(width, height, QImage.Format.Format_RGB32)
        image.fill(theme.shade("paper", "light"))
        self._paint(image, width / self._page.width)
        per_metre = round(1000 * (dpi or self.style.dpi) / MM_PER_INCH)
        image.setDotsPerMeterX(per_metre)
        image.setDotsPerMeterY(per_metre)
        return image

    def png(self) -> bytes:
        self.image().save(buffer := _buffer(), "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # which can clip
        device.setOutputDevice(buffer := _buffer())
        device.setResolution(POINTS_PER_INCH)  # at which a font's pixels are the page's units
        device.setSize(QSize(math.ceil(self._page.width), math.ceil(self._page.height)))
        device.setViewBox(QRectF(0, 0, self._page.width, self._page.height))
        device.setTitle("Travis figure")
        device.setDescription("")
        self._paint(device, 1)
        text = _NOT_IN_XML.sub("", bytes(buffer.data().data()).decode())
        # Qt knows only whole pixels for the size, and one family for a font.
        size = 'width="{:g}mm" height="{:g}mm"'.format(*self.millimetres)
        text = re.sub('width="[^"]*" height="[^"]*"', size, text, count=1)
        family = html.escape(fonts.css(self.style.font)).replace("&#x27;", "'")
        return re.sub('(?<= font-family=")[^"]*', lambda _: family, text).encode()

    def pdf(self) -> bytes:
        points = [side * POINTS_PER_INCH / MM_PER_INCH for side in self.millimetres]
        device = QPdfWriter(buffer := _buffer())
        device.setResolution(_PDF_DPI)
        device.setCreator("Travis")
        exactly = QPageSize.SizeMatchPolicy.ExactMatch
        whole = QSizeF(*map(round, points))
        device.setPageSize(QPageSize(whole, QPageSize.Unit.Point, matchPolicy=exactly))
        device.setPageMargins(QMarginsF())
        self._paint(device, self._unit * _PDF_DPI / MM_PER_INCH)
        del device
        # Qt rounds a page to whole points. Equally many bytes keep the file's offsets true.
        exact = "{:.3f} {:.3f}".format(*points).encode()
        return _MEDIA_BOX.sub(
            lambda box: exact.ljust(len(box[0])) if len(exact) <= len(box[0]) else box[0],
            bytes(buffer.data().data()),
        )

    def _paint(self, device: QPaintDevice, scale: float) -> None:
        page = self._page
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.fillRect(QRectF(0, 0, page.width, page.height), theme.shade("paper", "light"))
            page.paint(painter)


def save(subject: Subject | Scene, path: Path, style: FigureStyle | Size = (1200, 800)) -> None:
    """Write any scene as a figure, in a style or at a size in pixels."""
    Figure(subject, style if isinstance(style, FigureStyle) else in_pixels(style)).save(path)


def render_image(scene: Scene, size: Size = (1200, 800), caption: str = "") -> QImage:
    """The figure as pixels. A `caption` gets two lines under the picture."""
    if caption:
        return Figure(replace(scene, note=caption), in_pixels(size), footer=2).image()
    return Figure(scene, in_pixels(size)).image()


def require_application() -> None:
    """Fonts need one. Without a window it needs no display."""
    if QGuiApplication.instance() is None:
        QApplication(["travis", *([] if os.name == "nt" else ["-platform", "offscreen"])])


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
