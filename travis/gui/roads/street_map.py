"""The streets of a map, and which of them to draw in a part of it at some scale."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from travis.gui.roads.polylines import Indices, Polylines

_WINDOW = 256
_MOST_INK = 0.16
"""A class is drawn while no square of `_WINDOW` pixels has a larger share under streets."""
_LEVELS_PER_OCTAVE = 2


class Stroke(NamedTuple):
    """How a class of streets looks. It is left out where a kilometre has fewer pixels."""

    colour: str
    width: float
    needs: float = 0


class StreetMap:
    """`classes` has the streets in the scene's units, the most important first.

    A unit is `kilometres` long.
    """

    def __init__(self, classes: Sequence[tuple[Stroke, Polylines]], kilometres: float) -> None:
        self.classes = [(stroke, lines) for stroke, lines in classes if len(lines)]
        self.kilometres = kilometres
        self._lengths = [_lengths(lines) for _, lines in self.classes]
        self._middles = [(lines.boxes[:2] + lines.boxes[2:]) / 2 for _, lines in self.classes]
        self._depths: dict[int, int] = {}

    def within(
        self, area: Sequence[float], scale: float, grain: float
    ) -> Iterator[tuple[Stroke, Polylines]]:
        """From the back to the front, what shows of an area at `scale` pixels to the unit.

        Bends of less than `grain` pixels are left out.
        """
        x0, y0, x1, y1 = area
        for stroke, lines in reversed(self.classes[: self.depth(scale)]):
            left, bottom, right, top = lines.boxes
            seen = np.flatnonzero((right >= x0) & (left <= x1) & (top >= y0) & (bottom <= y1))
            if len(seen):
                yield stroke, lines.taken(seen)[0].thinned(grain / scale)[0]

    def depth(self, scale: float) -> int:
        """How many classes have room. It is the same all over the map, so that parts join up."""
        level = math.floor(_LEVELS_PER_OCTAVE * math.log2(scale))
        if level not in self._depths:
            self._depths[level] = self._roomy(2 ** (level / _LEVELS_PER_OCTAVE))
        return self._depths[level]

    def _roomy(self, scale: float) -> int:
        if not self.classes:
            return 0
        corner = np.min([middles.min(axis=1) for middles in self._middles], axis=0)
        extent = np.max([middles.max(axis=1) for middles in self._middles], axis=0) - corner
        # A small map is judged by its own area, and a huge one by squares that can be counted.
        side = float(np.clip(_WINDOW / scale, extent.max() / _WINDOW, extent.max()))
        side = max(side, self._longest_typical())
        columns, rows = (extent // side + 1).astype(int)
        ink = np.zeros(columns * rows)
        for index, (stroke, _) in enumerate(self.classes):
            column, row = ((self._middles[index] - corner[:, None]) // side).astype(np.intp)
            squares: Indices = column * rows + row
            ink += np.bincount(squares, self._lengths[index], len(ink))
            crowded = ink.max() / (side * side * scale) > _MOST_INK
            if index and (crowded or scale / self.kilometres < stroke.needs):
                return index
        return len(self.classes)

    def _longest_typical(self) -> float:
        """A street counts where its middle is, so a square must be larger than most streets."""
        return 2 * max(float(lengths.mean()) for lengths in self._lengths) or 1.0


def _lengths(lines: Polylines) -> np.ndarray:
    """Without keeping a number for each point of a city."""
    return Polylines(lines.points, lines.starts).lengths
