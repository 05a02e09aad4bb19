"""The pages of one sheet on screen, drawn in the background."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPageLayout, QPalette, QPixmap
from PySide6.QtWidgets import QLabel, QScrollArea, QVBoxLayout, QWidget

from travis.core.words import counted
from travis.gui.background import Worker
from travis.gui.forms import plain_label
from travis.gui.planner.sheets import output
from travis.gui.planner.sheets.handout import Handout
from travis.planner.sheets.contents import Sheet

PAGE_WIDTH = 780
MOST_PAGES = 12
"""Each takes megabytes. Any further ones are printed, but not shown."""


class Preview(QScrollArea):
    def __init__(self, paper: QPageLayout) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("The pages of the chosen sheet")
        self.pages: list[QLabel] = []
        self.worker = Worker(self)
        self.worker.produced.connect(self._add)
        self._paper = paper
        self.setBackgroundRole(QPalette.ColorRole.Dark)
        holder = QWidget()
        self._column = QVBoxLayout(holder)
        self.setWidget(holder)
        self._column.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)

    def show_sheet(self, handout: Handout, sheet: Sheet) -> None:
        for page in self.pages:
            page.hide()
            page.deleteLater()
        self.pages = []
        work = partial(_pictures, handout, sheet, self._paper, self.devicePixelRatioF())
        self.worker.stream(lambda stopped: work())

    def _add(self, picture: QImage | str) -> None:
        page = plain_label(picture if isinstance(picture, str) else "")
        if isinstance(picture, QImage):
            page.setPixmap(QPixmap.fromImage(picture))
        self._column.addWidget(page)
        self.pages.append(page)


def _pictures(
    handout: Handout, sheet: Sheet, paper: QPageLayout, ratio: float
) -> Iterator[QImage | str]:
    pages = list(output.pages_of(handout, [sheet], paper))
    for page in pages[:MOST_PAGES]:
        image = output.picture(handout, page, paper, round(PAGE_WIDTH * ratio))
        image.setDevicePixelRatio(ratio)
        yield image
    if len(pages) > MOST_PAGES:
        yield f"And {counted(len(pages) - MOST_PAGES, 'more page')}."
