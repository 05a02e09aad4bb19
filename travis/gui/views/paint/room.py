"""Which parts of a frame are taken, so that a label can find a free place."""

import numpy as np
from numpy.typing import NDArray

from travis.gui.scene import Floats
from travis.gui.views.frame import Frame

CELL = 2
Rectangle = tuple[float, float, float, float]
"""Left, top, width and height."""
_MOST_SAMPLES = 200_000
_FEW = 200
"""More boxes than this are quicker to take all at once."""


class Room:
    """A bit for each cell of the frame, and an integer for each row of cells."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._columns = int(frame.width / CELL) + 1
        self._rows = [0] * (int(frame.height / CELL) + 1)

    def holds(self, box: Rectangle) -> bool:
        left, top, width, height = box
        return 0 <= left <= self._frame.width - width and 0 <= top <= self._frame.height - height

    def is_free(self, box: Rectangle) -> bool:
        rows, bits = _cells(box)
        for row in self._rows[rows]:  # noqa: SIM110, for a generator takes twice as long
            if row & bits:
                return False
        return True

    def taken(self, box: Rectangle) -> int:
        """How many of the box's cells are taken."""
        rows, bits = _cells(box)
        return sum((row & bits).bit_count() for row in self._rows[rows])

    def take(self, box: Rectangle) -> None:
        rows, bits = _cells(box)
        self._rows[rows] = [row | bits for row in self._rows[rows]]

    def claim(self, box: Rectangle) -> bool:
        """Take the box if it is within the frame and free."""
        if free := self.holds(box) and self.is_free(box):
            self.take(box)
        return free

    def take_boxes(self, corners: Floats) -> None:
        """`corners` has the rows x0, y0, x1 and y1."""
        size = np.array([[self._frame.width], [self._frame.height]])
        low = np.minimum(corners[:2], corners[2:])
        high = np.maximum(corners[:2], corners[2:])
        inside = ((high >= 0) & (low <= size)).all(axis=0)
        low = np.maximum(low[:, inside], 0)
        high = np.minimum(high[:, inside], size)
        if low.shape[1] <= _FEW:
            for left, top, width, height in np.concatenate((low, high - low)).T.tolist():
                self.take((left, top, width, height))
            return
        # Ones at the corners, summed along both axes, count the boxes over each cell.
        left, top = (low / CELL).astype(int)
        right, bottom = (high / CELL).astype(int) + 1
        counts = np.zeros((len(self._rows) + 1, self._columns + 1), dtype=np.int32)
        for y, x, sign in (
            (top, left, 1),
            (top, right, -1),
            (bottom, left, -1),
            (bottom, right, 1),
        ):
            np.add.at(counts, (y, x), np.int32(sign))
        self._take_cells(counts.cumsum(0, np.int32).cumsum(1, np.int32)[:-1, :-1] > 0)

    def take_lines(self, ends: Floats) -> None:
        """`ends` has the rows x0, y0, x1 and y1. A thicket, which no label can avoid, is left."""
        start, along = self._clipped(ends)
        counts = (np.abs(along).max(axis=0) / CELL).astype(int) + 1
        if not 0 < counts.sum() < _MOST_SAMPLES:
            return
        line = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(line)) - (np.cumsum(counts) - counts)[line]) / counts[line]
        x, y = ((start[:, line] + share * along[:, line]) / CELL).astype(int)
        cells = np.zeros((len(self._rows), self._columns), dtype=bool)
        cells[y.clip(0, len(self._rows) - 1), x.clip(0, self._columns - 1)] = True
        self._take_cells(cells)

    def _take_cells(self, cells: NDArray[np.bool_]) -> None:
        for row, bits in enumerate(np.packbits(cells, axis=1, bitorder="little")):
            self._rows[row] |= int.from_bytes(bits.tobytes(), "little")

    def _clipped(self, ends: Floats) -> tuple[Floats, Floats]:
        """The start and the direction of each line's part in the frame, after Liang and Barsky."""
        start = ends[:2]
        along = ends[2:] - start
        along = np.where(along == 0, 1e-9, along)
        near = -start / along
        far = (np.array([[self._frame.width], [self._frame.height]]) - start) / along
        enters = np.minimum(near, far).max(axis=0, initial=0)
        leaves = np.maximum(near, far).min(axis=0, initial=1)
        inside = enters < leaves
        return (start + enters * along)[:, inside], ((leaves - enters) * along)[:, inside]


def _cells(box: Rectangle) -> tuple[slice, int]:
    left, top, width, height = box
    right = left + width
    bottom = top + height
    if right < 0 or bottom < 0:
        return slice(0), 0
    rows = slice(int(top / CELL) if top > 0 else 0, int(bottom / CELL) + 1)
    return rows, (2 << int(right / CELL)) - (1 << (int(left / CELL) if left > 0 else 0))
