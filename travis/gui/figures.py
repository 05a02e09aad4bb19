"""Scenes as figures for a paper: PNG, SVG or PDF, with axes and a legend. No display is needed.

Every figure is laid out on a page of the same area and then scaled, so its proportions do not
depend on its size.
"""

import math
import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import (
    QBuffer,
    QIODevice,
    QLineF,
    QMarginsF,
    QPointF,
    QRect,
    QRectF,
    QSize,
    QSizeF,
    Qt,
)
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.formats.endings import figure_ending
from travis.gui import theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.gui.scene import Scene
from travis.gui.views import legend
from travis.gui.views.annotations import scene_of
from travis.gui.views.frame import Frame, fitted, grid, ticks
from travis.gui.views.painting import Painter
from travis.problems.base import Solution
from travis.problems.catalogue import problem_of

Size = tuple[int, int]
PAGE_AREA = 840 * 560
MARGIN = 10


def plot(
    instance: Any,
    solution: Solution | None,
    view: str,
    path: Path,
    size: Size = (1200, 800),
    **choices: Any,
) -> None:
    """Draw one of the problem's views of an instance, or of a solution on it."""
    problem = problem_of(instance)
    charts = {chart.name: chart for chart in adapter_for(problem).charts}
    if view not in charts:
        raise InputError(
            f"{problem.title.lower()} has no view '{view}'; choose from {', '.join(charts)}"
        )
    plan = solution.plan if solution and solution.plan is not None else problem.empty_plan(instance)
    state = State(instance, solution.model if solution else problem.default_model, plan)
    save(scene_of(charts[view], Shown(state, choices=choices)), path, size)


def save(scene: Scene, path: Path, size: Size = (1200, 800)) -> None:
    """Write a figure in the format that the ending names."""
    ending = figure_ending(path)
    _require_application()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if ending == ".png":
        render_image(scene, size).save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        with QPainter(
            device := _svg(buffer, size) if ending == ".svg" else _pdf(buffer, size)
        ) as painter:
            _page(painter, scene, size, "")
        del device
    write_atomically(path, bytes(buffer.data().data()))


def render_image(scene: Scene, size: Size = (1200, 800), caption: str = "") -> QImage:
    """The figure as pixels.

    Any thread may call this. A `caption` gets two lines under the picture.
    """
    _require_application()
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        _page(painter, scene, size, caption)
    return image


def _require_application() -> None:
    if QGuiApplication.instance() is None:
        QApplication(["travis", *([] if os.name == "nt" else ["-platform", "offscreen"])])


def _svg(buffer: QBuffer, size: Size) -> QSvgGenerator:
    device = QSvgGenerator()
    device.setOutputDevice(buffer)
    device.setResolution(96)
    device.setSize(QSize(*size))
    device.setViewBox(QRect(0, 0, *size))
    device.setTitle("Travis figure")
    device.setDescription("")
    return device


def _pdf(buffer: QBuffer, size: Size) -> QPdfWriter:
    device = QPdfWriter(buffer)
    device.setResolution(96)
    device.setCreator("Travis")
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    device.setPageSize(QPageSize(QSizeF(*size) * 0.75, QPageSize.Unit.Point, matchPolicy=exactly))
    device.setPageMargins(QMarginsF())
    return device


def _page(painter: QPainter, scene: Scene, size: Size, caption: str) -> None:
    scale = math.sqrt(size[0] * size[1] / PAGE_AREA)
    painter.fillRect(QRectF(0, 0, *size), theme.colour("paper", False))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(scale, scale)
    font = QFont(QGuiApplication.font().family())
    font.setPixelSize(11)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    painter.setFont(font)
    metrics = QFontMetricsF(font, painter.device())
    width = size[0] / scale
    height = size[1] / scale
    footer = 34 if caption else 18 if scene.note else 0
    rough = fitted(scene, width, height).view
    texts = [text for _, text in ticks(scene.y, rough.y0, rough.y1, height, 13)]
    left = MARGIN + 24 + max(map(metrics.horizontalAdvance, texts), default=0)
    across = width - left - 2 * MARGIN
    top = MARGIN + legend.arrange(scene.legend, metrics, across)[1] + 4
    frame = fitted(scene, across, height - top - MARGIN - 34 - footer)
    painter.translate(left, MARGIN)
    legend.draw(painter, scene.legend, across, False)
    painter.translate(0, top - MARGIN)
    _axes(painter, scene, frame, metrics, left - MARGIN)
    painter.setPen(theme.colour("ink", False))
    room = QRectF(0, frame.height + 38, across, footer + MARGIN)
    painter.drawText(room, Qt.TextFlag.TextWordWrap, caption or scene.note)
    painter.setClipRect(QRectF(0, 0, frame.width, frame.height))
    Painter(painter, frame, vector=True).scene(scene)


def _axes(
    painter: QPainter, scene: Scene, frame: Frame, metrics: QFontMetricsF, room: float
) -> None:
    width = frame.width
    height = frame.height
    xs, ys = grid(scene, frame, 40)
    across = [(frame.px(x), text) for x, text in xs]
    up = [(frame.py(y), text) for y, text in ys]
    painter.setPen(QPen(theme.colour("grid", False), 0.8))
    painter.drawLines(
        [*(QLineF(x, 0, x, height) for x, _ in across), *(QLineF(0, y, width, y) for y, _ in up)]
    )
    painter.setPen(QPen(theme.colour("muted", False), 0.8))
    painter.drawRect(QRectF(0, 0, width, height))
    painter.drawLines(
        [
            *(QLineF(x, height, x, height + 3) for x, _ in across),
            *(QLineF(-3, y, 0, y) for y, _ in up),
        ]
    )
    painter.setPen(theme.colour("ink", False))
    for x, text in across:
        painter.drawText(QPointF(x - metrics.horizontalAdvance(text) / 2, height + 15), text)
    for y, text in up:
        painter.drawText(
            QPointF(-6 - metrics.horizontalAdvance(text), y + metrics.capHeight() / 2), text
        )
    painter.drawText(
        QPointF((width - metrics.horizontalAdvance(scene.x.title)) / 2, height + 31), scene.x.title
    )
    painter.save()
    painter.rotate(-90)
    painter.drawText(
        QPointF(-(height + metrics.horizontalAdvance(scene.y.title)) / 2, 10 - room), scene.y.title
    )
    painter.restore()
