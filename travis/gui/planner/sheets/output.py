"""The sheets on a printer, in a file or as a picture. Any thread may do it, with no display."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLineF, QLocale, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.core.notices import WarningText
from travis.formats.endings import sheets_ending
from travis.gui import fonts
from travis.gui.figure_style import MM_PER_INCH, POINTS_PER_INCH, SCREEN_DPI, TEXT, FigureStyle
from travis.gui.figures import Figure, require_application
from travis.gui.planner.sheets.handout import Handout
from travis.gui.planner.sheets.pages import Page, Paper, lay_out
from travis.gui.planner.sheets.strips import Map, Mark, Rule, Text, TickBox
from travis.gui.planner.sheets.typesetting import Style, Typesetter
from travis.gui.views.paint.page import Page as Picture
from travis.planner.sheets.contents import Sheet

PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
MARGIN_MM = 12
_PDF_DPI = 1200
_INK = QColor(Qt.GlobalColor.black)
_FAINT = QColor(150, 150, 150)
_MOST_NAMED = 10


def page_layout(paper: str | None = None) -> QPageLayout:
    """By default, the paper of the user's country."""
    american = QLocale.system().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    size = QPageSize(PAPERS[paper or ("letter" if american else "a4")])
    margins = QMarginsF(MARGIN_MM, MARGIN_MM, MARGIN_MM, MARGIN_MM)
    return QPageLayout(size, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter)


def pages_of(handout: Handout, sheets: Iterable[Sheet], layout: QPageLayout) -> Iterator[Page]:
    require_application()
    room = layout.paintRect(QPageLayout.Unit.Point)
    setter = Typesetter()
    for sheet in sheets:
        yield from lay_out(sheet, handout.sheets.day, Paper(room.width(), room.height()), setter)


def save(handout: Handout, sheets: Sequence[Sheet], path: Path, layout: QPageLayout) -> list[str]:
    """As PDF or xlsx, by the ending. Returns what the user should know."""
    if sheets_ending(path) == ".xlsx":
        write_atomically(path, _workbook(handout, sheets))
        return []
    require_application()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device = QPdfWriter(buffer)
    device.setResolution(_PDF_DPI)
    device.setCreator("Travis")
    device.setTitle(handout.sheets.day)
    device.setPageLayout(layout)
    send(handout, sheets, device)
    write_atomically(path, bytes(buffer.data().data()))
    return font_warnings(sheets)


def send(
    handout: Handout,
    sheets: Sequence[Sheet],
    device: QPagedPaintDevice,
    wanted: Callable[[int], bool] = lambda number: True,
) -> int:
    """Paint the pages whose numbers are `wanted` on a printer or a PDF, and count them."""
    every = enumerate(pages_of(handout, sheets, device.pageLayout()), 1)
    pages = [page for number, page in every if wanted(number)]
    if not pages:
        raise InputError("none of the pages that were asked for exists")
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("the printer does not take the job; check that it is connected")
    try:
        for index, page in enumerate(pages):
            if index:
                device.newPage()
            _paint(painter, handout, page, device.logicalDpiX() / POINTS_PER_INCH)
    finally:
        painter.end()
    return len(pages)


def picture(handout: Handout, page: Page, layout: QPageLayout, width: int) -> QImage:
    """A whole page, so many pixels wide."""
    whole = layout.fullRect(QPageLayout.Unit.Point)
    scale = width / whole.width()
    image = QImage(width, round(whole.height() * scale), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.translate(layout.paintRect(QPageLayout.Unit.Point).topLeft() * scale)
        _paint(painter, handout, page, scale)
    return image


def font_warnings(sheets: Iterable[Sheet]) -> list[str]:
    require_application()
    missing = Typesetter().missing(text for sheet in sheets for text in sheet.texts())
    if not missing:
        return []
    named = " ".join(missing[:_MOST_NAMED]) + (" …" if len(missing) > _MOST_NAMED else "")
    return [
        WarningText(
            f"no installed font has {named}, so the pages show boxes there; install a font for"
            " that script, such as Noto Sans"
        )
    ]


def _workbook(handout: Handout, sheets: Sequence[Sheet]) -> bytes:
    from travis.planner.sheets import workbook  # paper needs no openpyxl

    width, height = (side * MM_PER_INCH / SCREEN_DPI for side in workbook.MAP_PIXELS)
    style = FigureStyle(width, height, dpi=2 * SCREEN_DPI, grey=True, legend=False)
    chosen = handout.sheets._replace(sheets=tuple(sheets))
    return workbook.render(chosen, lambda route: Figure(handout.map_of(route), style).png())


def _paint(painter: QPainter, handout: Handout, page: Page, per_point: float) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(per_point * page.points, per_point * page.points)
    styles = {style: style.font() for style in Style}
    for strip in page.strips:
        for mark in strip.marks:
            if isinstance(mark, Text):
                painter.setFont(styles[mark.style])
            _draw(painter, handout, mark)
        painter.translate(0, strip.height)
    painter.restore()


def _draw(painter: QPainter, handout: Handout, mark: Mark) -> None:
    match mark:
        case Text(x, baseline, text, _):
            painter.setPen(_INK)
            painter.drawText(QPointF(x, baseline), text)
        case Rule(x0, x1, y, heavy):
            painter.setPen(QPen(_INK, 1) if heavy else QPen(_FAINT, 0.4))
            painter.drawLine(QLineF(x0, y, x1, y))
        case TickBox(x, y, side):
            painter.setPen(QPen(_INK, 0.7))
            painter.drawRect(QRectF(x, y, side, side))
        case Map(x, y, width, height, route):
            font = fonts.font(fonts.USUAL[0], TEXT)
            drawn = Picture(
                handout.map_of(route), font, width, height, mode="grey", explained=False
            )
            painter.save()
            painter.translate(x, y)
            drawn.paint(painter)
            painter.restore()
