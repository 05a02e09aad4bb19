"""Placing labels so that none covers another. Those that find no place are left out.

The labels of bars, segments and texts have one place each. A mark's label takes the first side
that is clear of marks, rings and lines.
"""

from collections.abc import Callable, Iterator, Sequence, Set
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QFontMetricsF

from travis.gui import theme
from travis.gui.scene import Bars, Curve, Layer, Marks, Scene, Segments, Texts
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import Indices, Look
from travis.gui.views.paint.lines import curve_points
from travis.gui.views.paint.marks import RING
from travis.gui.views.paint.room import CELL, Rectangle, Room

AREA_PER_LABEL = 800
"""With fewer square pixels per mark, labels would be noise: only those of `first` show."""
_AREA_PER_FULL_LABEL = 4000
MOST_LABELS = 1500
"""Of one layer on screen."""
_FEW = 30
"""So few labels are all wanted, even across a line."""
_MOST_OBSTACLES = 4000
_SIDES = ((1, -1), (1, 1), (-1, -1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1))
_SHARE_LEFT_OF_POINT = {"left": 0.0, "centre": 0.5, "right": 1.0}


class Anchor(NamedTuple):
    """The mark that a label stands beside, and its pixel."""

    layer: int
    element: int
    x: float
    y: float


class Label(NamedTuple):
    box: Rectangle
    text: str
    colour: str
    backed: bool = False  # paper is laid under it, for it lies on a line
    anchor: Anchor | None = None


class Ruler:
    """The sizes of labels in one font."""

    def __init__(self, metrics: QFontMetricsF) -> None:
        self.cap = metrics.capHeight()
        self.height = self.cap + 4
        self.digit = metrics.horizontalAdvance("0")
        self._metrics = metrics
        self._widths: dict[str, float] = {}

    def width(self, text: str) -> float:
        if text not in self._widths:
            if len(self._widths) > 10 * MOST_LABELS:
                self._widths.clear()
            self._widths[text] = self._metrics.horizontalAdvance(text) + 2
        return self._widths[text]


