"""Where two scenes look different.

A drag changes little from frame to frame, and painting is most of its cost.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

import numpy as np

from travis.gui.scene import Box, Curve, Floats, Layer, Marks, Scene, Segments
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import REACH
from travis.gui.views.paint.lines import CROWD, THRONG, crowd_of
from travis.gui.views.paint.room import Rectangle

_STYLE = ("colour", "shape", "filled", "arrows", "stroke", "stepped", "closed", "fill")


def damage(old: Scene, new: Scene, frame: Frame, labels: Iterable[Rectangle]) -> Box | None:
    """The pixels to paint again, if any. `labels` are the boxes that only one of the scenes has.

    A move within one pixel does not count, so paint everything once the drag is over.
    """
    if _crowding(old) != _crowding(new):
        return Box(0, 0, frame.width, frame.height)
    boxes = [np.array([(x, y, x + width, y + height) for x, y, width, height in labels])]
    boxes[0] = boxes[0].reshape(-1, 4).T
    for before, after in zip_longest(old.layers, new.layers):
        boxes += _changed(before, after, frame)
    corners = np.hstack(boxes).reshape(2, 2, -1).swapaxes(0, 1).reshape(2, -1)
    corners = corners[:, ~np.isnan(corners).any(axis=0)].clip(0, [[frame.width], [frame.height]])
    if not corners.size:
        return None
    return Box(*(corners.min(axis=1) - REACH).tolist(), *(corners.max(axis=1) + REACH).tolist())


def _changed(old: Layer | None, new: Layer | None, frame: Frame) -> Iterator[Floats]:
    """The pixel boxes of the elements that differ, before and after."""
    if old is None or new is None or _style(old) != _style(new):
        yield from (frame.pixels(layer) for layer in (old, new) if layer is not None)
    elif new.count:
        before = frame.pixels(old).round()
        after = frame.pixels(new).round()
        differs = (before != after).any(axis=0)
        if old.faded is not new.faded:
            differs |= old.faded != new.faded
        if new.sites is not None:
            differs |= old.owners != new.owners
        if isinstance(old, Marks) and isinstance(new, Marks):
            differs |= (2 * old.sizes).round() != (2 * new.sizes).round()
        elif isinstance(old, Segments) and isinstance(new, Segments):
            differs |= old.widths != new.widths
        elif isinstance(old, Curve) and isinstance(new, Curve):
            differs[:] = differs.any() or old.width != new.width
        if differs.any():
            yield from (before[:, differs], after[:, differs])


def _crowding(scene: Scene) -> tuple[bool, bool]:
    """What decides the widths of all lines."""
    crowd = crowd_of(scene.layers)
    return crowd > CROWD, crowd > THRONG


def _style(layer: Layer) -> tuple[object, ...]:
    looks = (getattr(layer, name, None) for name in _STYLE)
    return type(layer), layer.count, layer.sites is None, *looks
