"""Placing labels so that none covers another. Those that find no place are left out.

The labels of bars, segments and texts have one place each. A mark's label takes the first side
that is clear of marks, rings and lines.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QFontMetricsF

from travis.gui import theme
from travis.gui.scene import Bars, Floats, Layer, Marks, Segments, Texts
from travis.gui.views.frame import Frame
from travis.gui.views.paint.batches import batched
from travis.gui.views.paint.brush import Indices, Look
from travis.gui.views.paint.obstacles import CORNER, Obstacles
from travis.gui.views.paint.projection import Projection
from travis.gui.views.paint.room import CELL, Rectangle, Room

AREA_PER_LABEL = 800
"""With fewer square pixels per mark, labels would be noise: only those of `first` show."""
_AREA_PER_FULL_LABEL = 4000
MOST_LABELS = 1500
"""Of one layer on screen."""
_FEW = 30
"""So few labels are all wanted, even across a line."""
_ABOVE = 0, -1
_SIDES = [(1, -1), (1, 1), (-1, -1), (-1, 1), (1, 0), (-1, 0), _ABOVE, (0, 1)]
_SIDES_IN_ROWS = [_ABOVE, (1, 0), (-1, 0), (1, -1), (-1, -1)]
"""A label below its mark would seem to belong to the next row."""
_SHARE_LEFT_OF_POINT = {"left": 0.0, "centre": 0.5, "right": 1.0}
_NUDGES = (0, -2, 2, -4, 4, -6, 6)
"""How far a centred text may move up or down to get off a mark."""
_FURTHER = (8, 16)
"""How many pixels further from its mark a label may stand, to keep off the lines."""
_GRAZE = 3
"""A text may come this many pixels over a mark at its ends, as it does beside its own."""


class Anchor(NamedTuple):
    """The element that a label belongs to, and the pixel of its middle."""

    layer: int
    element: int
    x: float
    y: float
    brief: bool = False


class Label(NamedTuple):
    box: Rectangle
    text: str
    colour: str
    backed: bool = False  # paper is laid under it, for it lies on a line
    anchor: Anchor | None = None  # a bar's has none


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
    """Places the labels of some layers in one frame. The sites in `first` get theirs first."""

    def __init__(
        self, projection: Projection, ruler: Ruler, look: Look, first: Set[int] = frozenset()
    ) -> None:
        self.projection = projection
        self.ruler = ruler
        self.look = look
        self.first = first
        self._room = Room(projection.frame)
        self._obstacles = Obstacles(projection, look, first)

    def keep_off(self, box: Rectangle) -> None:
        """Leave these pixels to something else."""
        self._room.take(box)

    def place(self) -> list[Label]:
        frame = self.projection.frame
        in_view = [(index, *self.projection.middles(index)) for index, _ in self._labelled(Marks)]
        count = sum(len(seen) for *_, seen in in_view)
        area = frame.width * frame.height / max(1, count)
        wanted = [pair for found in in_view for pair in self._wanted(*found, area)]
        urgent, others = ([at for at, first in wanted if first == flag] for flag in (True, False))
        return [
            *self._beside_marks(urgent, over_lines=True, over_marks=True),
            *self._in_bars(),
            *self._at_points(Texts),
            *self._at_points(Segments),
            *self._beside_marks(others, over_lines=count <= _FEW, over_marks=False),
        ]

    def follow(self, old: Sequence[Layer], labels: Sequence[Label]) -> list[Label]:
        """The labels of the next frame of a drag. Each keeps its place beside its element.

        They may have come to overlap: see `thinned`.
        """
        layers = self.projection.layers
        anchored = [(label, label.anchor) for label in labels if label.anchor]
        if not all(
            index < len(layers) and _same_elements(old[index], layers[index])
            for index in {anchor.layer for _, anchor in anchored}
        ):
            return self.place()
        starts = self.projection.starts
        elements = [starts[at.layer] + at.element for _, at in anchored]
        middles = self.projection.centres[:, elements].T.tolist()
        followed = []
        for (label, at), (x, y) in zip(anchored, middles, strict=True):
            text = _text(layers[at.layer], at.element, at.brief)
            if x != at.x or y != at.y or text != label.text:
                left, top, _, height = label.box
                box = left + x - at.x, top + y - at.y, self.ruler.width(text), height
                label = Label(box, text, label.colour, label.backed, at._replace(x=x, y=y))
            followed.append(label)
        return [*followed, *self._in_bars()]

    def _labelled(self, kind: type[Layer]) -> Iterator[tuple[int, Layer]]:
        """From the front to the back."""
        for index, layer in reversed(list(enumerate(self.projection.layers))):
            if layer.label and isinstance(layer, kind) and layer.count:
                yield index, layer

    def _in_bars(self) -> Iterator[Label]:
        """In the middle of the part that is in view, if that is large enough."""
        frame = self.projection.frame
        ruler = self.ruler
        height = ruler.cap - 1  # neighbouring rows may be hardly higher than their digits
        for index, layer in self._labelled(Bars):
            assert isinstance(layer, Bars)
            layer, pixels = batched(layer, self.projection.of(index))
            pixels = np.minimum(pixels, [[frame.width], [frame.height]] * 2)
            pixels = np.maximum(pixels, 0)
            across, down = abs(pixels[2:] - pixels[:2])
            roomy = (across > ruler.digit) & (down > ruler.cap + 1) & np.logical_not(layer.faded)
            which = roomy.nonzero()[0][: None if self.look.vector else MOST_LABELS]
            colour = _text_colour(layer, self.look.mode)
            hatched = layer.fill == "hatched"
            for k, (x0, y0, x1, y1) in zip(which.tolist(), pixels.T[which].tolist(), strict=True):
                width = ruler.width(text := _text(layer, k))
                if layer.brief and width > abs(x1 - x0) + 1:
                    width = ruler.width(text := _text(layer, k, brief=True))
                box = (x0 + x1 - width) / 2, (y0 + y1 - height) / 2, width, height
                if text and width <= abs(x1 - x0) + 1 and self._room.claim(box):
                    yield Label(box, text, colour, hatched)

    def _at_points(self, kind: type[Texts | Segments]) -> Iterator[Label]:
        """At a text's point, or in the middle of a segment that is long enough."""
        height = self.ruler.height
        for index, layer in self._labelled(kind):
            xs, ys, which = self.projection.middles(index)
            pixels = self.projection.of(index)
            share = 0.5
            nudges = _NUDGES if isinstance(layer, Texts) and layer.align == "centre" else (0,)
            most = np.hypot(*(pixels[2:] - pixels[:2])) - height
            if isinstance(layer, Texts):
                share = _SHARE_LEFT_OF_POINT[layer.align]
                most += np.inf
            which = which[most[which] > self.ruler.digit][
                : None if self.look.vector else MOST_LABELS
            ]
            colour = _text_colour(layer, self.look.mode)
            places = np.array([xs, ys, most]).T[which].tolist()
            for k, (x, y, limit) in zip(which.tolist(), places, strict=True):
                width = self.ruler.width(text := _text(layer, k))
                if not text or width > limit:
                    continue
                boxes = ((x - share * width, y + dy - height / 2, width, height) for dy in nudges)
                box = next((box for box in boxes if self._is_clear(layer, box)), None)
                if box and self._room.claim(box):
                    backed = kind is Segments or not self._obstacles.lines.is_free(_inner(box))
                    yield Label(box, text, colour, backed, Anchor(index, k, x, y))

    def _is_clear(self, layer: Layer, box: Rectangle) -> bool:
        """Of marks and solid bars. A lone text and one on the middle of a mark are meant so."""
        left, top, width, height = box
        if isinstance(layer, Segments):
            return self._obstacles.marks.is_free(box)
        return (
            layer.count == 1
            or self._obstacles.marks.is_free(_inner(box))
            or self._obstacles.radius_at(left + width / 2, top + height / 2) > height / 2
        )

    def _wanted(
        self, index: int, x: Floats, y: Floats, seen: Indices, area: float
    ) -> Iterator[tuple[Anchor, bool]]:
        """A layer's marks to be labelled, large ones first, each with whether it is of `first`.

        `area` is the room for each mark in view.
        """
        layer = self.projection.layers[index]
        assert isinstance(layer, Marks)
        urgent = layer.owned_by(self.first if len(self.first) <= _FEW else ())
        needed = self.ruler.height + CELL + self.look.sizes(layer).max() / 2
        cramped = 0 < layer.headroom * self.projection.unit < needed
        if cramped or (area < AREA_PER_LABEL and layer.count > _FEW):
            seen = seen[urgent[seen]]
        for k in seen[np.argsort(-layer.sizes[seen], kind="stable")].tolist():
            brief = area < _AREA_PER_FULL_LABEL and not urgent[k]
            yield Anchor(index, k, float(x[k]), float(y[k]), brief), bool(urgent[k])

    def _beside_marks(
        self, anchors: Iterable[Anchor], over_lines: bool, over_marks: bool
    ) -> Iterator[Label]:
        """The flags say what a label may cover where it has no clear side."""
        for anchor in anchors:
            label = self._off_lines(anchor) or self._beside_mark(anchor, over_lines, over_marks)
            if label is None and not anchor.brief:
                label = self._beside_mark(anchor._replace(brief=True), over_lines, over_marks)
            if label is not None:
                self._room.take(label.box)
                yield label

    def _off_lines(self, anchor: Anchor) -> Label | None:
        """For a layer that asks for it: the fullest and nearest label that crosses nothing."""
        layer = self.projection.layers[anchor.layer]
        if not (isinstance(layer, Marks) and layer.off_lines):
            return None
        brief = anchor._replace(brief=True)
        for at, away in ((anchor, 0), (brief, 0), *((brief, away) for away in _FURTHER)):
            label = self._beside_mark(at, over_lines=False, over_marks=False, away=away)
            if label and not label.backed:
                return label
        return self._beside_mark(brief, over_lines=True, over_marks=False)

    def _beside_mark(
        self, anchor: Anchor, over_lines: bool, over_marks: bool, away: float = 0
    ) -> Label | None:
        layer = self.projection.layers[anchor.layer]
        if not (text := _text(layer, anchor.element, anchor.brief)):
            return None
        marks = self._obstacles.marks
        lines = self._obstacles.lines
        radius = self._obstacles.radius_at(anchor.x, anchor.y) + away
        size = self.ruler.width(text), self.ruler.height
        sides = _SIDES_IN_ROWS if self.projection.frame.inverted else _SIDES
        if isinstance(layer, Marks) and layer.headroom and not over_marks:
            sides = [_ABOVE]
        boxes = (_beside(anchor, radius, side, *size) for side in sides)
        free = [box for box in boxes if self._room.holds(box) and self._room.is_free(box)]
        box = next((box for box in free if marks.is_free(box) and lines.is_free(box)), None)
        backed = box is None
        if box is None and (over_lines or layer.count == 1):
            box = min(filter(marks.is_free, free), key=lines.taken, default=None)
        if box is None and over_marks:
            box = min(free, key=marks.taken, default=None)
        return box and Label(box, text, _text_colour(layer, self.look.mode), backed, anchor)


