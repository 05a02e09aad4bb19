"""Which parts of a frame are taken, so that a label can find a free place."""

import numpy as np

from travis.gui.scene import Floats
from travis.gui.views.frame import Frame

CELL = 2
Rectangle = tuple[float, float, float, float]
"""Left, top, width and height."""
_MOST_SAMPLES = 400_000


class Room:
    """A bit for each cell of the frame, and an integer for each row of cells."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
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

    def take_disc(self, x: float, y: float, radius: float) -> None:
        """A square within the disc and, for a large one, a cross that reaches its rim."""
        shares = ((0.72, 0.72), (1, 0.4), (0.4, 1)) if radius > 7 else ((0.72, 0.72),)
        for across, down in shares:
            half_width = across * radius
            half_height = down * radius
            self.take((x - half_width, y - half_height, 2 * half_width, 2 * half_height))

    def take_lines(self, ends: Floats) -> None:
        """`ends` has the rows x0, y0, x1 and y1."""
        start, along = self._clipped(ends)
        counts = (np.abs(along).max(axis=0) / CELL).astype(int) + 1
        if not 0 < counts.sum() < _MOST_SAMPLES:
            return
        line = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(line)) - (np.cumsum(counts) - counts)[line]) / counts[line]
        x, y = ((start[:, line] + share * along[:, line]) / CELL).astype(int)
        cells = np.zeros((len(self._rows), int(self._frame.width / CELL) + 1), dtype=bool)
        cells[y.clip(0, cells.shape[0] - 1), x.clip(0, cells.shape[1] - 1)] = True
        packed = np.packbits(cells, axis=1, bitorder="little")
        for row, bits in enumerate(packed):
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
