"""Where two scenes look different.

A drag changes little from frame to frame, and painting is most of its cost.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

import numpy as np

from travis.gui.scene import Bars, Box, Curve, Floats, Layer, Marks, Scene, Segments
from travis.gui.views.frame import Frame
from travis.gui.views.labels import Label
from travis.gui.views.painting import REACH

_STYLE = ("colour", "shape", "filled", "arrows", "stroke", "stepped", "closed", "fill")
_LEGIBLE = 4
"""A bar that is narrower or lower shows no label."""


def damage(old: Scene, new: Scene, frame: Frame, labels: Iterable[Label]) -> Box | None:
    """The pixels to paint again, if any. `labels` are those that only one of the scenes has.

    A move within one pixel does not count, so paint everything once the drag is over.
    """
    if old.note != new.note:
        return Box(0, 0, frame.width, frame.height)
    boxes = [
        np.array([[x], [y], [x + width], [y + height]]) for (x, y, width, height), _, _ in labels
    ]
    for before, after in zip_longest(old.layers, new.layers):
        boxes += _changed(before, after, frame)
    corners = np.hstack([np.empty((4, 0)), *boxes]).reshape(2, 2, -1).swapaxes(0, 1).reshape(2, -1)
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
        if new.sites is not None:
            differs |= old.owners != new.owners
        if isinstance(old, Marks) and isinstance(new, Marks):
            differs |= (2 * old.sizes).round() != (2 * new.sizes).round()
        elif isinstance(old, Segments) and isinstance(new, Segments):
            differs |= old.widths != new.widths
        elif isinstance(old, Curve) and isinstance(new, Curve):
            differs[:] = differs.any() or old.width != new.width
        elif isinstance(new, Bars) and old.label and new.label:
            for index in np.flatnonzero(
                abs(after[2:] - after[:2]).min(axis=0) >= _LEGIBLE
            ).tolist():
                differs[index] |= old.label(index) != new.label(index)
        if differs.any():
            yield from (before[:, differs], after[:, differs])


def _style(layer: Layer) -> tuple[object, ...]:
    looks = (getattr(layer, name, None) for name in _STYLE)
    return type(layer), layer.count, layer.sites is None, layer.label is None, *looks