def thinned(labels: Iterable[Label], frame: Frame) -> list[Label]:
    """Those that are in view and cover none before them."""
    room = Room(frame)
    return [label for label in labels if room.claim(label.box)]


def _beside(
    anchor: Anchor, radius: float, side: tuple[int, int], width: float, height: float
) -> Rectangle:
    across, down = side
    corner = across and down
    aside = (CORNER * radius if corner else radius) + CELL + width / 2
    above = (CORNER * radius if corner else radius + CELL) + height / 2
    left = anchor.x + across * aside - width / 2
    return left, anchor.y + down * above - height / 2, width, height


def _inner(box: Rectangle) -> Rectangle:
    left, top, width, height = box
    return left + _GRAZE, top + _GRAZE, max(0, width - 2 * _GRAZE), max(0, height - 2 * _GRAZE)


def _same_elements(old: Layer, new: Layer) -> bool:
    same_sites = old.sites is new.sites or np.array_equal(old.owners, new.owners)
    return type(old) is type(new) and old.count == new.count and same_sites


def _text(layer: Layer, element: int, brief: bool = False) -> str:
    """Its label, on one line."""
    wording = (brief and layer.brief) or layer.label
    text = wording(element) if wording else ""
    return text if text.isprintable() else " ".join(text.split())


def _text_colour(layer: Layer, mode: theme.Mode) -> str:
    strong = theme.stands_out(layer.colour, mode)
    if isinstance(layer, Bars):
        return "paper" if strong and layer.fill == "solid" else "ink"
    return layer.colour if strong else "ink"