class Labeller:
    """Places the labels of one scene in one frame. The sites in `first` get theirs first."""

    def __init__(
        self, scene: Scene, frame: Frame, ruler: Ruler, look: Look, first: Set[int] = frozenset()
    ) -> None:
        self.scene = scene
        self.frame = frame
        self.ruler = ruler
        self.look = look
        self.first = first
        self._room = Room(frame)

    def place(self) -> list[Label]:
        fixed = list(self._fixed(Bars, Texts))
        wanted = self._wanted()
        on_lines = any(isinstance(layer, Segments) and layer.label for layer in self.scene.layers)
        radii = self._take_marks() if wanted or on_lines else {}
        return [*fixed, *self._beside_marks(wanted, radii), *self._fixed(Segments)]

    def follow(self, old: Scene, labels: Sequence[Label]) -> list[Label]:
        """The labels of the next frame of a drag, in which each mark keeps its label's side."""
        anchored = [(label, label.anchor) for label in labels if label.anchor]
        places = {}
        for index in {anchor.layer for _, anchor in anchored}:
            layer = self.scene.layers[index] if index < len(self.scene.layers) else None
            if not (layer and layer.label and _same_marks(old.layers[index], layer)):
                return self.place()
            places[index] = self._wording(layer), self.frame.pixels(layer)[:2].tolist()
        followed = list(self._fixed(Bars, Texts, Segments))
        for label, (index, element, x, y) in anchored:
            text_of, (xs, ys) = places[index]
            text = _one_line(text_of(element))
            if x != xs[element] or y != ys[element] or text != label.text:
                left, top, _, height = label.box
                at = Anchor(index, element, xs[element], ys[element])
                box = left + at.x - x, top + at.y - y, self.ruler.width(text), height
                label = Label(box, text, label.colour, True, at)
            followed.append(label)
        return followed

    def _fixed(self, *kinds: type[Layer]) -> Iterator[Label]:
        """The labels that have one place each, from the front layer to the back."""
        room = self._room
        for layer in reversed(self.scene.layers):
            if not (layer.label and layer.count and isinstance(layer, kinds)):
                continue
            colour = _text_colour(layer, self.look.mode)
            for box, text in self._boxes(layer):
                if room.holds(box) and room.is_free(box):
                    room.take(box)
                    yield Label(box, text, colour, isinstance(layer, Segments))

    def _boxes(self, layer: Layer) -> Iterator[tuple[Rectangle, str]]:
        """A bar or a segment has a label only if it is large enough for it."""
        assert layer.label
        ruler = self.ruler
        pixels = self.frame.pixels(layer)
        height = ruler.height
        share = 0.5
        if isinstance(layer, Bars):
            pixels = pixels.clip(0, [[self.frame.width], [self.frame.height]] * 2)
            across, down = abs(pixels[2:] - pixels[:2])
            most = np.where(down > ruler.cap + 1, across + 1, 0)
            height = ruler.cap - 1  # neighbouring rows may be hardly higher than their digits
        elif isinstance(layer, Texts):
            most = np.full(layer.count, np.inf)
            share = _SHARE_LEFT_OF_POINT[layer.align]
        else:
            most = np.hypot(*(pixels[2:] - pixels[:2])) - ruler.height
        x, y = (pixels[:2] + pixels[2:]) / 2
        which = self._in_view(layer, x, y)
        which = which[most[which] > ruler.digit][: None if self.look.vector else MOST_LABELS]
        for k, across, down, limit in zip(
            which.tolist(), x[which].tolist(), y[which].tolist(), most[which].tolist(), strict=True
        ):
            if (text := _one_line(layer.label(k))) and (width := ruler.width(text)) <= limit:
                yield (across - share * width, down - height / 2, width, height), text

    def _wanted(self) -> list[tuple[bool, Anchor]]:
        """The marks to be labelled, in turn, each with whether it is one of `first`."""
        found = []
        for index, layer in enumerate(self.scene.layers):
            if isinstance(layer, Marks) and layer.label and layer.count:
                x, y = self.frame.pixels(layer)[:2]
                found.append((index, layer, x, y, self._in_view(layer, x, y)))
        area = self.frame.width * self.frame.height
        crowded = sum(len(seen) for *_, seen in found) * AREA_PER_LABEL > area
        wanted = []
        for index, layer, x, y, seen in reversed(found):
            urgent = layer.owned_by(self.first)
            above = abs(self.frame.py(layer.headroom) - self.frame.py(0))
            if (crowded and layer.count > _FEW) or 0 < above < self.ruler.height + 2 * CELL:
                seen = seen[urgent[seen]][:_FEW]
            for k in seen[np.argsort(-layer.sizes[seen], kind="stable")].tolist():
                wanted.append((bool(urgent[k]), Anchor(index, k, float(x[k]), float(y[k]))))
        return sorted(wanted, key=lambda entry: not entry[0])

    def _wording(self, layer: Layer) -> Callable[[int], str]:
        """The layer's labels, in brief if the marks in view leave little room for each."""
        assert layer.label
        if not (isinstance(layer, Marks) and layer.brief):
            return layer.label
        alike = (other for other in self.scene.layers if isinstance(other, Marks) and other.brief)
        count = sum(len(self._in_view(other, *self.frame.pixels(other)[:2])) for other in alike)
        short = count * _AREA_PER_FULL_LABEL > self.frame.width * self.frame.height
        return layer.brief if short else layer.label

    def _take_marks(self) -> dict[tuple[int, int], float]:
        """Keep labels off the marks. Return the radius of the widest mark or ring at each pixel."""
        radii: dict[tuple[int, int], float] = {}
        for layer in self.scene.layers:
            if isinstance(layer, Marks) and layer.count:
                x, y = self.frame.pixels(layer)[:2]
                lit = layer.owned_by(self.first)
                seen = self._in_view(layer, x, y)
                if len(seen) + len(radii) > _MOST_OBSTACLES:
                    seen = seen[lit[seen]][:_FEW]
                radius = (self.look.sizes(layer) + lit * RING * self.look.weight) / 2 + 0.5
                if layer.symbol in ("square", "cross"):
                    radius *= 1.35
                for across, down, reach in np.array([x, y, radius]).T[seen].tolist():
                    at = round(across), round(down)
                    if reach > radii.get(at, 0):
                        radii[at] = reach
                        self._room.take_disc(across, down, reach)
        return radii

    def _beside_marks(
        self, wanted: Sequence[tuple[bool, Anchor]], radii: dict[tuple[int, int], float]
    ) -> Iterator[Label]:
        if not wanted:
            return
        room = self._room
        lines = self._lines()
        labelled = {anchor.layer for _, anchor in wanted}
        lenient = len(wanted) <= _FEW or not self.scene.equal_aspect
        wordings = {index: self._wording(self.scene.layers[index]) for index in labelled}
        for urgent, anchor in wanted:
            layer = self.scene.layers[anchor.layer]
            if not (text := _one_line(wordings[anchor.layer](anchor.element))):
                continue
            radius = radii.get((round(anchor.x), round(anchor.y)), RING / 2)
            sides = list(_sides(anchor, radius, self.ruler.width(text), self.ruler.height))
            if isinstance(layer, Marks) and layer.headroom and not urgent:
                sides = [sides[_SIDES.index((0, -1))]]
            sides = [box for box in sides if room.holds(box)]
            box = next((box for box in sides if room.is_free(box) and lines.is_free(box)), None)
            backed = box is None
            if backed and (lenient or urgent or layer.count == 1):
                box = min(filter(room.is_free, sides), key=lines.taken, default=None)
            if box is None and urgent:
                box = min(sides, key=room.taken, default=None) if len(self.first) < 3 else None
            if box is not None:
                room.take(box)
                colour = _text_colour(layer, self.look.mode)
                yield Label(box, text, colour, backed, anchor)

    def _lines(self) -> Room:
        ends = [np.empty((4, 0))]
        for layer in self.scene.layers:
            if isinstance(layer, Segments):
                drawn = np.logical_not(layer.faded) & (layer.widths > 0)
                ends.append(self.frame.pixels(layer)[:, drawn])
            elif isinstance(layer, Curve) and layer.count:
                points = curve_points(layer, self.frame.pixels(layer))
                ends.append(np.hstack((points[:-1], points[1:])).T)
        lines = Room(self.frame)
        lines.take_lines(np.hstack(ends))
        return lines

    def _in_view(self, layer: Layer, x: np.ndarray, y: np.ndarray) -> Indices:
        inside = (x >= 0) & (x <= self.frame.width) & (y >= 0) & (y <= self.frame.height)
        return np.flatnonzero(inside & np.logical_not(layer.faded))


def _sides(anchor: Anchor, radius: float, width: float, height: float) -> Iterator[Rectangle]:
    for across, down in _SIDES:
        corner = across and down
        aside = (0.72 * radius if corner else radius) + CELL + width / 2
        above = (0.72 * radius if corner else radius + CELL) + height / 2
        left = anchor.x + across * aside - width / 2
        yield left, anchor.y + down * above - height / 2, width, height


def _same_marks(old: Layer, new: Layer) -> bool:
    same_sites = np.array_equal(old.owners, new.owners)
    return isinstance(new, Marks) and old.count == new.count and same_sites


def _one_line(text: str) -> str:
    return text if text.isprintable() else " ".join(text.split())


def _text_colour(layer: Layer, mode: theme.Mode) -> str:
    strong = theme.stands_out(layer.colour, mode)
    if isinstance(layer, Bars):
        return "paper" if strong and layer.fill == "solid" else "ink"
    return layer.colour if strong else "ink"
