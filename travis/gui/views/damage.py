"""Where two scenes look different.

A drag changes little from frame to frame, and painting is most of its cost.
"""

from collections.abc import Iterable
from itertools import zip_longest
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from travis.gui.scene import Bars, Box, Curve, Floats, Layer, Marks, Paths, Segments, Streets, Texts
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import REACH
from travis.gui.views.paint.lines import CROWD, THRONG, crowd_of
from travis.gui.views.paint.projection import Mask, Projection
from travis.gui.views.paint.room import Rectangle

_SHARED = "count", "colour", "dash", "faded", "sites"
_LOOKS = {
    Marks: attrgetter(*_SHARED, "size", "shape", "filled", "turn"),
    Segments: attrgetter(*_SHARED, "width", "arrows"),
    # A path may take other roads within the same box.
    Paths: attrgetter(*_SHARED, "width", "arrows", "lines.points", "asides"),
    Streets: attrgetter(*_SHARED, "map"),
    Bars: attrgetter(*_SHARED, "fill", "batches"),
    Texts: attrgetter(*_SHARED),
    # A point that moves takes the lines to its neighbours along.
    Curve: attrgetter(*_SHARED, "width", "stepped", "closed", "box"),
}


class Damage(NamedTuple):
    patch: Box | None  # the pixels to paint again
    moved: Mask | None  # the elements that are elsewhere, unless more than places have changed


def damage(old: Projection, new: Projection, labels: Iterable[Rectangle]) -> Damage:
    """`labels` are the boxes that only one of the scenes has.

    A move within one pixel does not count, so paint everything once the drag is over.
    """
    frame = new.frame
    alike = [_is_alike(one, other) for one, other in zip_longest(old.layers, new.layers)]
    if not all(alike) and _crowding(old) != _crowding(new):
        return Damage(Box(0, 0, frame.width, frame.height), None)
    before, gone = _parted(old, alike)
    after, come = _parted(new, alike)
    moved = (np.rint(before) != np.rint(after)).any(axis=0)
    texts = np.reshape([(x, y, x + width, y + height) for x, y, width, height in labels], (-1, 4))
    boxes = np.concatenate((before[:, moved], after[:, moved], gone, come, texts.T), axis=1)
    return Damage(_around(boxes, frame), moved if all(alike) else None)


def _around(boxes: Floats, frame: Frame) -> Box | None:
    boxes = boxes[:, ~np.isnan(boxes).any(axis=0)]
    if not boxes.size:
        return None
    return Box(
        max(float(boxes[0::2].min()), 0) - REACH,
        max(float(boxes[1::2].min()), 0) - REACH,
        min(float(boxes[0::2].max()), frame.width) + REACH,
        min(float(boxes[1::2].max()), frame.height) + REACH,
    )


def _parted(projection: Projection, alike: list[bool]) -> tuple[Floats, Floats]:
    """The pixels of the layers that can only have moved, and those of the others."""
    if all(alike):
        return projection.pixels, projection.pixels[:, :0]
    kept = np.repeat(alike[: len(projection.layers)], np.diff(projection.starts)).astype(bool)
    return projection.pixels[:, kept], projection.pixels[:, ~kept]


def _crowding(projection: Projection) -> tuple[bool, bool]:
    """What decides the widths of all lines."""
    crowd = crowd_of(projection.layers)
    return crowd > CROWD, crowd > THRONG


def _is_alike(old: Layer | None, new: Layer | None) -> bool:
    """Whether they look the same, but for where their elements are."""
    if old is None or type(old) is not type(new):
        return False
    looks = _LOOKS[type(old)]
    return all(map(_is_same, looks(old), looks(new)))


def _is_same(old: Any, new: Any) -> bool:
    if old is new:
        return True
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        return type(old) is type(new) and bool(old.tobytes() == new.tobytes())
    return bool(old == new)
