"""Layers in pixels. A scene has dozens of small layers, so they are worked on as one array."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from travis.gui.scene import Box, Floats, Layer, Paths
from travis.gui.views.frame import Frame
from travis.gui.views.paint.brush import REACH, Indices

Mask = NDArray[np.bool_]
"""A truth for each element of each layer."""


class Projection:
    """`pixels` has the rows x0, y0, x1 and y1, and a column for each element of each layer.

    Details that this frame has no room for are left out.
    """

    def __init__(self, layers: Sequence[Layer], frame: Frame) -> None:
        self.unit = frame.height / abs(frame.view.y1 - frame.view.y0)  # the pixels of a unit of y
        self.layers = [layer for layer in layers if layer.needs <= self.unit]
        self.frame = frame
        boxes = [layer.box for layer in self.layers]
        self.starts = [0, *accumulate(box.shape[1] for box in boxes)]
        self.pixels = frame.mapped(np.concatenate([np.empty((4, 0)), *boxes], axis=1))

    def of(self, index: int) -> Floats:
        return self.pixels[:, self.starts[index] : self.starts[index + 1]]

    def near(self, area: Box, among: Mask | None = None) -> list[Indices]:
        """For each layer, the elements that may reach into the area."""
        low = np.minimum(self.pixels[:2], self.pixels[2:])
        high = np.maximum(self.pixels[:2], self.pixels[2:])
        across = (high[0] > area.x0 - REACH) & (low[0] < area.x1 + REACH)
        near = across & (high[1] > area.y0 - REACH) & (low[1] < area.y1 + REACH)
        if among is not None:
            near &= among
        return [near[start:end].nonzero()[0] for start, end in pairwise(self.starts)]

    @cached_property
    def centres(self) -> Floats:
        """The rows x and y of where each element's label belongs."""
        centres = (self.pixels[:2] + self.pixels[2:]) / 2
        for layer, start in zip(self.layers, self.starts, strict=False):
            if layer.label and isinstance(layer, Paths):
                points = layer.label_points
                at = slice(start, start + layer.count)
                centres[:, at] = self.frame.px(points.real), self.frame.py(points.imag)
        return centres

    def middles(self, index: int) -> tuple[Floats, Floats, Indices]:
        """The x and y of a layer's elements, and which of them are in view and not faded."""
        x, y = self.centres[:, self.starts[index] : self.starts[index + 1]]
        inside = (x >= 0) & (x <= self.frame.width) & (y >= 0) & (y <= self.frame.height)
        return x, y, (inside & np.logical_not(self.layers[index].faded)).nonzero()[0]
