"""What the painting of every kind of layer needs: the device, the frame and the look."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QPainter
from shiboken6 import Shiboken

from travis.gui import theme
from travis.gui.scene import Box, Floats, Layer, Marks, Scene
from travis.gui.views.frame import Frame

Indices = NDArray[np.intp]
REACH = 20
"""No element is drawn further than this from its coordinates."""
FADED = 0.2
"""How much of its colour a faded element keeps."""
_LEAST_MARK = 5.0
_LEAST_OF_MANY_MARKS = 3.0
_MANY_MARKS = 1000
_LEAST_OPEN_MARK = 1.3
"""An open mark needs this much more room than a filled one, to show its hole."""
_MARK_PER_ROW = 1.25


class Look(NamedTuple):
    """`vector` asks for outlines throughout, at any cost in time.

    `weight` scales marks and lines, and no mark is wider than `largest`.
    """

    mode: theme.Mode = "light"
    vector: bool = False
    weight: float = 1.0
    largest: float = np.inf

    def suiting(self, scene: Scene, frame: Frame) -> "Look":
        """In a chart of rows, marks shrink to the height of a row."""
        if not scene.y.has_rows:
            return self
        row = frame.height / (frame.view.y1 - frame.view.y0)
        return self._replace(largest=_MARK_PER_ROW * row)

    def sizes(self, marks: Marks) -> Floats:
        """The diameters as drawn, to half a pixel. Only a mark of size 0 vanishes."""
        least = self.weight * (_LEAST_MARK if marks.count < _MANY_MARKS else _LEAST_OF_MANY_MARKS)
        if not marks.filled:
            least *= _LEAST_OPEN_MARK
        sizes = np.minimum(marks.sizes * self.weight, self.largest)
        return np.where(sizes > 0, np.rint(2 * np.maximum(sizes, least)) / 2, 0)


@dataclass
class Brush:
    """With `exposed`, only those pixels are wanted."""

    painter: QPainter
    frame: Frame
    look: Look = Look()  # noqa: RUF009
    selection: frozenset[int] = frozenset()
    exposed: Box | None = None

    @cached_property
    def ratio(self) -> float:
        """The device's pixels to one of ours."""
        return self.painter.device().devicePixelRatioF()

    def colour(self, name: str, faded: bool = False) -> QColor:
        return tint(name, self.look.mode, FADED if faded else 1)

    def selected(self, layer: Layer, seen: Indices) -> Indices:
        if layer.sites is None or not self.selection:
            return seen[:0]
        return seen[layer.owned_by(self.selection)[seen]]


def by_fading(layer: Layer, seen: Indices) -> list[tuple[Indices, bool]]:
    """The faded elements and then the others, each with whether they are faded."""
    if isinstance(layer.faded, bool):
        return [(seen, layer.faded)]
    faded = layer.faded[seen]
    return [part for part in ((seen[faded], True), (seen[~faded], False)) if len(part[0])]


@cache
def tint(name: str, mode: theme.Mode, share: float) -> QColor:
    """A share of a colour on the paper. It is opaque, as printers prefer."""
    ink, paper = (np.array(theme.shade(one, mode).getRgb()) for one in (name, "paper"))
    return QColor(*np.rint(paper + share * (ink - paper)).astype(int).tolist())


def draw_all(draw: Any, kind: type, rows: Floats) -> None:
    """Hand rows of four numbers to `drawLines` or `drawRects`, as an array of `kind`.

    Making an object for each row would take longer than painting it.
    """
    if len(rows):
        packed = np.ascontiguousarray(rows, dtype=np.float64)
        draw(Shiboken.wrapInstance(packed.ctypes.data, kind), len(packed))
