"""Bars that are too narrow to be read one by one, drawn as a bar for each batch of them."""

from dataclasses import replace

import numpy as np

from travis.gui.scene import Bars, Floats

_LEGIBLE = 14
"""Pixels that a bar needs for a number of two digits."""
_SEAM = 0.01
"""Bars touch if they are fewer pixels apart."""


def batched(bars: Bars, pixels: Floats) -> tuple[Bars, Floats]:
    """The bars to fill and to label, and their pixels: those given, if most are wide enough."""
    if bars.batches is None or 2 * np.count_nonzero(pixels[2] - pixels[0] > _LEGIBLE) >= bars.count:
        return bars, pixels
    order = np.lexsort(pixels[:2])  # row by row, from the left
    left, top, right, _ = pixels[:, order]
    batch = bars.batches[order]
    parts = (top[1:] != top[:-1]) | (batch[1:] != batch[:-1]) | (left[1:] > right[:-1] + _SEAM)
    starts = np.flatnonzero(np.concatenate(([True], parts)))
    sizes = np.diff(starts, append=bars.count)
    first = order[starts]
    last = order[starts + sizes - 1]

    def words(k: int) -> tuple[str, str]:
        wording = bars.batch_label
        return wording(int(batch[starts[k]]), int(sizes[k])) if wording else ("", "")

    merged = replace(
        bars,
        x0=bars.box[0, first],
        y0=bars.box[1, first],
        x1=bars.box[2, last],
        y1=bars.box[3, last],
        faded=bars.faded if isinstance(bars.faded, bool) else bars.faded[first],
        label=lambda k: words(k)[0],
        brief=lambda k: words(k)[1],
        sites=None,
        batches=None,
    )
    return merged, np.concatenate((pixels[:2, first], pixels[2:, last]))
