"""Bars that are too narrow to be read one by one, drawn as a bar for each batch of them."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from travis.gui.scene import Bars, Floats
from travis.gui.views.paint.brush import Indices

_LEGIBLE = 14
"""Pixels that a bar needs for a number of two digits."""
_SEAM = 1e-6
"""Bars touch if they are no further apart."""
_MERGED: WeakKeyDictionary[Bars, tuple[Bars, Indices, Indices]] = WeakKeyDictionary()


def batched(bars: Bars, pixels: Floats) -> tuple[Bars, Floats]:
    """The bars to fill and to label, and their pixels: those given, if most are wide enough."""
    if bars.batches is None or 2 * np.count_nonzero(pixels[2] - pixels[0] > _LEGIBLE) >= bars.count:
        return bars, pixels
    if bars not in _MERGED:
        _MERGED[bars] = _merged(bars, bars.batches)
    merged, first, last = _MERGED[bars]
    return merged, np.concatenate((pixels[:2, first], pixels[2:, last]))


def _merged(bars: Bars, batches: Indices) -> tuple[Bars, Indices, Indices]:
    """A bar for each batch, and the first and the last of the bars that it stands for."""
    order = np.lexsort(bars.box[:2])  # row by row, from the left
    left, top, right, bottom = bars.box[:, order]
    batch = batches[order]
    parts = (top[1:] != top[:-1]) | (batch[1:] != batch[:-1]) | (left[1:] > right[:-1] + _SEAM)
    starts = np.flatnonzero(np.concatenate(([True], parts)))
    ends = np.append(starts[1:], bars.count) - 1
    wording = bars.batch_label

    def words(k: int) -> tuple[str, str]:
        return wording(int(batch[starts[k]]), int(ends[k] - starts[k]) + 1) if wording else ("", "")

    merged = replace(
        bars,
        x0=left[starts],
        y0=top[starts],
        x1=right[ends],
        y1=bottom[ends],
        faded=bars.faded if isinstance(bars.faded, bool) else bars.faded[order[starts]],
        label=lambda k: words(k)[0],
        brief=lambda k: words(k)[1],
        tip=None,  # it may hold the scene, which would then stay in `_MERGED` for ever
        sites=None,
        batches=None,
    )
    return merged, order[starts], order[ends]
