"""Drawing an animation's frames, and writing them as GIF, WebP or PNG."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QGuiApplication, QImage, QPainter

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.gui import figures, theme
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.debugger.animation.script import (
    PSEUDOCODE,
    TREE,
    Frame,
    Script,
    cues,
    frame_at,
    seconds_for,
)
from travis.gui.debugger.control.summary import OUTCOME_COLOURS
from travis.gui.debugger.tabs.tree_layout import Folding, TreeLayout
from travis.gui.debugger.tabs.tree_scene import figure_of
from travis.gui.document.state import PERIOD, Shown, State
from travis.gui.figure_style import in_pixels
from travis.gui.scene import Scene
from travis.gui.views.annotations import scene_of
from travis.solvers.catalogue import find
from travis.solvers.trace.record import Trace

FORMATS = {".gif": "GIF", ".webp": "WEBP", ".png": "PNG"}
_SIZE_OF_VIEWS = (1200, 580)
_SIZE_OF_ONE_VIEW = (900, 580)
CAPTION_HEIGHT = 104
_MARGIN = 14
_CAPTION_PIXELS = 18
_CHART_POINTS = 9.0
_SMALLEST_PIXELS = 8
_TREE_ROWS = 22
_WRAPPED = Qt.TextFlag.TextWordWrap
_PALETTE_SIZE = 256


def export(
    trace: Trace, path: Path, script: Script, choices: Mapping[str, Any] | None = None
) -> Iterator[float]:
    """Draw the frames, yielding the share done, and then write the file.

    `choices` are those of the views on screen.
    """
    if (format := FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    listed = cues(trace, script)
    palette = _palette()
    images = []
    durations = []
    for cue in listed:
        frame = frame_at(trace, cue, script)
        drawn = _draw(trace, frame, script.views, choices or {})
        pixels = bytes(drawn.constBits())
        size = (drawn.width(), drawn.height())
        image = Image.frombytes("RGB", size, pixels, "raw", "BGRX", drawn.bytesPerLine())
        images.append(image.quantize(palette=palette, dither=Image.Dither.NONE))
        durations.append(round(1000 * seconds_for(frame, script, cue is listed[-1])))
        yield len(images) / len(listed)
    content = io.BytesIO()
    images[0].save(
        content,
        format,
        save_all=True,
        append_images=images[1:],
        duration=durations if len(images) > 1 else durations[0],
        loop=0,
        lossless=True,
    )
    write_atomically(path, content.getvalue())


def _palette() -> Image.Image:
    """The theme's colours and their tints. All frames share it, so that none flickers."""
    colours = sorted({theme.colour(name, False).getRgb()[:3] for name in theme.COLOURS})  # type: ignore[index]
    tints = _PALETTE_SIZE // len(colours)
    palette = Image.new("P", (1, 1))
    palette.putpalette(
        [
            round(255 + (channel - 255) * (tint / tints) ** 1.3)
            for colour in colours
            for tint in range(1, tints + 1)
            for channel in colour
        ]
    )
    return palette


def _draw(trace: Trace, frame: Frame, views: Sequence[str], choices: Mapping[str, Any]) -> QImage:
    width, height = _SIZE_OF_VIEWS if len(views) > 1 else _SIZE_OF_ONE_VIEW
    columns = len(views) if len(views) < 3 else math.ceil(math.sqrt(len(views)))
    rows = math.ceil(len(views) / columns)
    cell = (width // columns - _MARGIN, (height if rows == 1 else height * 2 // 3) - _MARGIN)
    above = rows * (cell[1] + _MARGIN)
    image = QImage(width, above + CAPTION_HEIGHT, QImage.Format.Format_RGB32)
    image.fill(theme.colour("paper", False))
    with QPainter(image) as painter:
        for index, view in enumerate(views):
            row, column = divmod(index, columns)
            room = QRect(column * (cell[0] + _MARGIN), row * (cell[1] + _MARGIN), *cell)
            if index == len(views) - 1:  # it takes what is left of its row
                room.setRight(width - _MARGIN - 1)
            room.translate(_MARGIN // 2, _MARGIN // 2)
            if view == PSEUDOCODE:
                lines = find(trace.request.solver, trace.request.task.model).pseudocode
                _listing(painter, room, lines, frame.step.line)
            else:
                scene = _scene(trace, frame, view, choices)
                style = replace(in_pixels((room.width(), room.height())), font_size=_CHART_POINTS)
                painter.drawImage(room.topLeft(), figures.Figure(scene, style).image())
        _caption(painter, QRect(0, above, width, CAPTION_HEIGHT), frame)
    return image


def _scene(trace: Trace, frame: Frame, view: str, choices: Mapping[str, Any]) -> Scene:
    if view == TREE:
        layout = TreeLayout(trace.tree, frame.step, Folding(), _TREE_ROWS)
        return figure_of(layout, trace)
    task = trace.request.task
    plan = trace.problem.empty_plan(task.instance) if frame.plan is None else frame.plan
    if frame.step.periods:
        choices = {**choices, PERIOD: frame.step.periods[-1]}
    state = State(task.instance, task.model, plan, task.pins)
    shown = Shown(state, choices=choices, step=frame.step, before=frame.before)
    charts = {chart.name: chart for chart in adapter_for(trace.problem).charts}
    return scene_of(charts[view], shown)


def _caption(painter: QPainter, room: QRect, frame: Frame) -> None:
    stripe = theme.colour(OUTCOME_COLOURS[frame.step.verdict], False)
    painter.fillRect(QRect(_MARGIN, room.top() + 4, 5, room.height() - 12), stripe)
    room = room.adjusted(2 * _MARGIN, 2, -_MARGIN, -2)
    painter.setPen(theme.colour("ink", False))
    painter.setFont(_font(_CAPTION_PIXELS, bold=True))
    painter.drawText(room, 0, frame.headline)
    room.setTop(room.top() + painter.fontMetrics().height())
    for pixels in range(_CAPTION_PIXELS, _SMALLEST_PIXELS, -1):
        painter.setFont(_font(pixels))
        if painter.boundingRect(room, _WRAPPED, frame.sentence).height() <= room.height():
            break
    painter.drawText(room, _WRAPPED, frame.sentence)


def _listing(painter: QPainter, room: QRect, lines: Sequence[str], lit: int | None) -> None:
    room = room.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
    texts = [line.replace("`", "") for line in lines]
    for pixels in range(_CAPTION_PIXELS, _SMALLEST_PIXELS, -1):
        painter.setFont(_font(pixels))
        boxes = []
        top = room.top()
        for text in texts:
            indent = 2 * pixels + (len(text) - len(text.lstrip())) * pixels // 3
            box = QRect(room.left() + indent, top, room.width() - indent, 0)
            box.setHeight(painter.boundingRect(box, _WRAPPED, text.strip() or " ").height())
            boxes.append(box)
            top += box.height() + pixels // 4
        if top <= room.bottom():
            break
    for number, (text, box) in enumerate(zip(texts, boxes, strict=True), 1):
        whole = QRect(room.left(), box.top(), room.width(), box.height())
        if number == lit:
            painter.fillRect(whole, theme.colour("selected", False, 90))
        painter.setPen(theme.colour("muted", False))
        painter.drawText(whole, 0, str(number))
        painter.setPen(theme.colour("ink", False))
        painter.drawText(box, _WRAPPED, text.strip())


def _font(pixels: int, bold: bool = False) -> QFont:
    font = QFont(QGuiApplication.font().family())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font
