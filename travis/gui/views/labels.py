"""Placing labels: a bar's in its middle, and a mark's where it covers no label or mark."""

from collections.abc import Iterator, Set

import numpy as np
from PySide6.QtGui import QFontMetricsF

from travis.gui.scene import Bars, Marks, Scene
from travis.gui.views.frame import Frame

CELL = 2
RING = 6
"""How much wider than a selected or hovered mark its ring is."""
AREA_PER_LABEL = 1400
"""With fewer square pixels per mark, labels would be noise: only those of `first` show."""
BAR_LABELS = 750
"""The screen labels at most this many bars of a layer."""
Rectangle = tuple[float, float, float, float]
"""Left, top, width and height."""
Label = tuple[Rectangle, str, str]
"""A label's box, text and colour."""
_SIDES = ((1, -1), (1, 1), (-1, -1), (-1, 1), (1, 0), (-1, 0))


class _Room:
    """Which cells of the frame are taken: a bit for each, and an integer for each row."""

    def __init__(self, frame: Frame) -> None:
        self._rows = [0] * (int(frame.height / CELL) + 1)

    def take(
        self, x: float, y: float, width: float, height: float, only_if_free: bool = True
    ) -> bool:
        rows = self._rows
        top = int(y / CELL) if y > 0 else 0
        bottom = int((y + height) / CELL) + 1
        bits = (2 << int((x + width) / CELL)) - (1 << (int(x / CELL) if x > 0 else 0))
        for row in rows[top:bottom] if only_if_free else ():
            if row & bits:
                return False
        rows[top:bottom] = [row | bits for row in rows[top:bottom]]
        return True


def place_labels(
    scene: Scene, frame: Frame, metrics: QFontMetricsF, first: Set[int]
) -> Iterator[Label]:
    """Each label that fits. The sites in `first` get theirs before the others."""
    layers = [layer for layer in reversed(scene.layers) if isinstance(layer, Marks) and layer.label]
    visible = [(layer, *_visible(layer, frame)) for layer in layers]
    crowded = sum(len(seen) for *_, seen in visible) * AREA_PER_LABEL > frame.width * frame.height
    spots = []
    for layer, x, y, seen in visible:
        urgent = layer.owned_by(first)
        for k in (seen[urgent[seen]][:30] if crowded else seen).tolist():
            radius = (float(layer.sizes[k]) + (RING + 2 if urgent[k] else 0)) / 2
            spots.append((not urgent[k], float(x[k]), float(y[k]), radius, layer, k))
    room = _Room(frame)
    height = metrics.capHeight() + 4
    for _, x0, y0, r, _, _ in spots:
        room.take(x0 - 0.7 * r, y0 - 0.7 * r, 1.4 * r, 1.4 * r, only_if_free=False)
    for bars in scene.layers if spots else ():
        if isinstance(bars, Bars):
            for box, _ in bar_labels(bars, frame, metrics):
                room.take(*box, only_if_free=False)
    for _, x0, y0, r, layer, k in sorted(spots, key=lambda spot: spot[0]):
        if not (layer.label and (text := layer.label(k))):
            continue
        width = metrics.horizontalAdvance(text) + 2
        for across, down in _SIDES:
            gap = 0.7 * r + CELL if down else r + CELL
            left = x0 + across * (gap + width / 2) - width / 2
            top = y0 + down * (0.7 * r + height / 2) - height / 2
            inside = 0 <= left <= frame.width - width and 0 <= top <= frame.height - height
            if inside and room.take(left, top, width, height):
                yield (left, top, width, height), text, layer.colour
                break


def bar_labels(
    bars: Bars, frame: Frame, metrics: QFontMetricsF, most: int | None = BAR_LABELS
) -> Iterator[tuple[Rectangle, str]]:
    """The box and text of each label that fits inside its bar and reaches into the frame."""
    if not (bars.label and bars.count):
        return
    pixels = frame.pixels(bars)
    height = metrics.capHeight()
    x, y = (pixels[:2] + pixels[2:]) / 2
    across, down = abs(pixels[2:] - pixels[:2])
    in_view = (abs(2 * x - frame.width) < frame.width + across) & (
        abs(2 * y - frame.height) < frame.height + down
    )
    for k in np.flatnonzero(in_view & (across > metrics.averageCharWidth()) & (down > height + 2))[
        :most
    ].tolist():
        width = metrics.horizontalAdvance(text := bars.label(k))
        left = float(x[k]) - width / 2
        top = float(y[k]) - height / 2
        if (
            0 < width <= across[k] - 1
            and -width < left < frame.width
            and -height < top < frame.height
        ):
            yield (left, top, width, height), text


def _visible(layer: Marks, frame: Frame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    x, y = frame.pixels(layer)[:2]
    return x, y, np.flatnonzero((x >= 0) & (x <= frame.width) & (y >= 0) & (y <= frame.height))
