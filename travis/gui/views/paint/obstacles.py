"""What labels keep off: marks with their rings, solid bars, and if they can, lines."""

from collections.abc import Set
from functools import cached_property

import numpy as np

from travis.gui.scene import Bars, Curve, Floats, Marks, Paths, Segments
from travis.gui.views.paint.brush import Look
from travis.gui.views.paint.lines import curve_points
from travis.gui.views.paint.marks import RING
from travis.gui.views.paint.projection import Projection
from travis.gui.views.paint.room import Room

CORNER = 0.72
"""How far a disc reaches along both axes at once, as a share of its radius."""
_SQUARE = 1.35
_LARGE = 7
"""A disc of a greater radius is too far from a square to be taken for one."""
_EDGES = ([0, 1, 2, 1], [0, 3, 2, 3], [0, 1, 0, 3], [2, 1, 2, 3])
_GRAIN = 6
"""Labels need not know of a path's bends of fewer pixels."""


class Obstacles:
    """Each part is worked out when a label first asks for it. Sites in `lit` have halos."""

    def __init__(self, projection: Projection, look: Look, lit: Set[int]) -> None:
        self._projection = projection
        self._look = look
        self._lit = lit

    def radius_at(self, x: float, y: float) -> float:
        """Of the widest mark or ring on this pixel, or 0."""
        return self._radii.get(complex(round(x), round(y)), 0.0)

    @cached_property
    def marks(self) -> Room:
        x, y, radius = self._discs
        large = self._discs[:, radius > _LARGE]
        boxes = [
            _boxes(x, y, CORNER * radius, CORNER * radius),
            _boxes(large[0], large[1], large[2], 0.4 * large[2]),
            _boxes(large[0], large[1], 0.4 * large[2], large[2]),
        ]
        for index, layer in enumerate(self._projection.layers):
            if isinstance(layer, Bars) and layer.fill == "solid":
                boxes.append(self._strong(index))
        room = Room(self._projection.frame)
        room.take_boxes(np.hstack(boxes))
        return room

    @cached_property
    def lines(self) -> Room:
        ends = [np.empty((4, 0))]
        for index, layer in enumerate(self._projection.layers):
            if isinstance(layer, Paths) and np.any(layer.width):
                ends.append(self._pieces(layer))
            elif isinstance(layer, Segments) and np.any(layer.width):
                ends.append(self._strong(index))
            elif isinstance(layer, Bars) and layer.fill in ("light", "hatched", "none"):
                ends += (self._strong(index)[rows] for rows in _EDGES)
            elif isinstance(layer, Curve) and layer.count:
                points = curve_points(layer, self._projection.of(index))
                ends.append(np.hstack((points[:-1], points[1:])).T)
        room = Room(self._projection.frame)
        room.take_lines(np.hstack(ends))
        return room

    def _pieces(self, layer: Paths) -> Floats:
        """The pixels of the straight pieces of the paths that are not faded."""
        lines, _ = layer.lines.thinned(_GRAIN / self._projection.unit)
        strong = ~np.broadcast_to(layer.faded, layer.count)
        tails = lines.tails[strong[lines.owners[lines.tails]]]
        start, end = lines.points[[tails, tails + 1]]
        return self._projection.frame.mapped(np.array([start.real, start.imag, end.real, end.imag]))

    def _strong(self, index: int) -> Floats:
        """The pixels of the layer's elements that are not faded."""
        layer = self._projection.layers[index]
        return self._projection.of(index)[:, ~np.broadcast_to(layer.faded, layer.count)]

    @cached_property
    def _discs(self) -> Floats:
        """The rows x, y and radius."""
        discs = [np.empty((3, 0))]
        for index, layer in enumerate(self._projection.layers):
            if isinstance(layer, Marks) and layer.count:
                x, y, seen = self._projection.middles(index)
                halo = layer.owned_by(self._lit) * RING * self._look.weight
                radius = (self._look.sizes(layer) + halo) / 2 + 0.5
                if layer.symbol in ("square", "cross"):
                    radius *= _SQUARE
                discs.append(np.array([x, y, radius])[:, seen])
        return np.hstack(discs)

    @cached_property
    def _radii(self) -> dict[complex, float]:
        x, y, radius = self._discs[:, np.argsort(self._discs[2])]
        return dict(zip((np.rint(x) + 1j * np.rint(y)).tolist(), radius.tolist(), strict=True))


def _boxes(x: Floats, y: Floats, across: Floats, down: Floats) -> Floats:
    return np.array([x - across, y - down, x + across, y + down])
