"""Each customer's nearest customers, to which a move confines itself."""

from collections.abc import Callable

import numpy as np

_ROWS_AT_ONCE = 128


def nearest(
    distance: np.ndarray, most: int, extra: Callable[[slice], np.ndarray] | None = None
) -> np.ndarray:
    """A row per site: the customer itself, then the others by rising distance, `most` in all.

    Row 0, the plant's, is zero. `extra` gives what is added to some rows of the distances.
    """
    sites = len(distance)
    count = min(most, sites - 1)
    near = np.zeros((sites, count), np.uint32)
    for top in range(1, sites, _ROWS_AT_ONCE):
        block = distance[top : top + _ROWS_AT_ONCE, 1:].copy()
        if extra:
            block += extra(slice(top, top + _ROWS_AT_ONCE))[:, 1:]
        rows = np.arange(len(block))
        block[rows, rows + top - 1] = -1  # ahead of any customer at the same place
        chosen = np.sort(np.argpartition(block, count - 1, axis=1)[:, :count], axis=1)
        order = np.argsort(np.take_along_axis(block, chosen, axis=1), axis=1, kind="stable")
        near[top : top + _ROWS_AT_ONCE] = np.take_along_axis(chosen, order, axis=1) + 1
    return near
